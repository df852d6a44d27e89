// The fields of the form for a new run. Their names are those of POST /api/v1/runs.

import { el } from "../views/dom.js";
import { label, SECONDS_PER_UNIT } from "../views/format.js";

const MEANINGS = {
  makespan: "when the last job ends",
  critical_workload: "work on the busiest machine",
  total_workload: "work on all machines",
  total_tardiness: "time past due dates, by weight",
  total_setup: "time spent on setups",
};

const field = (text, control) => el("label.field", text, control);
const input = (name, attributes) => el("input", { name, ...attributes });
const whole = (name, min, attributes) => input(name, { type: "number", min, ...attributes });
const named = (values) => Object.fromEntries(values.map((value) => [value, value]));

function menu(name, choices) {
  return el(
    "select",
    { name },
    Object.entries(choices).map(([value, text]) => el("option", { value }, text)),
  );
}

/** Each shows its flag too, since that is how an error message names a remedy. */
export function readingFields({ formats }) {
  const option = (text, control, flag = control.name.replace("_", "-")) =>
    field(el("span", text, el("code", `--${flag}`)), control);
  const files = (name) => input(name, { type: "file", multiple: true });
  const lines = (name, placeholder) => el("textarea", { name, placeholder });
  const units = { "": "As in the file", ...named(Object.keys(SECONDS_PER_UNIT)) };
  const orders = { "": "Detect", dmy: "Day first (dmy)", mdy: "Month first (mdy)" };
  const breaks = { "": "As in the file", fit: "Operations fit between", pause: "Operations pause" };
  return el(
    "details.reading",
    el(
      "summary",
      "Reading options",
      el("span.hint", "dates, units, sheet, setups, downtime and shifts"),
    ),
    el(
      "div.fields",
      option("Time zero", input("start", { type: "datetime-local" })),
      option("Unit of time", menu("unit", units)),
      option("Dates", menu("date_order", orders)),
      option("Setups", files("setups")),
      option("Downtime", files("downtime")),
      option("Shifts", files("shifts")),
      option("Breaks", menu("breaks", breaks)),
      option("Sheet", input("sheet", { placeholder: "Detect" })),
      option("Format", menu("format", { "": "Detect", ...named(formats) })),
      option("Columns", lines("columns", "job=Order no.\nduration=Run time"), "column"),
      option("Machines", lines("machine_columns", "One header a line"), "machine-column"),
      option("Ignore", lines("ignore_columns", "One header a line"), "ignore-column"),
      option(
        "Decimal mark",
        menu("decimal", { "": "Detect", ".": "Point: 1.5", ",": "Comma: 1,5" }),
      ),
      option("Encoding", input("encoding", { placeholder: "Detect" })),
    ),
  );
}

export function objectiveFields({ objectives, default_objectives: defaults }) {
  const choice = (name) => {
    const box = input("objectives", {
      type: "checkbox",
      value: name,
      checked: defaults.includes(name),
    });
    return el("label.choice", box, el("span", label(name), el("span.hint", MEANINGS[name])));
  };
  const legend = el("legend", "Minimise", el("span.hint", "one to four objectives"));
  return el("fieldset.objectives", legend, el("div.fields", objectives.map(choice)));
}

export function searchFields({ algorithms }) {
  return el(
    "details",
    el("summary", "Search options", el("span.hint", "time limit, algorithm and seed")),
    el(
      "div.fields",
      field("Time limit, in seconds", input("time_limit", { type: "number", min: 0, step: "any" })),
      field("Generations", whole("generations", 1)),
      field("Generations without a change", whole("stall", 1)),
      field("Algorithm", menu("algorithm", named(algorithms))),
      field("Seed", whole("seed", 0, { placeholder: 1 })),
    ),
    el(
      "p.hint",
      "The first limit met ends the run. With none, it ends when the front settles, or after a minute.",
    ),
  );
}
