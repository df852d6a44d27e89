// The offline report: the explorer, fed from data inside the file.

import { el } from "./views/dom.js";
import { Explorer } from "./views/explorer.js";
import { count, duration, whyStopped } from "./views/format.js";

const result = JSON.parse(document.getElementById("result").textContent);

/** Loads a solution's part out of those that the file has packed. */
const unpacking = (packed, what) => async (id) => {
  if (!(id in packed)) {
    throw new Error(
      `To stay small, this report holds only some of the ${what}. ` +
        `For this one, export the result again with --pick ${id}.`,
    );
  }
  const bytes = Uint8Array.from(atob(packed[id]), (letter) => letter.charCodeAt(0));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(text).json();
};

const loadExplanation = unpacking(result.explanations, "explanations");
const explorer = new Explorer(result.outline, {
  loadChart: unpacking(result.charts, "schedules"),
  loadDispatch: unpacking(result.dispatch_lists, "dispatch lists"),
  loadPersonLists: unpacking(result.person_lists, "dispatch lists"),
  loadExplanation,
  reasonFor: async (id, job) =>
    (await loadExplanation(id)).orders.find((order) => order.job === job)?.reason,
});
const facts = [
  `${count(result.generations, "generation")} in ${duration(result.seconds)}`,
  whyStopped(result),
  `${result.algorithm}, seed ${result.seed}`,
  !result.outline.start && result.outline.unit && `times in ${result.outline.unit}`,
];
const heading = el(
  "header.run-heading",
  el("h1", result.outline.name),
  el("p.facts", facts.filter(Boolean).join(" · ")),
);

document.querySelector("main").replaceChildren(heading, explorer.element);
explorer.show({
  solutions: result.front,
  history: result.history,
  bounds: result.lower_bounds,
  whyEmpty: "The search found no solution.",
});
explorer.suggest(result.chosen, result.offers);
explorer.assess(async (id) => result.assessments[id]);
explorer.showChanges(result.standing_changes);
