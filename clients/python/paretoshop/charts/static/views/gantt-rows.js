// A chart's bars in rows, by machine, job or person, and the ways to get from one bar to another.

import { heightInBar, laneIn } from "./gantt-paint.js";

// A thin bar can be hit from this many pixels away.
const REACH = 3;

function barRows(chart, by, found) {
  const rows = chart[`${by}s`].map((owner, index) => ({ owner, index, bars: [] }));
  for (const bar of chart.bars) rows[bar[by]].bars.push(bar);
  for (const { bars } of rows) bars.sort((a, b) => a.start - b.start);
  return by === "job" && found ? rows.filter(({ owner }) => found.has(owner.name)) : rows;
}

/** Each `stint` is drawn as a bar of its own, which is a piece of the `whole` one. */
function personRows(chart, skill) {
  const piece = (stint, person) => {
    const [whole, { start, end, lane }] = [chart.bars[stint.bar], stint];
    return { ...whole, whole, stint, person, start, end, lane, parts: [[start, end]] };
  };
  return chart.people
    .map((owner, index) => ({ owner, index }))
    .filter(({ owner }) => !skill || owner.skills.includes(skill))
    .map((row) => ({ ...row, bars: row.owner.stints.map((stint) => piece(stint, row.index)) }));
}

export class GanttRows {
  /** The bar from which the keyboard goes on. */
  cursor = null;
  #chart;
  #by;
  #found;
  #skill;
  #places;

  /** By job, a search leaves only the rows that it finds. By person, a choice of a skill does. */
  constructor(chart, { by, found, skill }) {
    [this.#chart, this.#by, this.#found, this.#skill] = [chart, by, found, skill];
    this.all = by === "person" ? personRows(chart, skill) : barRows(chart, by, found);
    this.#places = new Map(this.all.map(({ index }, place) => [index, place]));
  }

  fits(chart, { by, found, skill }) {
    const sameRows = { job: found === this.#found, person: skill === this.#skill }[by] ?? true;
    return chart === this.#chart && by === this.#by && sameRows;
  }

  /** What stands for one of the chart's bars here: by person, the first stint on it. */
  shown(bar) {
    if (this.#by !== "person" || !bar || bar.stint) return bar;
    const stints = this.all.flatMap(({ bars }) => bars.filter(({ whole }) => whole === bar));
    return stints.sort((a, b) => a.start - b.start)[0] ?? bar;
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
