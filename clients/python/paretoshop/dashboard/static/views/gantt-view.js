// How Gantt charts are looked at. Two that are compared share one view, and so one time axis.

import { clamp, extent } from "./scales.js";

const DEEPEST_ZOOM = 10_000;
// A due date further off than this many makespans would squeeze the bars for no gain.
const DUE_DATE_REACH = 1.25;

export class GanttView {
  by = "machine";
  critical = false;
  /** The times that all the charts in view span. */
  whole = [0, 1];
  /** The times zoomed in on, or null. It outlives a change of solution. */
  zoomed = null;
  /** Each machine's breaks. A chart lists them only up to its own end, so these are the longest's. */
  breaks = [];

  constructor(onChange) {
    this.onChange = onChange;
  }

  get range() {
    return this.zoomed ?? this.whole;
  }

  change(fields) {
    Object.assign(this, fields);
    this.onChange();
  }

  cover(charts) {
    const longest = charts.reduce((a, b) => (b.span[1] > a.span[1] ? b : a));
    const end = longest.span[1];
    this.breaks = longest.machines.map(({ breaks }) => breaks);
    const dues = this.by === "job" ? charts.flatMap(({ jobs }) => jobs.map(({ due }) => due)) : [];
    const [, last] = extent([end, ...dues.filter((due) => due <= end * DUE_DATE_REACH)]);
    this.whole = [0, last * 1.015];
  }

  /** Magnifies by a factor, keeping one time where it is. */
  zoom(factor, around = (this.range[0] + this.range[1]) / 2) {
    const [from, to] = this.range;
    const length = Math.max((to - from) / factor, (this.whole[1] - this.whole[0]) / DEEPEST_ZOOM);
    this.#show(around - ((around - from) / (to - from)) * length, length);
  }

  pan(time) {
    const [from, to] = this.range;
    this.#show(from + time, to - from);
  }

  reveal(time) {
    const [from, to] = this.range;
    if (time < from || time > to) this.pan(time - (from + to) / 2);
  }

  #show(from, length) {
    const [first, last] = this.whole;
    const start = clamp(from, first, last - length);
    this.change({ zoomed: length < (last - first) * 0.999 ? [start, start + length] : null });
  }
}
