// Paints the rows of a Gantt chart that are in view.

import { box, COLOURS, dot, stroke, write } from "./canvas.js";

export const ROW = 28;
const BAR = 20;
const INSET = (ROW - BAR) / 2;
const LEAST_LABEL_WIDTH = 14;
const LEAST_LETTERS = 4;

/** `scene` has the chart, the view, the rows in view with their tops, the scale and the active bar. */
export function paintRows(context, scene, width, height) {
  const { chart, view, rows, x, ticks } = scene;
  const span = (from, to, top, size, colour) => {
    const [left, right] = [Math.max(x(from), -2), Math.min(x(to), width + 2)];
    if (right >= left) box(context, left, top, Math.max(right - left, 1), size, colour);
  };
  const brush = { context, span, width, ...scene };

  for (const { index, top } of rows) {
    const breaks = view.by === "machine" ? view.breaks[index] : [];
    for (const [from, to] of breaks) span(from, to, top, ROW, COLOURS.break);
    box(context, 0, top + ROW - 1, width, 1, COLOURS.grid);
  }
  for (const { value } of ticks) box(context, Math.round(x(value)), 0, 1, height, COLOURS.grid);
  for (const { owner, bars, top } of rows) {
    for (const bar of bars) if (view.by === "machine" && bar.setup) paintSetup(brush, bar, top);
    for (const bar of bars) if (x(bar.end) >= 0 && x(bar.start) <= width) paintBar(brush, bar, top);
    context.globalAlpha = 1;
    if (view.by === "job") paintDates(brush, owner, top);
  }
  if (chart.now)
    stroke(
      context,
      [0, height].map((y) => [x(chart.now), y]),
      COLOURS.ink,
      1.5,
      [4, 3],
    );
}

export function paintAxis(context, { chart, x, ticks }, width, height) {
  const now = chart.now ? x(chart.now) : -Infinity;
  const place = (text, at, y, colour) => {
    const half = context.measureText(text).width / 2;
    write(context, text, Math.min(Math.max(at, half), width - half), y, "center", colour);
  };
  for (const { value, text, above } of ticks) {
    if (Math.abs(x(value) - now) > 20 + context.measureText(text).width)
      place(text, x(value), height - 9);
    if (above) place(above, x(value), height - 23, COLOURS.ink);
  }
  if (now >= 0 && now <= width) {
    box(context, Math.min(Math.max(now - 16, 0), width - 32), height - 16, 32, 16, COLOURS.ink);
    write(
      context,
      "now",
      Math.min(Math.max(now, 16), width - 16),
      height - 8,
      "center",
      COLOURS.paper,
    );
  }
}

/** The critical path, or else the job under the pointer, stands out because the rest fades. */
function opacity({ view, active }, bar) {
  if (view.critical) return bar.critical || bar === active ? 1 : 0.3;
  return !active || active.job === bar.job ? 1 : 0.35;
}

function paintSetup(brush, bar, top) {
  brush.context.globalAlpha = opacity(brush, bar);
  for (const [from, to] of bar.setup_parts)
    brush.span(from, to, top + INSET + 5, BAR - 10, COLOURS.setup);
}

function paintBar(brush, bar, rowTop) {
  const { context, span, chart, view, x, active } = brush;
  const job = chart.jobs[bar.job];
  const top = rowTop + INSET;
  context.globalAlpha = opacity(brush, bar);
  if (bar.parts.length > 1) span(bar.start, bar.end, top + BAR / 2 - 1.5, 3, job.colour);
  for (const [from, to] of bar.parts) {
    span(from, to, top, BAR, job.colour);
    if (bar.critical && view.critical) span(from, to, top + BAR - 2, 3, COLOURS.ink);
    if (x(to) - x(from) > 4) box(context, x(to) - 1, top, 1, BAR, COLOURS.paper);
  }
  paintLabel(brush, bar, view.by === "machine" ? job.name : chart.machines[bar.machine].name, top);
  if (bar.pin) dot(context, x(bar.start) + 4, top + 1, 3.25, COLOURS.ink);
  if (job.late && bar.end === job.end) {
    const end = x(bar.end) - 1;
    polygon(
      context,
      [
        [end - 10, top],
        [end, top],
        [end, top + 10],
      ],
      COLOURS.late,
    );
  }
  if (bar === active) {
    context.strokeStyle = COLOURS.ink;
    context.lineWidth = 2;
    context.strokeRect(x(bar.start), top, Math.max(x(bar.end) - x(bar.start) - 1, 1), BAR);
  }
}

function paintLabel({ context, x, width }, bar, name, top) {
  const [from, to] = bar.parts.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
  const [left, right] = [Math.max(x(from), 0), Math.min(x(to), width)];
  const room = right - left - 5;
  if (room < LEAST_LABEL_WIDTH) return;
  const text = shortened(name, (text) => context.measureText(text).width <= room);
  if (text) write(context, text, (left + right) / 2, top + BAR / 2 + 0.5, "center", COLOURS.ink);
}

/** A name that ends in a number keeps its end, since such names tend to differ only there. */
function shortened(name, fits) {
  if (fits(name)) return name;
  const cut = /\d$/.test(name)
    ? (size) => `…${name.slice(-size)}`
    : (size) => `${name.slice(0, size).trim()}…`;
  let size = LEAST_LETTERS;
  while (size < name.length && fits(cut(size))) size++;
  return size > LEAST_LETTERS ? cut(size - 1) : "";
}

function paintDates({ context, span, x }, job, top) {
  const middle = top + ROW / 2;
  if (job.release) {
    const at = x(job.release);
    polygon(
      context,
      [
        [at - 7, middle - 6],
        [at, middle],
        [at - 7, middle + 6],
      ],
      COLOURS.muted,
    );
  }
  if (job.due === null) return;
  if (job.late) span(job.due, job.end, top + ROW - 4, 2.5, COLOURS.late);
  const at = x(job.due);
  const diamond = [
    [at - 6, middle],
    [at, middle - 6],
    [at + 6, middle],
    [at, middle + 6],
  ];
  polygon(context, diamond, job.late ? COLOURS.late : COLOURS.ink);
}

function polygon(context, points, colour) {
  stroke(context, [...points, points[0]], COLOURS.paper, 2);
  context.fillStyle = colour;
  context.fill();
}
