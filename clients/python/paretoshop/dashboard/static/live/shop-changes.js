// The fields of each kind of change to a shop. Kinds and fields are named as in planning.proto.

import { labelsInBrief } from "../views/details.js";
import { el } from "../views/dom.js";
import { dateOf, SECONDS_PER_UNIT } from "../views/format.js";
import { timeField } from "../views/time-field.js";
import { field, menu, numberField } from "./fields.js";

const HOUR = 3600;
const SATURDAY = 6;

/** Each order's name, and what to show for it in a menu. */
export function orderChoices({ jobs }) {
  const describe = (job) => [job.name, labelsInBrief(job.labels, job)].filter(Boolean).join(" · ");
  return new Map(jobs.map((job) => [job.name, describe(job)]));
}

/**
 * For each kind: its title, and `fields(now)` as `{ name: [text, control] }`. If `canAdd` is false,
 * a change of that kind can only be corrected.
 */
export function changeKinds(chart, outline) {
  const hours = (count) => (chart.start ? (count * HOUR) / SECONDS_PER_UNIT[chart.unit] : count);
  const time = (initial, more) => timeField(chart, initial, { required: true, ...more });
  const names = (list) => menu(null, new Map(list.map((name) => [name, name])));
  const machines = (list = chart.machines) => names(list.map(({ name }) => name));
  const orders = () => menu(null, orderChoices(chart));
  const optionalTime = () => time(null, { required: false });
  return {
    machine_down: {
      title: "Machine down",
      fields: (now) => ({
        machine: ["Machine", machines()],
        start: ["From", time(now)],
        end: ["Until", time(now + hours(8))],
      }),
    },
    absence: {
      title: "Somebody absent",
      canAdd: outline.persons.length > 0,
      fields: (now) => ({
        person: ["Who", names(outline.persons)],
        start: ["From", time(now)],
        end: chart.start ? ["Back (empty for the next day)", optionalTime()] : ["Back", time(null)],
      }),
    },
    new_order: {
      title: "New order",
      fields: () => ({
        job: ["Order", el("input", { required: true })],
        like: ["Made like", orders()],
        quantity: ["Quantity", numberField({ placeholder: "The same" })],
        due: ["Due", time(null, { wholeDay: true, required: false })],
        weight: ["Priority", numberField({ placeholder: "The same" })],
      }),
    },
    cancelled_order: { title: "Cancel an order", fields: () => ({ job: ["Order", orders()] }) },
    new_due_date: {
      title: "New due date",
      fields: () => ({ job: ["Order", orders()], due: ["Due", time(null, { wholeDay: true })] }),
    },
    promised_date: {
      title: "Promised date",
      fields: () => ({
        job: ["Order", orders()],
        promised: ["Promised for", time(null, { wholeDay: true })],
      }),
    },
    late_delivery: {
      title: "Late delivery",
      canAdd: outline.deliveries.length > 0,
      fields: () => ({
        name: ["Purchase order or material", names(outline.deliveries)],
        arrives: ["Arrives", time(null)],
        expected: ["Was expected (if it has several dates)", optionalTime()],
      }),
    },
    extra_shift: {
      title: "Extra shift",
      canAdd: chart.machines.some(({ breaks }) => breaks.length),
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
        name: ["Its name", el("input", { placeholder: "Numbered" })],
      }),
    },
    extra_capacity: {
      title: "More or fewer people",
      canAdd: outline.resources.length > 0,
      fields: () => ({
        resource: ["Crew or tool", names(outline.resources)],
        amount: ["How many more (-1 is one fewer)", numberField({ value: 1, min: null, required: true })],
        start: ["From (empty for now)", optionalTime()],
        end: ["Until (both empty for good)", optionalTime()],
      }),
    },
    // An operation is pinned in the chart.
    pinned_operation: {
      canAdd: false,
      fields: () => ({
        machine: ["Machine", machines()],
        start: ["Start (empty for any)", optionalTime()],
      }),
    },
  };
}

/**
 * The fields of one change, and `read()`, which gives it as the API takes it. `given` are the values
 * of a standing change. Those that have no field stay as they are.
 */
export function changeFields(name, kind, now, given = {}) {
  const fields = Object.entries(kind.fields(now));
  for (const [key, [, control]] of fields) if (key in given) setValue(control, given[key]);
  const values = () => fields.map(([key, [, control]]) => [key, valueOf(control)]);
  return {
    elements: fields.map(([, [text, control]]) => field(text, control)),
    read: () => ({ [name]: { ...given, ...Object.fromEntries(values()) } }),
  };
}

function valueOf(control) {
  if (control.time) return control.time();
  if (control.holdsLists) return JSON.parse(control.value);
  if (control.type === "number") return control.value ? control.valueAsNumber : null;
  return control.type === "text" ? control.value.trim() : control.value;
}

function setValue(control, value) {
  if (control.setTime) return control.setTime(value);
  const text = control.holdsLists ? JSON.stringify(value) : (value ?? "");
  // A menu has only what is in the plan, which a cancelled or finished order is not.
  if (control.options && ![...control.options].some((option) => option.value === text))
    control.prepend(el("option", { value: text }, [value].flat().join(", ")));
  control.value = text;
}

/** A menu of the whole plant and its work centres. Its values are lists of machines, as JSON. */
function places({ machines }) {
  const centres = new Map();
  for (const { name, work_centre: centre } of machines)
    centres.set(centre || name, [...(centres.get(centre || name) ?? []), name]);
  const choices = [["The whole plant", []], ...centres];
  const control = menu(null, new Map(choices.map(([text, list]) => [JSON.stringify(list), text])));
  control.holdsLists = true;
  return control;
}

function nextSaturday(chart, now) {
  const date = dateOf(chart, now);
  date.setUTCDate(date.getUTCDate() + (SATURDAY - date.getUTCDay() || 7));
  date.setUTCHours(0, 0, 0, 0);
  return (date - dateOf(chart, 0)) / 1000 / SECONDS_PER_UNIT[chart.unit];
}
