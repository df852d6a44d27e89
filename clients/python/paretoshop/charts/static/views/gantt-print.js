// A Gantt chart for paper: all of its rows, in pieces that each fit a page and have their own axis.

import { COLOURS, prepare, write } from "./canvas.js";
import { el } from "./dom.js";
import { paintAxis, paintRows, ROW } from "./gantt-paint.js";
import { linear, timeTicks } from "./scales.js";

// Scaled to a sheet that lies on its side, these leave room for the heading.
const WIDTH = 1400;
const ROWS_A_PAGE = 30;
const NAMES = 130;
const AXIS = 34;
const MOST_PAGES = 16;

/** From `now` to the end at the scale on screen, or at a smaller one if that takes too many pages. */
export function printedPages(chart, view, rows) {
  const [from, to] = [Math.min(view.range[0], chart.now), view.whole[1]];
  const down = Math.ceil(rows.length / ROWS_A_PAGE);
  const each = Math.ceil(rows.length / down);
  const length = Math.max(
    view.range[1] - view.range[0],
    (to - from) / Math.ceil(MOST_PAGES / down),
  );
  const across = Math.ceil((chart.span[1] - from) / length);
  // Each page is a bitmap in memory.
  const density = down * across > MOST_PAGES ? 1 : 2;
  return Array.from({ length: down * across }, (_, number) => {
    const [start, first] = [from + Math.floor(number / down) * length, (number % down) * each];
    const part = { rows: rows.slice(first, first + each), range: [start, start + length] };
    return page(chart, view, part, density);
  });
}

function page(chart, view, { rows: rowsOfPage, range }, density) {
  const rows = rowsOfPage.map((row, place) => ({ ...row, top: place * ROW }));
  const [width, height] = [WIDTH - NAMES, rows.length * ROW];
  const names = rows.map(({ owner }) => owner.name);
  const canvas = el("canvas", { role: "img", "aria-label": names.join(", ") });
  const context = prepare(canvas, WIDTH, AXIS + height, density);
  const scene = {
    chart,
    view,
    rows,
    x: linear(range, [0, width]),
    ticks: timeTicks(chart, range, width),
  };
  names.forEach((name, place) => {
    write(context, name, 0, AXIS + (place + 0.5) * ROW, "left", COLOURS.ink, NAMES - 8);
  });
  context.translate(NAMES, 0);
  paintAxis(context, scene, width, AXIS);
  context.translate(0, AXIS);
  context.beginPath();
  context.rect(0, 0, width, height);
  context.clip();
  paintRows(context, scene, width, height);
  return canvas;
}
