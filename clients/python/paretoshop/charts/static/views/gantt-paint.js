// Paints the rows of a Gantt chart that are in view.

import { box, COLOURS, dot, stroke, write } from "./canvas.js";
import { count } from "./format.js";
import { clamp } from "./scales.js";

export const ROW = 28;
const BAR = 20;
const INSET = (ROW - BAR) / 2;
const LEAST_LABEL_WIDTH = 14;
const LEAST_LABEL_HEIGHT = 11;
const LEAST_LETTERS = 4;
const NOISE = 1e-6;
// The opacity of the members of a batch beside the one that stands out.
const OTHER_MEMBERS = 0.55;

/** From a share of a row, down from its top, to a share of a bar, up from its foot. */
export const heightInBar = (depth) => (ROW - INSET - depth * ROW) / BAR;
export const laneIn = (by, bar) => (by === "job" ? bar.job_lane : bar.lane);

/** `scene` has the chart, the view, the rows in view with their tops, the scale and the active bar.
 * It may have a `move` under way. */
export function paintRows(context, scene, width, height) {
  const { chart, view, rows, x, ticks, move } = scene;
  const span = (from, to, top, size, colour, gap = 0) => {
    // Whole pixels are sharper, and much quicker to fill.
    const left = Math.round(Math.max(x(from), -2));
    const right = Math.round(Math.min(x(to), width + 2));
    if (right >= left) box(context, left, top, Math.max(right - left - gap, 1), size, colour);
  };
  const brush = { context, span, width, ...scene };

  for (const { owner, index, top } of rows) {
    const breaks = view.by === "machine" ? breaksOf(chart, view, index) : (owner.breaks ?? []);
    if (view.by === "machine" && move?.allows(index))
      box(context, 0, top, width, ROW, COLOURS.allowed);
    for (const [from, to] of breaks) span(from, to, top, ROW, COLOURS.break);
    for (const [from, to] of owner.overtime ?? []) span(from, to, top, ROW, COLOURS.overtime);
    for (const [from, to] of owner.outages ?? []) span(from, to, top, ROW, COLOURS.outage);
    box(context, 0, top + ROW - 1, width, 1, COLOURS.grid);
  }
  for (const { value } of ticks) box(context, Math.round(x(value)), 0, 1, height, COLOURS.grid);
  for (const { owner, bars, top } of rows) {
    for (const bar of bars) if (view.by === "machine" && bar.setup) paintSetup(brush, bar, top);
    for (const bar of bars) {
      if (x(bar.end) < 0 || x(bar.start) > width) continue;
      if (view.by !== "machine" || bar.batch === null) paintBar(brush, bar, top, owner.lanes);
      else if (!rides(chart, bar)) paintBatch(brush, chart.batches[bar.batch], top + INSET);
    }
    context.globalAlpha = 1;
    if (view.by === "job") paintDates(brush, owner, top);
  }
  if (move) paintMove(brush);
  if (chart.now)
    stroke(
      context,
      [0, height].map((y) => [x(chart.now), y]),
      COLOURS.ink,
      1.5,
      [4, 3],
    );
}

/** Its own, since two plans may buy different overtime. Past its end, those of the longer chart. */
function breaksOf({ machines, span: [, end] }, view, index) {
  const [own, longest] = [machines[index].breaks, view.breaks[index]];
  if (own === longest) return own;
  const later = longest.filter(([, to]) => to > end).map(([from, to]) => [Math.max(from, end), to]);
  return [...own, ...later];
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

/** What was asked for, or else the job under the pointer, stands out because the rest fades. */
function opacity({ chart, view, active }, bar) {
  const lit = view.family ?? view.found;
  if (view.critical) return bar.critical || bar === active ? 1 : 0.3;
  if (lit) return lit.has(chart.jobs[bar.job].name) || bar === active ? 1 : 0.22;
  return !active || active.job === bar.job ? 1 : 0.35;
}

/** Whether another member stands for its batch. */
const rides = (chart, bar) =>
  bar.batch !== null && chart.bars[chart.batches[bar.batch].bars[0]] !== bar;

const membersOf = (chart, batch) => batch.bars.map((number) => chart.bars[number]);

/** A batch stands out as much as the member that does so most. */
const batchOpacity = (brush, batch) =>
  membersOf(brush.chart, batch).reduce((most, bar) => Math.max(most, opacity(brush, bar)), 0);

/** The outline of where a bar would go. It is red on a machine that cannot run it. */
function paintMove({ context, view, rows, x, move }) {
  const row = rows.find(({ index }) => index === (view.by === "job" ? move.bar.job : move.machine));
  if (!row) return;
  const colour = move.allows(move.machine) ? COLOURS.accent : COLOURS.late;
  const length = Math.max(x(move.start + move.bar.work) - x(move.start), 3);
  const frame = [x(move.start), row.top + INSET, length, BAR];
  box(context, ...frame, `${colour}66`);
  outline(context, frame, colour);
}

function outline(context, frame, colour, width = 2) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.strokeRect(...frame);
}

/** Bars that overlap on an unlimited machine, in a job or in a group of people share its row. */
function laneOf(view, bar, rowTop, lanes) {
  if (lanes === 1) return { top: rowTop + INSET, height: BAR };
  const pitch = (ROW - 2) / lanes;
  return { top: rowTop + 1 + laneIn(view.by, bar) * pitch, height: Math.max(pitch - 1, 1) };
}

