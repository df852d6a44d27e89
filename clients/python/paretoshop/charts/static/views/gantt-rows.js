// A chart's bars in rows, by machine or by job, and the ways to get from one bar to another.

import { heightInBar, laneIn } from "./gantt-paint.js";

// A thin bar can be hit from this many pixels away.
const REACH = 3;

export class GanttRows {
  /** The bar from which the keyboard goes on. */
  cursor = null;
  #chart;
  #by;
  #found;
  #places;

  /** By job, a search leaves only the rows that it finds. */
  constructor(chart, { by, found }) {
    [this.#chart, this.#by, this.#found] = [chart, by, found];
    const rows = chart[`${by}s`].map((owner, index) => ({ owner, index, bars: [] }));
    for (const bar of chart.bars) rows[bar[by]].bars.push(bar);
    for (const { bars } of rows) bars.sort((a, b) => a.start - b.start);
    this.all = by === "job" && found ? rows.filter(({ owner }) => found.has(owner.name)) : rows;
    this.#places = new Map(this.all.map(({ index }, place) => [index, place]));
  }

  fits(chart, { by, found }) {
    return chart === this.#chart && by === this.#by && (by !== "job" || found === this.#found);
  }

  placeOf(bar) {
    return this.#places.get(bar[this.#by]) ?? -1;
  }

  /** `depth` counts rows from the top. Its fraction tells lanes apart, and the layers of a batch. */
  barAt(depth, pixel, x) {
    const { bars = [], owner } = this.all[Math.floor(depth)] ?? {};
    const lane = Math.floor((depth % 1) * (owner?.lanes ?? 1));
    const near = (start, end, reach) => x(start) - reach <= pixel && pixel <= x(end) + reach;
    const inSetup = (bar) =>
      this.#by === "machine" && bar.setup_parts.some((part) => near(...part, 0));
    const found =
      bars.find((bar) => laneIn(this.#by, bar) === lane && near(bar.start, bar.end, 0)) ??
      bars.find((bar) => near(bar.start, bar.end, 0)) ??
      bars.find((bar) => near(bar.start, bar.end, REACH) || inSetup(bar));
    const batch = this.#by === "machine" && this.#chart.batches[found?.batch];
    if (!batch) return found ?? null;
    const height = heightInBar(depth % 1);
    return this.#chart.bars[batch.bars.at(batch.layers.findIndex(([, top]) => height <= top))];
  }

  along(bar, step) {
    const bars = bar && this.all[this.placeOf(bar)]?.bars;
    if (!bars) return this.all.find((row) => row.bars.length)?.bars[0];
    return bars[bars.indexOf(bar) + step] ?? bar;
  }

  /** The bar nearest in time, in the next row that has any. */
  across(bar, step) {
    if (!bar) return this.along(null);
    const away = (other) => Math.abs(other.start - bar.start);
    for (let place = this.placeOf(bar) + step; this.all[place]; place += step) {
      const { bars } = this.all[place];
      if (bars.length) return bars.reduce((a, b) => (away(b) < away(a) ? b : a));
    }
    return bar;
  }
}
