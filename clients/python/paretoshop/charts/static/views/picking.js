// Pointing at solutions in a plot of the front, and how the ones pointed at stand out.

import { COLOURS } from "./canvas.js";
import { figure } from "./format.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

const REACH = 16;

/** The solutions to draw on top, each with its colour, the most important last. */
export function highlights(front) {
  return [
    [front.find(front.hovered), COLOURS.muted],
    [front.find(front.held), COLOURS.accent],
    [front.find(front.chosen), COLOURS.chosen],
  ].filter(([solution]) => solution);
}

/** Hover shows the nearest solution and a click chooses it, by `distance(solution, x, y)`. */
export function pickWithPointer(canvas, front, distance) {
  function nearest({ offsetX, offsetY }) {
    let [best, least] = [null, REACH];
    for (const solution of front.solutions) {
      const away = front.passes(solution) ? distance(solution, offsetX, offsetY) : Infinity;
      if (away < least) [best, least] = [solution, away];
    }
    return best;
  }

  function hover(solution, event) {
    const hovered = solution?.id ?? null;
    if (hovered !== front.hovered) front.change({ hovered });
    canvas.classList.toggle("pointing", hovered !== null);
    if (!solution) return hideTooltip();
    const { objectives } = solution;
    const rows = front.objectives.map((name) => [front.label(name), figure(objectives[name])]);
    showTooltip(event, `Solution ${solution.id}`, rows);
  }

  canvas.addEventListener("pointermove", (event) =>
    hover(!event.buttons ? nearest(event) : null, event),
  );
  canvas.addEventListener("pointerleave", () => hover(null));
  canvas.addEventListener("click", (event) => {
    const solution = !event.defaultPrevented && nearest(event);
    if (solution) front.choose(solution.id);
  });
}
