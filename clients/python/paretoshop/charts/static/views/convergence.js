// How the best value of each objective fell over time, against its lower bound.

import { axes, COLOURS, dot, stroke, surface, widest } from "./canvas.js";
import { card, el, say } from "./dom.js";
import { figure, label } from "./format.js";
import { extent, linear, numberTicks, objectiveAxis } from "./scales.js";

export function convergence({ objectives, measures }) {
  const plots = objectives.map((name) => objectivePlot(name, measures));
  const key = el("ul.legend", el("li.key-best", "Best so far"), el("li.key-bound", "Lower bound"));
  const body = el(
    "div.small-plots",
    plots.map((plot) => plot.element),
  );
  const element = card("convergence", "Convergence", key, body);
  return {
    element,
    show(history, bounds) {
      element.hidden = !history.length;
      for (const plot of plots) plot.show(history, bounds);
    },
  };
}

function objectivePlot(name, measures) {
  let [points, bound] = [[], undefined];
  const summary = el("span.hint");
  const caption = el("figcaption", el("strong", measures.label(name)), summary);

  const plot = surface(
    `The best ${label(name).toLowerCase()} over time`,
    (context, width, height) => {
      if (!points.length) return;
      const values = points.map(([, value]) => value);
      const { range: up, ticks: yTicks } = objectiveAxis(
        extent([...values, bound ?? values[0]]),
        5,
      );
      const across = [0, points.at(-1)[0] || 1];
      const xTicks = numberTicks(across, width / 70).map((tick) => ({
        ...tick,
        text: `${tick.text} s`,
      }));
      const frame = {
        left: widest(context, yTicks) + 10,
        right: width - 16,
        top: 6,
        bottom: height - 20,
      };
      const x = linear(across, [frame.left, frame.right]);
      const y = linear(up, [frame.bottom, frame.top]);
      axes(context, { x, y, xTicks, yTicks, ...frame });
      if (bound !== undefined) {
        stroke(
          context,
          across.map((time) => [x(time), y(bound)]),
          COLOURS.ink,
          1.25,
          [5, 4],
        );
      }
      const steps = points.flatMap(([time, value], index) => [
        [x(time), y(values[Math.max(index - 1, 0)])],
        [x(time), y(value)],
      ]);
      stroke(context, steps, COLOURS.accent, 2);
      dot(context, ...steps.at(-1), 4, COLOURS.accent);
    },
  );

  return {
    element: el("figure", caption, plot.element),
    show(history, bounds) {
      points = history
        .filter(({ best }) => name in best)
        .map(({ seconds, best }) => [seconds, measures.shown(best)[name]]);
      bound = measures.shown(bounds)[name];
      say(summary, points.length ? standing(points.at(-1)[1], bound) : "");
      plot.redraw();
    },
  };
}

function standing(best, bound) {
  if (bound === undefined) return figure(best);
  if (best <= bound) return `${figure(best)}, which is optimal`;
  const gap = bound > 0 ? `, gap ${(100 * (best / bound - 1)).toFixed(1)}%` : "";
  return `${figure(best)}, bound ${figure(bound)}${gap}`;
}
