// What a change gains, as measured by planning with it and without it.

import { button, card, el, fill } from "../views/dom.js";
import { count, elapsed, money } from "../views/format.js";
import { formOf, post, runAddress } from "./api.js";
import { LongCall } from "./long-call.js";
import { shelf } from "./shelf.js";

const MEASURES = { extra_cost: "cost", total_tardiness: "lateness", makespan: "time to finish" };
const UNCHANGED = "Nothing was changed, so all that differs below is the search's own doing.";
const UNMEASURED = "It was not measured in this browser. Ask what if on the plan it came from.";

// For each what-if's run: the values that it was `asked` with, and its `gain` once that is known.
const whatIfs = shelf("localStorage", "what-ifs", 100);

/** Starts the run of a what-if, and opens it. Its page measures the gain, unless that is given. */
export async function openWhatIf(plan, values, changes, gain) {
  const asked = { ...values, changes: JSON.stringify(changes) };
  const run = await post(`${plan.path}/replan`, formOf({ ...asked, what_if: true }));
  whatIfs.set(run.id, { asked, gain });
  location.assign(runAddress(run.id));
}

/** These are means, whose last digits say nothing. */
function sized(outline, { objective }, value) {
  if (objective === "extra_cost") return money(value, outline.currency);
  return elapsed(outline, value < 10 ? Number(value.toPrecision(2)) : Math.round(value));
}

/** The finding in a few words. */
export function verdict(outline, gain) {
  if (!gain.gain && !gain.noise) return el("span", "No gain");
  const size = sized(outline, gain, Math.abs(gain.gain));
  const change = `${size} ${gain.gain < 0 ? "more" : "less"} ${MEASURES[gain.objective]}`;
  if (gain.is_within_noise)
    return el("span", el("strong", "Within the noise"), " ", el("span.hint", change));
  return el(gain.gain > 0 ? "strong.better" : "strong.worse", change);
}

export const noiseOf = (outline, gain) => `± ${sized(outline, gain, gain.noise)}`;

export function methodOf(outline, gain) {
  return [
    `Measured by ${count(gain.pairs, "pair")} of searches, with the change and without it,`,
    "from the same start and with the same effort.",
    `Without it, the ${MEASURES[gain.objective]} is ${sized(outline, gain, gain.baseline)}.`,
    gain.objective === "extra_cost" ? "That is lateness, overtime, outside work and storage." : "",
  ].join(" ");
}

/** The card on a what-if's page. */
export function gainCard({ id, origin }, outline, closing) {
  const { asked, gain: known } = whatIfs.get(id) ?? {};
  const call = new LongCall("Planning with the change and without it…", closing);
  const body = el("div");

  function show(gain) {
    const meaning = gain.is_within_noise
      ? `The search's luck may explain it: the noise is ${noiseOf(outline, gain)}.`
      : `That is beyond the noise of ${noiseOf(outline, gain)}.`;
    const finding = el("p.verdict", verdict(outline, gain));
    fill(body, finding, gain.noise && el("p", meaning), el("p.hint", methodOf(outline, gain)));
  }

  async function measure() {
    fill(body);
    const path = `/api/v1/runs/${origin.run_id}/solutions/${origin.solution_id}/gain`;
    const gain = await call.post(path, asked);
    if (!gain) return fill(body, button("Measure the gain", measure));
    whatIfs.set(id, { asked, gain });
    show(gain);
  }

  if (known) show(known);
  else if (!asked) fill(body, el("p", UNMEASURED));
  else if (asked.changes === "[]") fill(body, el("p", UNCHANGED));
  else measure();
  return card("gain", "What the change gains", null, call.element, body);
}
