// The fields of each kind of change to a shop. Kinds and fields are named as in planning.proto.

import { labelsInBrief } from "../views/details.js";
import { el } from "../views/dom.js";
import { dateOf, SECONDS_PER_UNIT } from "../views/format.js";
import { timeField } from "../views/time-field.js";
import { field, menu } from "./fields.js";

const HOUR = 3600;
const SATURDAY = 6;

/** For each kind that the shop allows: its title, and `fields(now)` as `{ name: [text, control] }`. */
export function changeKinds(chart, outline) {
  const hours = (count) => (chart.start ? (count * HOUR) / SECONDS_PER_UNIT[chart.unit] : count);
  const time = (initial, more) => timeField(chart, initial, { required: true, ...more });
  const number = (attributes) =>
    el("input", { type: "number", min: 0, step: "any", ...attributes });
  const names = (list) => menu(null, new Map(list.map((name) => [name, name])));
  const machines = (list = chart.machines) => names(list.map(({ name }) => name));
  const describe = ({ name, labels }) => [name, labelsInBrief(labels)].filter(Boolean).join(" · ");
  const orders = () => menu(null, new Map(chart.jobs.map((job) => [job.name, describe(job)])));
  const kinds = {
    machine_down: {
      title: "Machine down",
      fields: (now) => ({
        machine: ["Machine", machines()],
        start: ["From", time(now)],
        end: ["Until", time(now + hours(8))],
      }),
    },
    new_order: {
      title: "New order",
      fields: () => ({
        job: ["Order", el("input", { required: true })],
        like: ["Made like", orders()],
        quantity: ["Quantity", number({ placeholder: "The same" })],
        due: ["Due", time(null, { wholeDay: true, required: false })],
        weight: ["Priority", number({ placeholder: "The same" })],
      }),
    },
    cancelled_order: { title: "Cancel an order", fields: () => ({ job: ["Order", orders()] }) },
    new_due_date: {
      title: "New due date",
      fields: () => ({ job: ["Order", orders()], due: ["Due", time(null, { wholeDay: true })] }),
    },
    extra_shift: chart.machines.some(({ breaks }) => breaks.length) && {
      title: "Extra shift",
      fields(now) {
        const start = chart.start ? nextSaturday(chart, now) + hours(6) : now;
        return {
          start: ["From", time(start)],
          end: ["Until", time(start + hours(8))],
          machines: ["Where", places(chart)],
        };
      },
    },
    extra_machine: {
      title: "One more machine",
      fields: () => ({
        like: ["Like", machines(chart.machines.filter(({ unlimited }) => !unlimited))],
      }),
    },
    extra_capacity: outline.resources.length && {
      title: "More people",
      fields: () => ({
        resource: ["Crew or tool", names(outline.resources)],
        amount: ["How many more", number({ value: 1, required: true })],
      }),
    },
  };
  return Object.entries(kinds).filter(([, kind]) => kind);
}

/** The fields of one change, and `read()`, which gives it as the API takes it. */
export function changeFields(name, kind, now) {
  const fields = Object.entries(kind.fields(now));
  const valueOf = (control) => {
    if (control.time) return control.time();
    if (control.machines) return control.machines();
    if (control.type === "number") return control.value ? control.valueAsNumber : null;
    return control.type === "text" ? control.value.trim() : control.value;
  };
  return {
    elements: fields.map(([, [text, control]]) => field(text, control)),
    read: () => ({
      [name]: Object.fromEntries(fields.map(([key, [, control]]) => [key, valueOf(control)])),
    }),
  };
}

/** A menu of the whole plant and its work centres. `machines()` is empty for the whole plant. */
function places({ machines }) {
  const placeOf = (machine) => machine.work_centre || machine.name;
  const centres = machines.map((machine) => [placeOf(machine), placeOf(machine)]);
  const control = menu(null, new Map([["", "The whole plant"], ...centres]));
  control.machines = () =>
    machines.filter((machine) => placeOf(machine) === control.value).map(({ name }) => name);
  return control;
}

function nextSaturday(chart, now) {
  const date = dateOf(chart, now);
  date.setUTCDate(date.getUTCDate() + (SATURDAY - date.getUTCDay() || 7));
  date.setUTCHours(0, 0, 0, 0);
  return (date - dateOf(chart, 0)) / 1000 / SECONDS_PER_UNIT[chart.unit];
}
