// A Gantt chart that answers the pointer and the keyboard.
// Its canvas is only as large as what is in view, however many rows scroll under it.

import { surface } from "./canvas.js";
import { describeBar, describeMove } from "./details.js";
import { el, fill, say, styled } from "./dom.js";
import { Move } from "./gantt-move.js";
import { paintAxis, paintRows, ROW } from "./gantt-paint.js";
import { printedPages } from "./gantt-print.js";
import { GanttRows } from "./gantt-rows.js";
import { clamp, linear, timeTicks } from "./scales.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

const LEAST_ROWS_IN_VIEW = 12;
// The part of the window's height that the chart leaves to its tools and its axis.
const HEADROOM = 190;
// A pointer that strays by fewer pixels has clicked, and not dragged.
const SLIP = 4;
export const ZOOM_STEP = 1.6;

const KEYS = "Gantt chart. The arrow keys move between operations, and Enter selects one.";
const EDIT_KEYS = "M picks it up to move it, and P pins it.";

// The screen has only the rows in view. Paper gets them all, for as long as it needs them.
const printed = () => document.querySelectorAll(".gantt-printed");
addEventListener("beforeprint", () => printed().forEach((part) => part.onprint()));
addEventListener("afterprint", () => printed().forEach((part) => fill(part)));

const titleOf = ({ name, skills }) => (skills ? `${name}: ${skills.join(", ")}` : name);

export class Gantt {
  #chart = null;
  #rows = null;
  /** The bar under the pointer or the keyboard. */
  #active = null;
  #move = null;

