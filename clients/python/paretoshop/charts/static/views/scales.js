// From values to pixels and colours, and the ticks of an axis.

import { dateOf, dateParts, figure, SECONDS_PER_UNIT } from "./format.js";

// The width of a digit, in pixels.
const LETTER = 7;
const HOUR = 3600;
const DAY = 24 * HOUR;
const DATE_STEPS = [1, 5, 15, 60, 300, 900, 1800, ...[1, 2, 3, 6, 12, 24, 48].map((n) => n * HOUR)];

// Viridis, less its palest end: ordered by lightness, so it reads with any colour blindness.
export const RAMP = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#d8e219"];

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export function linear([low, high], [from, to]) {
  const slope = (to - from) / (high - low);
  const scale = (value) => (high === low ? (from + to) / 2 : from + (value - low) * slope);
  scale.invert = (pixel) => low + (pixel - from) / slope;
  return scale;
}

export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

export function ramp(share) {
  const position = clamp(share, 0, 1) * (RAMP.length - 1);
  const index = Math.min(Math.floor(position), RAMP.length - 2);
  const channel = (at) => {
    const [a, b] = [index, index + 1].map((i) => Number.parseInt(RAMP[i].slice(at, at + 2), 16));
    return Math.round(a + (b - a) * (position - index));
  };
  return `rgb(${channel(1)} ${channel(3)} ${channel(5)})`;
}

/** The least of 1, 2 or 5 times a power of ten that is at least `least`. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((n) => n * power).find((step) => step >= least * 0.999);
}

function multiples([low, high], step, origin = 0) {
  const values = [];
  for (let n = Math.ceil((low - origin) / step); origin + n * step <= high; n++) {
    values.push(origin + n * step);
  }
  return values;
}

export function numberTicks(range, most) {
  const values = multiples(range, roundStep((range[1] - range[0]) / Math.max(most, 2)));
  return values.map((value) => ({ value, text: figure(value) }));
}

/** The range and ticks of an axis for an objective, with a margin so that no mark is cut off. */
export function objectiveAxis([low, high], most) {
  if (low === high)
    return { range: [low - 1, high + 1], ticks: [{ value: low, text: figure(low) }] };
  const margin = (high - low) * 0.07;
  const range = [low - margin, high + margin];
  const whole = Number.isInteger(low) && Number.isInteger(high);
  const ticks = numberTicks(range, most).filter(({ value }) => value >= 0 && !(whole && value % 1));
  return { range, ticks };
}

/** How many labels fit side by side. One at an edge is pushed in, so each has room to spare. */
export function labelsAcross([low, high], width) {
  const decimals = clamp(1 - Math.floor(Math.log10(high - low || 1)), 0, 6);
  const letters = figure(Math.ceil(high)).length + (decimals && decimals + 1);
  return width / Math.max(letters * LETTER * 1.5 + 8, 64);
}

/** The round times of a chart that are at least `least` apart: every `step` from `origin`. */
export function roundTimes(chart, least) {
  if (!chart.start) return { step: roundStep(least), origin: 0 };
  const unit = SECONDS_PER_UNIT[chart.unit];
  const weeks = Math.ceil((least * unit) / 7 / DAY) * 7 * DAY;
  const seconds = DATE_STEPS.find((step) => step >= least * unit) ?? weeks;
  const midnight = -((dateOf(chart, 0).getTime() / 1000) % DAY) / unit;
  return { step: seconds / unit, origin: midnight, seconds };
}

/** Ticks at round dates if the chart has dates. The first of each day names the day. */
export function timeTicks(chart, range, width) {
  if (!chart.start) return numberTicks(range, labelsAcross(range, width));
  const least = (range[1] - range[0]) / Math.max(width / 84, 2);
  const { step, origin, seconds } = roundTimes(chart, least);
  let previous;
  return multiples(range, step, origin).map((value) => {
    const { day, time } = dateParts(dateOf(chart, value));
    const newDay = day !== previous;
    previous = day;
    return seconds >= DAY ? { value, text: day } : { value, text: time, above: newDay && day };
  });
}
