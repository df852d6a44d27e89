// An operation on its way to another time or machine, under the pointer or the keyboard.

import { roundTimes } from "./scales.js";

// Starts fall on round times that are at least this many pixels apart.
const GRAIN = 2;

export class Move {
  #view;
  #grid;

  constructor(chart, view, bar, width) {
    this.#view = view;
    this.#grid = roundTimes(chart, ((view.range[1] - view.range[0]) * GRAIN) / width);
    Object.assign(this, { bar, machine: bar.machine, start: bar.start });
  }

  get changed() {
    return this.machine !== this.bar.machine || this.start !== this.bar.start;
  }

  /** A move to another machine alone asks for no start: it goes there as soon as it fits. */
  get askedStart() {
    return this.start === this.bar.start ? null : this.start;
  }

  allows(machine) {
    return this.bar.options.includes(machine);
  }

  /** A drag that only changes the machine keeps the start, though that is no round time. */
  startNear(time) {
    const { step, origin } = this.#grid;
    const round = origin + Math.round((time - origin) / step) * step;
    if (Math.abs(time - this.bar.start) < 1.5 * step) this.start = this.bar.start;
    else this.#settle(round, 1);
  }

  nudge(direction) {
    const { step, origin } = this.#grid;
    const steps = (this.start - origin) / step + direction * 1e-6;
    this.#settle(origin + (direction > 0 ? Math.ceil(steps) : Math.floor(steps)) * step, direction);
  }

  nextMachine(direction) {
    const beyond = this.bar.options.filter((machine) => (machine - this.machine) * direction > 0);
    if (beyond.length) this.machine = direction > 0 ? Math.min(...beyond) : Math.max(...beyond);
    if (this.askedStart !== null) this.#settle(this.start, 1);
  }

  /** Nothing starts in a break, so the move goes on to the other side of one. */
  #settle(time, direction) {
    const pause = this.#view.breaks[this.machine].find(([from, to]) => from <= time && time < to);
    const clear = pause && (direction > 0 ? pause[1] : pause[0] - this.#grid.step);
    this.start = Number(Math.max(clear ?? time, 0).toFixed(6));
  }
}
