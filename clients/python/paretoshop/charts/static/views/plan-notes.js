// What to know before going by a plan: what it does to customers, and the changes that it counts on.

import { button, card, el } from "./dom.js";

/** Nothing, if there is nothing to say. `choose(id)` puts another plan on show. */
export function assessment(found, choose) {
  if (!found?.sentences.length) return null;
  const spare = found.sparing_solution_id;
  const link =
    spare !== null && button(`Show plan ${spare}`, () => choose(spare), { class: "link" });
  const does = found.made_late.length || found.broken_promises.length ? ".harms" : "";
  const sentences = found.sentences.map((sentence) => el("li", sentence));
  return card(`assessment${does}`, "Effect on customers", link, el("ul", sentences));
}

export function standingChanges(entries) {
  if (!entries.length) return null;
  const items = entries.map(({ number, summary }) => el("li", { value: number }, summary));
  const hint = el("span.hint", "kept at every replan");
  return card("standing-changes", "Standing changes", hint, el("ol", items));
}

/** The orders that a plan leaves out, and its parts at risk. */
export function alerts(sentences) {
  if (!sentences.length) return null;
  const items = sentences.map((sentence) => el("li", sentence));
  return card("attention", "Attention", null, el("ul", { tabindex: 0 }, items));
}
