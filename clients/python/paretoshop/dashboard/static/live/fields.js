// The fields that forms share, and those of a new plan, named as in POST /api/v1/plans.

import { el } from "../views/dom.js";
import { dateOf, label, SECONDS_PER_UNIT } from "../views/format.js";
import { timeField } from "../views/time-field.js";

const MOST_OBJECTIVES = 4;

export const field = (text, control) => el("label.field", text, control);
export const numberField = (attributes) =>
  el("input", { type: "number", min: 0, step: "any", ...attributes });
const input = (name, attributes) => el("input", { name, ...attributes });
const whole = (name, min, attributes) => input(name, { type: "number", min, ...attributes });
const named = (values) => Object.fromEntries(values.map((value) => [value, value]));

/** `choices` is an object or a Map, from values to their texts. */
export function menu(name, choices) {
  const entries = choices instanceof Map ? [...choices] : Object.entries(choices);
  return el(
    "select",
    { name },
    entries.map(([value, text]) => el("option", { value }, text)),
  );
}

/** It opens on the clock on the wall, if that falls within the plan. */
export function nowField(chart) {
  const minute = Math.floor(Date.now() / 60_000) - new Date().getTimezoneOffset();
  const time = chart.start && (minute * 60 - dateOf(chart, 0) / 1000) / SECONDS_PER_UNIT[chart.unit];
  const isWithin = chart.start && chart.now <= time && time <= chart.span[1];
  return timeField(chart, isWithin ? time : chart.now, { required: true });
}

/** By these, a message names the control that mends a problem. */
export const READING_LABELS = {
  start: "The plan starts",
  unit: "Unit of time",
  date_order: "Dates",
  breaks: "Breaks",
  run_time: "Run times",
  rows: "Rows without steps",
  lists: "Names with commas",
  decimal: "Decimal mark",
  as_of: "Progress as of",
  skip_bad_orders: "Orders with errors",
  encoding: "Encoding",
  sheet: "Sheet",
  format: "Format",
  machine_columns: "Machines",
};

export const readingField = (control) => field(READING_LABELS[control.name], control);

export function readingFields({ formats }) {
  const lines = (name, placeholder) => el("textarea", { name, placeholder });
  const detect = (name, choices) => menu(name, { "": "Detect", ...choices });
  const breaks = { "": "Operations pause", fit: "Operations fit between" };
  const controls = [
    detect("unit", named(Object.keys(SECONDS_PER_UNIT))),
    detect("date_order", { dmy: "Day first (dmy)", mdy: "Month first (mdy)" }),
    menu("breaks", breaks),
    detect("run_time", { piece: "For each piece", lot: "For the lot" }),
    detect("rows", { jobs: "Are jobs", operations: "Are operations", alternatives: "Are alternatives" }),
    detect("lists", { split: "Split into machines", whole: "Keep whole" }),
    detect("decimal", { ".": "Point: 1.5", ",": "Comma: 1,5" }),
    input("as_of", { type: "datetime-local" }),
    menu("skip_bad_orders", { "": "Stop the plan", true: "Are left out and listed" }),
    input("encoding", { placeholder: "Detect" }),
    input("sheet", { placeholder: "Detect" }),
    detect("format", named(formats)),
    lines("machine_columns", "One header a line"),
  ];
  return el(
    "details.reading",
    el("summary", "Reading options", el("span.hint", "units, dates, breaks and encoding")),
    el("div.fields", controls.map(readingField)),
  );
}

/** The boxes follow the plant until the user ticks one. Too many or none cannot be ticked. */
export function objectiveFields({ objectives }) {
  let isOwnChoice = false;
  const boxes = objectives.map(({ name }) => el("input", { type: "checkbox", value: name }));
  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);

  function limit() {
    const count = ticked().length;
    for (const box of boxes) box.disabled = box.checked ? count === 1 : count >= MOST_OBJECTIVES;
  }

  const onchange = () => {
    isOwnChoice = true;
    limit();
  };
  const labels = objectives.map(({ name, meaning }, index) =>
    el("label.choice", boxes[index], el("span", label(name), el("span.hint", meaning))),
  );
  const legend = el("legend", "Minimise", el("span.hint", "four at most"));
  return {
    element: el("fieldset.objectives", { onchange }, legend, el("div.fields", labels)),
    chosen: () => (isOwnChoice ? ticked() : []),
    suggest(names) {
      if (isOwnChoice && ticked().length) return;
      isOwnChoice = false;
      for (const box of boxes) box.checked = names.includes(box.value);
      limit();
    },
  };
}

export function searchFields({ algorithms }, objectives) {
  return el(
    "details.search",
    el("summary", "Search options", el("span.hint", "time limit, objectives, algorithm and seed")),
    el(
      "div.fields",
      field("Time limit, in seconds", numberField({ name: "time_limit" })),
      field("Generations", whole("generations", 1)),
      field("Generations without a change", whole("stall", 1)),
      field("Algorithm", menu("algorithm", named(algorithms))),
      field("Seed", whole("seed", 0, { placeholder: 1 })),
    ),
    el(
      "p.hint",
      "The first limit met ends the run. With none, it ends when the front settles, or after a minute.",
    ),
    objectives,
  );
}