function paintSetup(brush, bar, top) {
  const { chart, context } = brush;
  if (rides(chart, bar)) return;
  context.globalAlpha =
    bar.batch === null ? opacity(brush, bar) : batchOpacity(brush, chart.batches[bar.batch]);
  for (const [from, to] of bar.setup_parts)
    brush.span(from, to, top + INSET + 5, BAR - 10, COLOURS.setup);
}

function paintBar(brush, bar, rowTop, lanes) {
  const { context, span, chart, view, x } = brush;
  const job = chart.jobs[bar.job];
  const { top, height } = laneOf(view, bar, rowTop, lanes);
  const colour = bar.stint?.phase === "setup" ? COLOURS.setup : job.colour;
  context.globalAlpha = opacity(brush, bar);
  for (const [index, [from, to]] of bar.parts.entries()) {
    if (index) span(bar.parts[index - 1][1], from, top + height / 2 - 1, 2, job.colour);
    // A gap parts it from the next bar, if it is wide enough to spare a pixel.
    span(from, to, top, height, colour, x(to) - x(from) > 4 ? 1 : 0);
    if (bar.moved_from) span(from, to, top + height, 2.5, COLOURS.accent);
    if (bar.critical && view.critical) span(from, to, top + height - 2, 3, COLOURS.ink);
  }
  const name = view.by === "machine" ? job.name : chart.machines[bar.machine].name;
  const hasRoom = height >= LEAST_LABEL_HEIGHT && x(bar.end) - x(bar.start) > LEAST_LABEL_WIDTH;
  // A person goes from one kind of machine to another, so the number alone would say nothing.
  const choose = (fits) => (bar.stint ? [name].find(fits) : shortened(name, fits));
  if (hasRoom) paintLabel(brush, bar, choose, top + height / 2);
  paintMarks(brush, bar, top);
  paintOutline(brush, bar, top, height);
}

/** A frame for the machine's room, with a layer for each member. */
function paintBatch(brush, batch, top) {
  const { context, span, chart, view, x, width } = brush;
  const members = membersOf(chart, batch);
  const [first] = members;
  const layers = batch.layers.map(([low, high]) => [top + BAR * (1 - high), BAR * (high - low)]);
  const alpha = batchOpacity(brush, batch);
  for (const [index, [from, to]] of first.parts.entries()) {
    context.globalAlpha = alpha;
    if (index) span(first.parts[index - 1][1], from, top + BAR / 2 - 1, 2, COLOURS.muted);
    span(from, to, top, BAR, COLOURS.paper);
    members.forEach((bar, n) => {
      const [y, height] = layers[n];
      context.globalAlpha = Math.max(opacity(brush, bar), alpha * OTHER_MEMBERS);
      // A gap parts it from the layer above, which may have the same colour.
      const gap = height > 3 ? 0.5 : 0;
      span(from, to, y + gap, height - gap, chart.jobs[bar.job].colour);
    });
    context.globalAlpha = alpha;
    const [left, right] = [from, to].map((time) => Math.round(clamp(x(time), -2, width + 2)));
    const frame = [left + 0.5, top - 0.5, Math.max(right - left - 1, 0), BAR + 1];
    outline(context, frame, COLOURS.muted, 1);
    if (members.some((bar) => bar.moved_from)) span(from, to, top + BAR, 2.5, COLOURS.accent);
    if (view.critical && members.some((bar) => bar.critical))
      span(from, to, top + BAR - 2, 3, COLOURS.ink);
  }
  const names = members.map((bar) => chart.jobs[bar.job].name);
  const numbers = names.map((name) => numberIn(name) ?? name);
  const texts = [names.join(", "), numbers.join(" "), count(names.length, "order")].map(
    (who) => `${who} · ${batch.fill}`,
  );
  paintLabel(brush, first, (fits) => [...texts, batch.fill].find(fits), top + BAR / 2);
  members.forEach((bar, n) => {
    paintMarks(brush, bar, top);
    paintOutline(brush, bar, ...layers[n]);
  });
}

function paintMarks({ context, chart, x }, bar, top) {
  const job = chart.jobs[bar.job];
  if (bar.pin) dot(context, x(bar.start) + 4, top + 1, 3.25, COLOURS.ink);
  if (job.late && bar.end + bar.wait >= job.end - NOISE) {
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
}

function paintOutline({ context, chart, view, x, active }, bar, top, height) {
  const frame = [x(bar.start), top, Math.max(x(bar.end) - x(bar.start) - 1, 1), height];
  if (view.isSelected(chart, bar)) outline(context, frame, COLOURS.chosen);
  else if (bar === active) outline(context, frame, COLOURS.ink);
}

/** `choose(fits)` gives the best text that passes that test, if any does. */
function paintLabel({ context, x, width }, bar, choose, middle) {
  const [left, right] = bar.parts
    .map(([from, to]) => [Math.max(x(from), 0), Math.min(x(to), width)])
    .reduce((a, b) => (b[1] - b[0] > a[1] - a[0] + 1 ? b : a));
  const room = right - left - 3;
  if (room < LEAST_LABEL_WIDTH) return;
  const text = choose((text) => context.measureText(text).width <= room);
  if (text) write(context, text, (left + right) / 2, middle + 0.5, "center", COLOURS.ink);
}

const numberIn = (name) => name.match(/\d[\d./-]*$/)?.[0];

/** A name that ends in a number is cut to that, since such names tend to differ only there. */
function shortened(name, fits) {
  if (fits(name)) return name;
  const number = numberIn(name);
  if (number && fits(number)) return number;
  const cut = number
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
