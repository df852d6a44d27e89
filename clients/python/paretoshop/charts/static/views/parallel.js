// The front as lines across one axis for each objective, with a range filter on each axis.

import { box, COLOURS, dot, stroke, surface, write } from "./canvas.js";
import { button, card, el } from "./dom.js";
import { figure } from "./format.js";
import { highlights, pickWithPointer } from "./picking.js";
import { clamp, linear, roundStep } from "./scales.js";

const MARGIN = 22;
const GRIP = 14;

export function parallel(front) {
  let columns = [];
  const path = ({ objectives }) => columns.map(({ name, x, y }) => [x, y(objectives[name])]);

  const plot = surface("The front as lines. The table lists them.", (context, width, height) => {
    if (!front.solutions.length) return;
    columns = front.objectives.map((name, index) => ({
      name,
      x: Math.round(((index + 0.5) * width) / front.objectives.length),
      y: linear(front.extents[name], [height - MARGIN, MARGIN]),
    }));
    const shown = front.solutions.filter((solution) => front.passes(solution));
    for (const solution of front.solutions) {
      if (!front.passes(solution)) stroke(context, path(solution), COLOURS.grid);
    }
    context.globalAlpha = clamp(4 / Math.sqrt(shown.length), 0.15, 0.8);
    for (const solution of shown) stroke(context, path(solution), front.colourOf(solution));
    context.globalAlpha = 1;
    for (const column of columns) paintAxis(context, front, column, height);
    for (const [solution, colour] of highlights(front)) {
      stroke(context, path(solution), COLOURS.paper, 5);
      stroke(context, path(solution), colour, 2.5);
      for (const point of path(solution)) dot(context, ...point, 4, colour);
    }
  });

  brushWithPointer(plot.canvas, front, (x) =>
    columns.find((column) => Math.abs(column.x - x) < GRIP),
  );
  pickWithPointer(plot.canvas, front, (solution, x, y) => {
    const points = path(solution);
    const next = points.findIndex(([at]) => at >= x);
    if (next < 1) return Math.min(...points.map(([atX, atY]) => Math.hypot(atX - x, atY - y)));
    const [[x0, y0], [x1, y1]] = [points[next - 1], points[next]];
    return Math.abs(linear([x0, x1], [y0, y1])(x) - y);
  });

  const clear = button("Clear filters", () => front.clearRanges(), { class: "link" });
  const hint = el("span.hint", "Drag along an axis to filter");
  front.onChange(() => {
    [clear.hidden, hint.hidden] = [!front.filtered, front.filtered];
    plot.redraw();
  });
  const filters = el(
    "div.filters",
    front.objectives.map((name) => rangeFields(front, name)),
  );
  return card("parallel", "All objectives", [hint, clear], plot.element, filters);
}

function paintAxis(context, front, { name, x, y }, height) {
  const [least, most] = front.extents[name];
  box(context, x, MARGIN, 1, height - 2 * MARGIN, COLOURS.muted);
  write(context, figure(most), x, MARGIN - 12);
  write(context, figure(least), x, height - MARGIN + 13);
  if (front.ranges[name].some(Number.isFinite)) {
    const [bottom, top] = front.ranges[name].map((value) => y(clamp(value, least, most)));
    box(context, x - 6, top - 2, 13, bottom - top + 4, `${COLOURS.accent}55`);
  }
}

function brushWithPointer(canvas, front, columnAt) {
  let drag = null;
  canvas.addEventListener("pointerdown", (event) => {
    const column = columnAt(event.offsetX);
    drag = column && { column, from: event.offsetY, moved: false };
    if (drag) canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", ({ buttons, offsetY }) => {
    if (!drag || !buttons || Math.abs(offsetY - drag.from) < 4) return;
    const { name, y } = drag.column;
    const [least, most] = front.extents[name];
    if (least === most) return;
    const step = roundStep((most - least) / 200);
    const valueAt = (pixel) => Number((Math.round(y.invert(pixel) / step) * step).toFixed(6));
    const [low, high] = [drag.from, offsetY].map(valueAt).sort((a, b) => a - b);
    // A range dragged past an end stays open there, so that it lets in better solutions to come.
    front.ranges[name] = [low <= least ? -Infinity : low, high >= most ? Infinity : high];
    drag.moved = true;
    front.change();
  });
  canvas.addEventListener("click", (event) => drag?.moved && event.preventDefault());
}

function rangeFields(front, name) {
  const fields = ["min", "max"].map((end, side) => {
    const oninput = () => {
      const open = side ? Infinity : -Infinity;
      front.ranges[name][side] = field.value === "" ? open : field.valueAsNumber;
      front.change();
    };
    const attributes = { type: "number", step: "any", placeholder: end, oninput };
    const field = el("input", { ...attributes, "aria-label": `${front.label(name)} ${end}` });
    front.onChange(() => {
      const value = front.ranges[name][side];
      const shown = Number.isFinite(value) ? value : Number.NaN;
      if (!Object.is(field.valueAsNumber, shown)) field.valueAsNumber = shown;
    });
    return field;
  });
  return el("div.filter", el("span", front.label(name)), el("div", fields));
}
