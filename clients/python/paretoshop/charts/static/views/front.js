// What the views share: the front, which the run changes, and the choices, which only the user does.

import { extent, linear, ramp } from "./scales.js";

/** The objective that a replan trades against lateness, which comes first among its objectives. */
export const stabilityIn = (objectives) =>
  ["reshuffled_operations", "moved_operations"].find((name) => objectives.includes(name));

export class Front extends EventTarget {
  solutions = [];
  /** For each objective, its least and greatest value on the front. */
  extents = {};
  /** For each objective, the least and greatest value to show. */
  ranges = {};
  chosen = null;
  /** Whether the run's suggestions may still replace `chosen`. */
  followsRun = true;
  /** The solution that stays in view while others are compared with it. */
  held = null;
  hovered = null;
  axesSettled = false;
  /** The solutions that have names, as `{ id, name, is_chosen, figures }`. */
  offers = [];

  constructor(objectives, measures) {
    super();
    Object.assign(this, { objectives, measures });
    this.axes = axesFor(objectives);
    this.clearRanges();
  }

  /** Sets some fields, and tells the views. */
  change(fields = {}) {
    Object.assign(this, fields);
    this.dispatchEvent(new Event("change"));
  }

  /** Chooses a solution for good: no later suggestion replaces it. */
  choose(id) {
    this.change({ chosen: id, followsRun: false });
  }

  onChange(listener) {
    this.addEventListener("change", listener);
  }

  label(name) {
    return this.measures.label(name);
  }

  replace(exact) {
    const solutions = exact.map(({ id, objectives }) => ({
      id,
      objectives: this.measures.shown(objectives),
    }));
    for (const name of this.objectives) {
      this.extents[name] = extent(solutions.map((solution) => solution.objectives[name]));
    }
    if (!this.axesSettled && solutions.length > 2) this.#settleAxes();
    this.change({ solutions });
  }

  /** An objective in which all solutions are equal would waste an axis. */
  #settleAxes() {
    const varies = (name) => this.extents[name][0] < this.extents[name][1];
    this.axes = axesFor(this.objectives, this.objectives.filter(varies));
    this.axesSettled = true;
  }

  clearRanges() {
    for (const name of this.objectives) this.ranges[name] = [-Infinity, Infinity];
    this.change();
  }

  get filtered() {
    return Object.values(this.ranges).flat().some(Number.isFinite);
  }

  find(id) {
    return this.solutions.find((solution) => solution.id === id);
  }

  passes(solution) {
    return this.objectives.every((name) => {
      const [low, high] = this.ranges[name];
      return low <= solution.objectives[name] && solution.objectives[name] <= high;
    });
  }

  colourOf(solution) {
    const name = this.axes.colour ?? this.objectives[0];
    return ramp(linear(this.extents[name], [0, 1])(solution.objectives[name]));
  }
}

/** First against last: the makespan tends to rise with the critical workload, not trade with it. */
function axesFor(objectives, preferred = objectives) {
  const stability = stabilityIn(objectives);
  const [first, second] = stability ? [stability, objectives[0]] : [preferred[0], preferred.at(-1)];
  const [x, y = x, colour] = new Set([first, second, ...preferred, ...objectives]);
  return { x, y, colour };
}
