// All the views of a front, wired together. The live page and the report differ only in what feeds it.

import { briefing } from "./briefing.js";
import { convergence } from "./convergence.js";
import { dispatchLists } from "./dispatch.js";
import { button, el, fill, say } from "./dom.js";
import { figure } from "./format.js";
import { Front } from "./front.js";
import { loadsInto } from "./loading.js";
import { materials } from "./materials.js";
import { Measures } from "./measures.js";
import { offerCards } from "./offers.js";
import { parallel } from "./parallel.js";
import { assessment, standingChanges } from "./plan-notes.js";
import { scatter } from "./scatter.js";
import { Schedule } from "./schedule.js";
import { table } from "./table.js";

const URL_FIELDS = { solution: "chosen", compare: "held" };
// Browsers limit how often the address may change, and a held arrow key goes faster.
const URL_DELAY = 120;

export class Explorer {
  /**
   * `outline` is what charts/outline.py says of the run. `source` fetches a solution's parts:
   * `loadChart(id)`, `loadExplanation(id)`, `loadDispatch(id)`, `loadPersonLists(id)` and
   * `reasonFor(id, job)`. It may also have `downloads(id)`, which lists links to its files, and
   * `edit(change)`.
   */
  constructor(outline, source) {
    const front = new Front(outline.objectives, new Measures(outline));
    Object.assign(this, { outline, front, tab: outline.planning ? "overview" : "front" });
    this.schedule = new Schedule(front, source, outline);
    this.convergence = convergence(front);
    this.empty = el("p.card.placeholder.tall", { role: "status" }, "Loading…");
    /** Places for the live page: beside the tabs, and above the late orders. */
    [this.actions, this.lead] = [el("div.tools"), el("div.lead")];
    this.plots = el("div.overview", scatter(front), parallel(front), table(front));
    const tab = (name, text) => button(text, () => this.openTab(name));
    this.tabs = {
      overview: tab("overview", "Overview"),
      front: tab("front", ""),
      dispatch: tab("dispatch", "Dispatch lists"),
      ...(outline.has_materials && { materials: tab("materials", "Materials") }),
    };
    const [brief, lists, stock] = [el("div.briefing"), el("div"), el("div")];
    [this.assessed, this.standing] = [el("div"), el("div")];
    this.views = el(
      "div.explorer",
      { hidden: true },
      offerCards(front),
      this.schedule.alerts,
      el("nav.tabs", { "aria-label": "Views" }, el("div", Object.values(this.tabs)), this.actions),
      el("div.in-overview", el("div.plan-notes", this.assessed, this.standing), this.lead, brief),
      el("div.in-front", this.plots),
      el("div.in-overview.in-front", this.schedule.element),
      el("div.in-front", this.convergence.element),
      el("div.in-dispatch", lists),
      el("div.in-materials", stock),
    );
    this.element = el("div", this.empty, this.views);
    this.wants = this.#loaders(source, brief, lists, stock);
    keepInUrl(front);
    front.onChange(() => this.#render());
  }

  show({ solutions, history, bounds, whyEmpty }) {
    const { front } = this;
    [this.views.hidden, this.empty.hidden] = [!solutions.length, solutions.length > 0];
    say(this.empty, whyEmpty);
    front.replace(solutions);
    this.convergence.show(history, bounds);
    if (front.objectives.length === 1 && solutions.length) front.choose(solutions[0].id);
  }

  /** Chooses a solution, unless the user has chosen one. */
  suggest(id, offers = this.front.offers) {
    const { front } = this;
    front.change({ offers, chosen: front.followsRun ? id : front.chosen });
  }

  /** The same, but for good: no later suggestion replaces it. */
  prefer(id) {
    if (this.front.followsRun) this.front.choose(id);
  }

  /** An assessment speaks of the other plans too, so call this once the front is final. */
  assess(load) {
    const choose = (id) => this.front.choose(id);
    this.wantAssessment = loadsInto(this.assessed, load, (found) => assessment(found, choose));
    this.#render();
  }

  showChanges(entries) {
    fill(this.standing, standingChanges(entries));
  }

  openTab(name) {
    this.tab = name;
    this.#render();
  }

  #loaders({ loadExplanation, loadDispatch, loadPersonLists }, brief, lists, stock) {
    const { outline, schedule } = this;
    const handlers = {
      onOrder: (name) => schedule.showOrder(name),
      onDay: ({ start, end }) => schedule.showTimes(start, end),
    };
    const inOverview = (name) => {
      this.openTab("overview");
      schedule.showOrder(name);
    };
    const choice = {};
    const loadLists = (id) =>
      Promise.all([loadDispatch(id), outline.people.length ? loadPersonLists(id) : []]);
    return {
      overview: loadsInto(brief, loadExplanation, (found) => briefing(outline, found, handlers)),
      dispatch: loadsInto(lists, loadLists, (found, id) =>
        dispatchLists(outline, found, choice, `${outline.name}, plan ${id}`),
      ),
      materials: loadsInto(stock, loadExplanation, (found) =>
        materials(outline, found, choice, inOverview),
      ),
    };
  }

  #render() {
    const { front, tabs, tab } = this;
    const size = front.solutions.length;
    // One solution, or one objective, leaves no trade-off to draw.
    this.plots.hidden = size < 2 || front.objectives.length < 2;
    const all = `All ${figure(size)} ${this.outline.planning ? "plans" : "solutions"}`;
    say(tabs.front, size > 1 ? all : "The search");
    for (const [name, control] of Object.entries(tabs)) control.ariaPressed = name === tab;
    this.views.dataset.tab = tab;
    this.wants[tab]?.(front.chosen);
    if (tab === "overview") this.wantAssessment?.(front.chosen);
  }
}

function keepInUrl(front) {
  // A notebook's frame has no address of its own.
  if (location.protocol === "about:") return;
  const url = new URL(location);
  for (const [name, field] of Object.entries(URL_FIELDS)) {
    const text = url.searchParams.get(name) ?? "";
    if (/^\d{1,9}$/.test(text)) front[field] = Number(text);
  }
  front.followsRun = front.chosen === null;
  let timer;
  front.onChange(() => {
    const before = url.href;
    for (const [name, field] of Object.entries(URL_FIELDS)) {
      if (front[field] === null) url.searchParams.delete(name);
      else url.searchParams.set(name, front[field]);
    }
    if (url.href === before) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      // Another run may have taken this one's place meanwhile.
      if (location.pathname === url.pathname) history.replaceState(null, "", url);
    }, URL_DELAY);
  });
}
