// A Gantt chart that answers the pointer and the keyboard.
// Its canvas is only as large as what is in view, however many rows scroll under it.

import { surface } from "./canvas.js";
import { describeBar } from "./details.js";
import { el, fill, say, styled } from "./dom.js";
import { paintAxis, paintRows, ROW } from "./gantt-paint.js";
import { clamp, linear, timeTicks } from "./scales.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

// The half row shows that there are more below.
const MOST_ROWS_IN_VIEW = 16.5;
const REACH = 3;
export const ZOOM_STEP = 1.6;

export class Gantt {
  #chart = null;
  #by = null;
  #rows = [];
  #active = null;

  constructor(view) {
    this.view = view;
    this.axis = surface("Time", (context, width, height) => {
      if (this.#chart) paintAxis(context, this.#scene(), width, height);
    });
    this.plot = surface("Operations", (context, width, height) => {
      if (this.#chart) this.#paint(context, width, height);
    });
    this.names = el("ul.row-names");
    this.window = el("div.gantt-window", this.names, this.plot.element);
    this.sheet = el("div", this.window);
    this.scroller = el(
      "div.gantt-rows",
      {
        tabindex: 0,
        role: "application",
        "aria-label":
          "Gantt chart. The arrow keys move between operations; plus, minus and 0 zoom.",
        onscroll: this.plot.redraw,
        onkeydown: (event) => this.#onKey(event),
        onblur: () => this.#activate(null),
      },
      this.sheet,
    );
    this.spoken = el("p.unseen", { "aria-live": "polite" });
    this.element = el(
      "div.gantt",
      el("div.gantt-axis", this.axis.element),
      this.scroller,
      this.spoken,
    );
    this.#followPointer(this.plot.canvas);
  }

  show(chart) {
    if (chart !== this.#chart || this.view.by !== this.#by) this.#layOut(chart, this.view.by);
    this.axis.redraw();
    this.plot.redraw();
  }

  #layOut(chart, by) {
    [this.#chart, this.#by, this.#active] = [chart, by, null];
    this.#rows = chart[`${by}s`].map((owner, index) => ({ owner, index, bars: [] }));
    for (const bar of chart.bars) this.#rows[bar[by]].bars.push(bar);
    for (const { bars } of this.#rows) bars.sort((a, b) => a.start - b.start);
    const height = `${Math.min(this.#rows.length, MOST_ROWS_IN_VIEW) * ROW}px`;
    styled(this.scroller, { height });
    styled(this.window, { height });
    styled(this.sheet, { height: `${this.#rows.length * ROW}px` });
    const longest = this.#rows.reduce((most, { owner }) => Math.max(most, owner.name.length), 0);
    this.element.style.setProperty("--names", `${clamp(longest + 3, 6, 22)}ch`);
    this.element.classList.toggle("dated", Boolean(chart.start));
  }

  get #x() {
    return linear(this.view.range, [0, this.plot.element.clientWidth]);
  }

  #scene() {
    const ticks = timeTicks(this.#chart, this.view.range, this.plot.element.clientWidth);
    return { chart: this.#chart, view: this.view, x: this.#x, ticks, active: this.#active };
  }

  #paint(context, width, height) {
    const { scrollTop } = this.scroller;
    const first = Math.floor(scrollTop / ROW);
    const rows = this.#rows
      .slice(first, first + Math.ceil(MOST_ROWS_IN_VIEW) + 1)
      .map((row) => ({ ...row, top: row.index * ROW - scrollTop }));
    paintRows(context, { ...this.#scene(), rows }, width, height);
    const names = rows.map(({ owner }) =>
      el(owner.late ? "li.late" : "li", { title: owner.name }, owner.name),
    );
    styled(fill(this.names, names), { marginTop: `${first * ROW - scrollTop}px` });
    [this.element.dataset.from, this.element.dataset.to] = this.view.range;
  }

  #activate(bar, point) {
    if (bar !== this.#active) this.plot.redraw();
    this.#active = bar;
    if (bar) showTooltip(point, ...describeBar(this.#chart, bar));
    else hideTooltip();
  }

  #barAt({ offsetX, offsetY }) {
    const bars = this.#rows[Math.floor((offsetY + this.scroller.scrollTop) / ROW)]?.bars ?? [];
    const x = this.#x;
    const near = (start, end, reach) => x(start) - reach <= offsetX && offsetX <= x(end) + reach;
    const inSetup = (bar) =>
      this.#by === "machine" && bar.setup_parts.some((part) => near(...part, 0));
    return (
      bars.find((bar) => near(bar.start, bar.end, 0)) ??
      bars.find((bar) => near(bar.start, bar.end, REACH) || inSetup(bar)) ??
      null
    );
  }

  #followPointer(canvas) {
    let grabbed = null;
    canvas.onpointerdown = (event) => {
      grabbed = this.#x.invert(event.offsetX);
      canvas.setPointerCapture(event.pointerId);
      this.#activate(this.#barAt(event), event);
    };
    canvas.onpointermove = (event) => {
      const panning = event.buttons && grabbed !== null && this.view.zoomed;
      if (panning) this.view.pan(grabbed - this.#x.invert(event.offsetX));
      this.#activate(panning ? null : this.#barAt(event), event);
    };
    canvas.onlostpointercapture = () => {
      grabbed = null;
    };
    // A finger leaves as soon as it lifts, and its details should stay.
    canvas.onpointerleave = (event) => event.pointerType === "touch" || this.#activate(null);
    canvas.onpointercancel = () => this.#activate(null);
    canvas.ondblclick = (event) => this.view.zoom(ZOOM_STEP ** 2, this.#x.invert(event.offsetX));
    canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
  }

  /** A plain wheel still scrolls the page. A pinch arrives as a wheel with Ctrl. */
  #onWheel(event) {
    const x = this.#x;
    if (event.ctrlKey || event.metaKey) {
      this.view.zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 100), x.invert(event.offsetX));
    } else if (this.view.zoomed && Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      this.view.pan(x.invert(event.deltaX) - x.invert(0));
    } else {
      return;
    }
    event.preventDefault();
  }

  #onKey(event) {
    const zoomIn = () => this.view.zoom(ZOOM_STEP, this.#active?.start);
    const action = {
      "+": zoomIn,
      "=": zoomIn,
      "-": () => this.view.zoom(1 / ZOOM_STEP),
      0: () => this.view.change({ zoomed: null }),
      ArrowRight: () => this.#moveTo(this.#along(1)),
      ArrowLeft: () => this.#moveTo(this.#along(-1)),
      ArrowDown: () => this.#moveTo(this.#across(1)),
      ArrowUp: () => this.#moveTo(this.#across(-1)),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  #along(step) {
    if (!this.#active) return this.#rows.find(({ bars }) => bars.length).bars[0];
    const { bars } = this.#rows[this.#active[this.#by]];
    return bars[bars.indexOf(this.#active) + step] ?? this.#active;
  }

  /** The bar nearest in time, in the next row that has any. */
  #across(step) {
    if (!this.#active) return this.#along(0);
    const away = (bar) => Math.abs(bar.start - this.#active.start);
    for (let row = this.#active[this.#by] + step; this.#rows[row]; row += step) {
      const { bars } = this.#rows[row];
      if (bars.length) return bars.reduce((a, b) => (away(b) < away(a) ? b : a));
    }
    return this.#active;
  }

  #moveTo(bar) {
    const { scroller } = this;
    const top = bar[this.#by] * ROW;
    scroller.scrollTop = clamp(scroller.scrollTop, top + ROW - scroller.clientHeight, top);
    this.view.reveal(bar.start);
    const frame = this.plot.element.getBoundingClientRect();
    const clientY = frame.top + top - scroller.scrollTop + ROW / 2;
    this.#activate(bar, { clientX: frame.left + this.#x(bar.start), clientY });
    const [title, rows] = describeBar(this.#chart, bar);
    say(this.spoken, [title, ...rows.map((row) => row.join(" "))].join("; "));
  }
}
