// The chosen solution's schedule, alone or beside one that is held for comparison.

import { legendEntries } from "./details.js";
import { button, card, el, fill, oncePerFrame } from "./dom.js";
import { Finder } from "./find.js";
import { SECONDS_PER_UNIT } from "./format.js";
import { ZOOM_STEP } from "./gantt.js";
import { GanttView } from "./gantt-view.js";
import { familyOf, OrderPanel } from "./order.js";
import { alerts } from "./plan-notes.js";
import { SolutionPanel } from "./solution.js";

const DAY = 86_400;
// In pixels, as in plan.css: a narrow window, and the selected order's panel in a wide one.
const NARROW = 680;
const PANEL_WIDTH = 420;
const PLANNERS_WORDS = { solution: "Plan", job: "order" };
const SOLVERS_WORDS = { solution: "Solution", job: "job" };
const EDIT_HINT =
  "Drag an operation to move it, and the background to pan. " +
  "With the keyboard: arrows to walk, M to pick up, Enter to put down, P to pin.";

export class Schedule {
  #hasOpened = false;
  #alerted = null;

  constructor(front, source, outline) {
    const render = oncePerFrame(() => this.#render());
    const view = new GanttView(render);
    Object.assign(this, { front, view, outline });
    this.words = outline.planning ? PLANNERS_WORDS : SOLVERS_WORDS;
    const shared = { ...source, view, front, words: this.words };
    this.held = new SolutionPanel("held", { ...shared, edit: null, onLoad: render });
    this.chosen = new SolutionPanel("chosen", { ...shared, onLoad: render });
    const onOrder = (name) => this.showOrder(name);
    this.finder = new Finder(view, onOrder);
    this.order = new OrderPanel(view, source, { onOrder, onBar: (bar) => this.#showBar(bar) });
    /** Resolves when a chart is first on show. */
    this.ready = new Promise((resolve) => {
      this.onReady = resolve;
    });
    /** What nobody may miss of the chosen solution. It stands above every tab. */
    this.alerts = el("div.alerts");
    this.legend = el("ul.legend");
    this.panels = el("div.panels", this.held.element, this.chosen.element);
    this.hint = el("p.hint", EDIT_HINT);
    const foot = el("footer", this.legend, source.edit && this.hint);
    const body = [this.panels, foot, this.order.element];
    this.element = card("schedule", "Schedule", this.#tools(), body);
    this.element.onkeydown = (event) => {
      if (event.key === "Escape" && !event.defaultPrevented) view.change({ selected: null });
    };
    this.finder.input.addEventListener("input", () => this.#comeIntoView());
    front.onChange(render);
  }

  /** Selects an order, and brings it into view with its parts and its assembly. */
  showOrder(name) {
    const { chart, gantt } = this.chosen;
    const family = chart && familyOf(chart, name);
    if (!family) return;
    const bars = chart.bars.filter((bar) => family.has(chart.jobs[bar.job].name));
    this.view.change({ selected: { job: name } });
    const times = bars.flatMap(({ start, end }) => [start, end]);
    this.view.include(times, innerWidth < NARROW ? 0 : PANEL_WIDTH / innerWidth);
    gantt.reveal(bars.find((bar) => chart.jobs[bar.job].name === name));
    this.#comeIntoView();
  }

  showTimes(from, to) {
    this.view.show(from, to - from);
    this.#comeIntoView();
  }

  /** Looks at the same place in the same way as another schedule, which this one replaces. */
  takeOver(other) {
    const { by, skill, critical, zoomed, selected } = other.view;
    this.#hasOpened = true;
    this.finder.input.value = other.finder.input.value;
    this.view.change({ by, skill, critical, zoomed, selected });
  }

  #comeIntoView() {
    this.element.scrollIntoView({ block: innerWidth < NARROW ? "start" : "nearest" });
  }

  #showBar(bar) {
    this.view.select(this.chosen.chart, bar);
    this.chosen.gantt.reveal(bar);
  }

  /** The chart alone. The browser's own command prints the rest of the view too. */
  #print() {
    const { classList } = this.element;
    classList.add("chart-only");
    addEventListener("afterprint", () => classList.remove("chart-only"), { once: true });
    print();
  }

  #days(count) {
    return (count * DAY) / SECONDS_PER_UNIT[this.outline.unit];
  }

  #tools() {
    const { front, view } = this;
    const named = (text, name, onclick) =>
      button(text, onclick, { "aria-label": name, title: name });
    const turn = (sign) => view.pan((sign * (view.range[1] - view.range[0])) / 2);
    const span = (days) => view.show(view.zoomed?.[0] ?? this.outline.now, this.#days(days));
    const controls = {
      machine: button("By machine", () => view.change({ by: "machine" })),
      job: button(`By ${this.words.job}`, () => view.change({ by: "job" })),
      ...(this.outline.people.length && {
        person: button("By person", () => view.change({ by: "person" })),
      }),
      critical: button("Critical path", () => view.change({ critical: !view.critical })),
      earlier: named("‹", "Earlier", () => turn(-1)),
      later: named("›", "Later", () => turn(1)),
      out: named("−", "Zoom out", () => view.zoom(1 / ZOOM_STEP)),
      in: named("+", "Zoom in", () => view.zoom(ZOOM_STEP)),
      day: button("Day", () => span(1), { hidden: !this.outline.start }),
      week: button("Week", () => span(7), { hidden: !this.outline.start }),
      fit: button("Fit", () => view.change({ zoomed: null })),
      compare: button("Compare", () =>
        front.change({ held: front.held === null ? front.chosen : null }),
      ),
      print: button("Print", () => this.#print(), { title: "The whole chart, at this scale" }),
    };
    this.controls = controls;
    this.skills = el("select", {
      "aria-label": "Skill",
      hidden: true,
      onchange: ({ target }) => view.change({ skill: target.value }),
    });
    const group = (...names) =>
      el(
        "div.segments",
        names.map((name) => controls[name]),
      );
    return [
      this.finder.element,
      group("machine", "job", "person"),
      this.skills,
      controls.critical,
      group("earlier", "later"),
      group("out", "in", "day", "week", "fit"),
      controls.compare,
      controls.print,
    ];
  }

  #render() {
    const { front, view, held, chosen } = this;
    const comparing = front.held !== null;
    held.select(front.held);
    chosen.select(front.chosen === front.held ? null : front.chosen);
    const charts = [held.chart, chosen.chart].filter(Boolean);
    if (charts.length) this.#cover(charts);

    const prompt = comparing
      ? "Now choose another solution to compare with this one."
      : "Choose a point, a line or a row to see its schedule.";
    held.element.hidden = !comparing;
    this.panels.classList.toggle("comparing", comparing);
    held.render({ prompt, baseline: null });
    chosen.render({ prompt, baseline: held.chart });
    this.order.show(chosen.chart);
    if (chosen.chart !== this.#alerted) fill(this.alerts, alerts(chosen.chart?.alerts ?? []));
    this.#alerted = chosen.chart;
    fill(this.legend, charts.length && legendEntries(charts, view));
    this.#renderControls(comparing);
    this.#renderSkills(charts.at(-1));
    if (chosen.chart || chosen.problem) this.onReady();
  }

  #cover(charts) {
    const { view, outline } = this;
    view.cover(charts);
    this.finder.show(charts.at(-1));
    view.family = view.order && familyOf(charts.at(-1), view.order);
    // A month of work is too small to read or to drag, so a planner starts on the coming days.
    if (!this.#hasOpened && outline.planning && outline.start)
      view.show(outline.now - this.#days(1 / 8), this.#days(innerWidth < NARROW ? 1 : 5));
    this.#hasOpened = true;
  }

  #renderSkills(chart) {
    const { skills, view } = this;
    skills.hidden = view.by !== "person";
    if (!chart?.people.length || skills.length) return;
    const names = [...new Set(chart.people.flatMap((person) => person.skills))].sort();
    const option = (value, text) => el("option", { value, selected: value === view.skill }, text);
    fill(
      skills,
      option("", "All skills"),
      names.map((name) => option(name, name)),
    );
    if (skills.value !== view.skill) view.change({ skill: "" });
  }

  #renderControls(comparing) {
    const { front, view, controls } = this;
    const pressed = {
      machine: view.by === "machine",
      job: view.by === "job",
      person: view.by === "person",
      critical: view.critical,
      compare: comparing,
    };
    for (const [name, control] of Object.entries(controls)) {
      control.disabled = front.chosen === null && !comparing;
      control.ariaPressed = pressed[name] ?? null;
    }
    this.hint.hidden = view.by === "person";
    controls.compare.hidden = front.solutions.length < 2 && !comparing;
    if (!view.zoomed) controls.earlier.disabled = controls.later.disabled = true;
  }
}
