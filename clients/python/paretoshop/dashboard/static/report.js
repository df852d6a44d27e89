// The offline report: the explorer, fed from data inside the file.

import { el } from "./views/dom.js";
import { Explorer } from "./views/explorer.js";
import { count, duration, STOP_REASONS } from "./views/format.js";

const result = JSON.parse(document.getElementById("result").textContent);

async function loadChart(id) {
  if (!(id in result.charts)) {
    throw new Error(
      "To stay small, this report holds only some of the schedules. " +
        `For this one, export the result again with --pick ${id}.`,
    );
  }
  const bytes = Uint8Array.from(atob(result.charts[id]), (letter) => letter.charCodeAt(0));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(text).json();
}

const facts = [
  `${count(result.generations, "generation")} in ${duration(result.seconds)}`,
  STOP_REASONS[result.stop_reason],
  `${result.algorithm}, seed ${result.seed}`,
  result.unit && `times in ${result.unit}`,
];
const explorer = new Explorer({ objectives: result.objectives, loadChart });
const heading = el(
  "header.run-heading",
  el("h1", result.name),
  el("p.facts", facts.filter(Boolean).join(" · ")),
);

document.querySelector("main").replaceChildren(heading, explorer.element);
explorer.show({
  solutions: result.front,
  history: result.history,
  bounds: result.lower_bounds,
  whyEmpty: "The search found no solution.",
});
explorer.suggest(result.chosen);
