// How Gantt charts are looked at. Two that are compared share one view, and so one time axis.

import { clamp, extent } from "./scales.js";

const DEEPEST_ZOOM = 10_000;
// A due date further off than this many makespans would squeeze the bars for no gain.
const DUE_DATE_REACH = 1.25;

export class GanttView {
  by = "machine";
  /** By person, only those with this skill are shown, unless it is empty. */
  skill = "";
  critical = false;
  /** The times that all the charts in view span. */
  whole = [0, 1];
  /** The times zoomed in on, or null. It outlives a change of solution. */
  zoomed = null;
  /** Each machine's breaks. A chart lists them only up to its own end, so these are the longest's. */
  breaks = [];
  /** The names of the jobs that a search has found, or null without a search. */
  found = null;
  /** The names of the selected `job` and maybe `operation`. With `isQuiet`, only the bar is marked. */
  selected = null;
  /** The names of the selected job, its parts and its assemblies. */
  family = null;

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

  /** Selects a bar and its job, or with null nothing. */
  select(chart, bar) {
    this.change({ selected: bar && { job: chart.jobs[bar.job].name, operation: bar.name } });
  }

  get order() {
    return this.selected && !this.selected.isQuiet ? this.selected.job : null;
  }

  isSelected(chart, bar) {
    const { job, operation } = this.selected ?? {};
    return Boolean(bar) && bar.name === operation && chart.jobs[bar.job].name === job;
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
    this.show(around - ((around - from) / (to - from)) * length, length);
  }

  pan(time) {
    const [from, to] = this.range;
    this.show(from + time, to - from);
  }

  reveal(time) {
    const [from, to] = this.range;
    if (time < from || time > to) this.pan(time - (from + to) / 2);
  }

  /** Shows all these times, and zooms out only if it must. A share at the right is `covered`. */
  include(times, covered) {
    const [[from, to], [first, last]] = [this.range, extent(times)];
    const length = Math.max(((last - first) * 1.1) / (1 - covered), to - from);
    if (first < from || last > to - (to - from) * covered) this.show(first - length * 0.04, length);
  }

  show(from, length) {
    const [first, last] = this.whole;
    const start = clamp(from, first, last - length);
    this.change({ zoomed: length < (last - first) * 0.999 ? [start, start + length] : null });
  }
}