  /** `edit({ job, operation, ... })`, if given, is called when the user moves or pins a bar. */
  constructor(view, edit) {
    Object.assign(this, { view, edit });
    this.axis = surface("Time", (context, width, height) => {
      if (this.#chart) paintAxis(context, this.#scene(width), width, height);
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
        "aria-label": [KEYS, edit && EDIT_KEYS, "Plus, minus and 0 zoom."].join(" "),
        onscroll: this.plot.redraw,
        onkeydown: (event) => this.#onKey(event),
        onblur: () => this.#putDown(),
      },
      this.sheet,
    );
    this.spoken = el("p.unseen", { "aria-live": "polite" });
    this.printed = el("div.gantt-printed", { onprint: () => this.#paintForPaper() });
    this.element = el(
      "div.gantt",
      el("div.gantt-axis", this.axis.element),
      this.scroller,
      this.spoken,
      this.printed,
    );
    this.#followPointer(this.plot.canvas);
  }

  show(chart) {
    if (!this.#rows?.fits(chart, this.view)) this.#layOut(chart);
    this.axis.redraw();
    this.plot.redraw();
  }

  /** Where the rows are scrolled to, and whether the keyboard is on them. */
  get position() {
    return { top: this.scroller.scrollTop, focused: this.scroller === document.activeElement };
  }

  set position({ top, focused }) {
    this.scroller.scrollTop = top;
    const selected = this.#chart.bars.find((bar) => this.view.isSelected(this.#chart, bar));
    this.#rows.cursor = this.#rows.shown(selected);
    if (focused) this.scroller.focus({ preventScroll: true });
  }

  /** Scrolls to a bar, and puts the keyboard on it. */
  reveal(wanted) {
    const bar = this.#rows.shown(wanted);
    const top = this.#rows.placeOf(bar) * ROW;
    if (top >= 0) this.#scrollTo(top);
    this.view.reveal(bar.start);
    this.#rows.cursor = top >= 0 ? bar : null;
  }

  #layOut(chart) {
    [this.#chart, this.#active, this.#move] = [chart, null, null];
    this.#rows = new GanttRows(chart, this.view);
    const { all } = this.#rows;
    // The half row shows that there are more below.
    const room = Math.max(Math.floor((innerHeight - HEADROOM) / ROW), LEAST_ROWS_IN_VIEW) + 0.5;
    const height = `${(all.length > room + 1 ? room : Math.max(all.length, 1)) * ROW}px`;
    styled(this.scroller, { height });
    styled(this.window, { height });
    styled(this.sheet, { height: `${all.length * ROW}px` });
    const longest = all.reduce((most, { owner }) => Math.max(most, owner.name.length), 0);
    this.element.style.setProperty("--names", `${clamp(longest + 4, 6, 22)}ch`);
    this.element.classList.toggle("dated", Boolean(chart.start));
  }

  get #x() {
    return linear(this.view.range, [0, this.plot.element.clientWidth]);
  }

  #scene(width) {
    const [chart, { view }] = [this.#chart, this];
    const ticks = timeTicks(chart, view.range, width);
    return { chart, view, x: this.#x, ticks, active: this.#active, move: this.#move };
  }

  #paint(context, width, height) {
    const { scrollTop } = this.scroller;
    const first = Math.floor(scrollTop / ROW);
    const rows = this.#rows.all
      .slice(first, first + Math.ceil(height / ROW) + 1)
      .map((row, place) => ({ ...row, top: (first + place) * ROW - scrollTop }));
    paintRows(context, { ...this.#scene(width), rows }, width, height);
    const names = rows.map(({ owner }) =>
      el(owner.late ? "li.late" : "li", { title: titleOf(owner) }, owner.name),
    );
    styled(fill(this.names, names), { marginTop: `${first * ROW - scrollTop}px` });
    [this.element.dataset.from, this.element.dataset.to] = this.view.range;
  }

  #paintForPaper() {
    if (this.element.checkVisibility() && this.#chart)
      fill(this.printed, printedPages(this.#chart, this.view, this.#rows.all));
  }

  #activate(bar, point) {
    if (bar !== this.#active) this.plot.redraw();
    this.#active = bar;
    this.plot.canvas.classList.toggle("movable", this.#mayEdit(bar));
    if (bar) showTooltip(point, ...describeBar(this.#chart, bar));
    else hideTooltip();
  }

  /** The plan chooses the people, so a stint cannot be moved. */
  #mayEdit(bar) {
    return Boolean(this.edit && bar && !bar.stint);
  }

  #depthOf({ offsetY }) {
    return (offsetY + this.scroller.scrollTop) / ROW;
  }

  #barAt(event) {
    return this.#rows.barAt(this.#depthOf(event), event.offsetX, this.#x);
  }

  #pickUp(bar) {
    this.#move = new Move(this.#chart, this.view, bar, this.plot.element.clientWidth);
    this.#active = bar;
  }

  #showMove(point) {
    showTooltip(point, ...describeMove(this.#chart, this.#move));
    this.plot.redraw();
  }

  #putDown() {
    this.#move = null;
    this.#activate(null);
    this.plot.redraw();
  }

  #drop() {
    const { bar, machine, askedStart: start, changed } = this.#move;
    this.#putDown();
    if (changed) this.#request(bar, { machine: this.#chart.machines[machine].name, start });
  }

  #request(bar, edit) {
    const names = { job: this.#chart.jobs[bar.job].name, operation: bar.name };
    // The order's panel would be in the way of the next drag.
    const isQuiet = !this.view.selected || this.view.selected.isQuiet;
    this.view.change({ selected: { ...names, isQuiet } });
    this.edit({ ...names, ...edit });
  }

  #followPointer(canvas) {
    let press = null;
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      const [bar, time] = [this.#barAt(event), this.#x.invert(event.offsetX)];
      press = { bar, time, x: event.clientX, y: event.clientY, dragged: false };
      canvas.setPointerCapture(event.pointerId);
      this.#activate(bar, event);
    };
    canvas.onpointermove = (event) => {
      if (!press) return this.#move || this.#activate(this.#barAt(event), event);
      if (!press.dragged) {
        if (Math.hypot(event.clientX - press.x, event.clientY - press.y) < SLIP) return;
        press.dragged = true;
        // A finger pans, unless it is on the bar that it has selected.
        const meant = event.pointerType !== "touch" || this.view.isSelected(this.#chart, press.bar);
        if (this.#mayEdit(press.bar) && meant) this.#pickUp(press.bar);
        else this.#activate(null);
      }
      const shift = this.#x.invert(event.offsetX) - press.time;
      if (this.#move) this.#dragTo(event, press.bar.start + shift);
      else if (this.view.zoomed) this.view.pan(-shift);
    };
    canvas.onpointerup = () => {
      if (press && !press.dragged) this.view.select(this.#chart, press.bar);
      else if (press && this.#move) this.#drop();
    };
    canvas.onlostpointercapture = () => {
      press = null;
    };
    // A finger leaves as soon as it lifts, and its details should stay.
    canvas.onpointerleave = (event) =>
      event.pointerType === "touch" || this.#move || this.#activate(null);
    canvas.onpointercancel = () => this.#putDown();
    canvas.ondblclick = (event) => this.view.zoom(ZOOM_STEP ** 2, this.#x.invert(event.offsetX));
    canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
  }

  #dragTo(event, time) {
    const place = clamp(Math.floor(this.#depthOf(event)), 0, this.#rows.all.length - 1);
    if (this.view.by === "machine") this.#move.machine = this.#rows.all[place].index;
    this.#scrollTo(place * ROW);
    this.#move.startNear(time);
    this.#showMove(event);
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
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const action = (this.#move ? this.#movingKeys() : this.#walkingKeys())[key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  #walkingKeys() {
    const [rows, bar] = [this.#rows, this.#active ?? this.#rows.cursor];
    const zoomIn = () => this.view.zoom(ZOOM_STEP, bar?.start);
    const editable = this.#mayEdit(bar);
    return {
      "+": zoomIn,
      "=": zoomIn,
      "-": () => this.view.zoom(1 / ZOOM_STEP),
      0: () => this.view.change({ zoomed: null }),
      ArrowRight: () => this.#walkTo(rows.along(bar, 1)),
      ArrowLeft: () => this.#walkTo(rows.along(bar, -1)),
      ArrowDown: () => this.#walkTo(rows.across(bar, 1)),
      ArrowUp: () => this.#walkTo(rows.across(bar, -1)),
      Enter: bar && (() => this.view.select(this.#chart, bar)),
      m: editable && (() => this.#steer(() => this.#pickUp(bar))),
      p: editable && (() => this.#request(bar, { unpin: Boolean(bar.pin) })),
    };
  }

  #movingKeys() {
    const move = this.#move;
    return {
      ArrowRight: () => this.#steer(() => move.nudge(1)),
      ArrowLeft: () => this.#steer(() => move.nudge(-1)),
      ArrowDown: () => this.#steer(() => move.nextMachine(1)),
      ArrowUp: () => this.#steer(() => move.nextMachine(-1)),
      Enter: () => this.#drop(),
      Escape: () => this.#putDown(),
    };
  }

  #walkTo(bar) {
    if (!bar) return;
    this.reveal(bar);
    this.#activate(bar, this.#pointOf(bar));
    this.#speak(describeBar(this.#chart, bar));
  }

  #steer(change) {
    change();
    const { bar, machine, start } = this.#move;
    const moved = { ...bar, machine, start };
    this.#scrollTo(this.#rows.placeOf(moved) * ROW);
    this.view.reveal(start);
    this.#showMove(this.#pointOf(moved));
    this.#speak(describeMove(this.#chart, this.#move));
  }

  #scrollTo(top) {
    const { scroller } = this;
    scroller.scrollTop = clamp(scroller.scrollTop, top + ROW - scroller.clientHeight, top);
  }

  #pointOf(bar) {
    const frame = this.plot.element.getBoundingClientRect();
    const top = this.#rows.placeOf(bar) * ROW - this.scroller.scrollTop;
    return { clientX: frame.left + this.#x(bar.start), clientY: frame.top + top + ROW / 2 };
  }

  #speak([title, rows]) {
    say(this.spoken, [title, ...rows.map((row) => row.join(" "))].join("; "));
  }
}
