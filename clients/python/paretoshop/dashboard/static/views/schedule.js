// The chosen solution's schedule, alone or beside one that is held for comparison.

import { legendEntries } from "./details.js";
import { button, card, el, fill, oncePerFrame } from "./dom.js";
import { ZOOM_STEP } from "./gantt.js";
import { GanttView } from "./gantt-view.js";
import { SolutionPanel } from "./solution.js";

export function schedule(front, source) {
  const render = oncePerFrame(renderNow);
  const view = new GanttView(render);
  const [held, chosen] = ["held", "chosen"].map(
    (role) => new SolutionPanel(role, { ...source, view, onLoad: render }),
  );
  const controls = {
    machine: button("By machine", () => view.change({ by: "machine" })),
    job: button("By job", () => view.change({ by: "job" })),
    critical: button("Critical path", () => view.change({ critical: !view.critical })),
    out: button("−", () => view.zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out" }),
    in: button("+", () => view.zoom(ZOOM_STEP), {
      "aria-label": "Zoom in",
      title: "Or Ctrl and the wheel. Drag to pan.",
    }),
    fit: button("Fit", () => view.change({ zoomed: null })),
    compare: button("Compare", () =>
      front.change({ held: front.held === null ? front.chosen : null }),
    ),
  };
  const legend = el("ul.legend");
  const panels = el("div.panels", held.element, chosen.element);

  function renderNow() {
    const comparing = front.held !== null;
    held.select(front.held);
    chosen.select(front.chosen === front.held ? null : front.chosen);
    const charts = [held.chart, chosen.chart].filter(Boolean);
    if (charts.length) view.cover(charts);

    const onFront = (id) => Boolean(front.find(id));
    const prompt = comparing
      ? "Now choose another solution to compare with this one."
      : "Choose a point, a line or a row to see its schedule.";
    held.element.hidden = !comparing;
    panels.classList.toggle("comparing", comparing);
    held.render({ prompt, onFront, baseline: null });
    chosen.render({ prompt, onFront, baseline: held.chart });
    fill(legend, charts.length && legendEntries(charts, view));

    const pressed = {
      machine: view.by === "machine",
      job: view.by === "job",
      critical: view.critical,
      compare: comparing,
    };
    for (const [name, control] of Object.entries(controls)) {
      control.disabled = front.chosen === null && !comparing;
      control.ariaPressed = pressed[name] ?? null;
    }
  }

  front.onChange(render);
  const tools = [
    legend,
    el("div.segments", controls.machine, controls.job),
    controls.critical,
    el("div.segments", controls.out, controls.in, controls.fit),
    controls.compare,
  ];
  return card("schedule", "Schedule", tools, panels);
}
