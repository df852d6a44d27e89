// All the views of a front, wired together. The live page and the report differ only in what feeds it.

import { convergence } from "./convergence.js";
import { el, say } from "./dom.js";
import { Front } from "./front.js";
import { parallel } from "./parallel.js";
import { scatter } from "./scatter.js";
import { schedule } from "./schedule.js";
import { table } from "./table.js";

const URL_FIELDS = { solution: "chosen", compare: "held" };
// Browsers limit how often the address may change, and a held arrow key goes faster.
const URL_DELAY = 120;

export class Explorer {
  /** `loadChart(id)` fetches a solution's chart. `downloads(id)`, if given, lists links to its files. */
  constructor({ objectives, loadChart, downloads }) {
    const front = new Front(objectives);
    this.front = front;
    this.convergence = convergence(objectives);
    this.empty = el("p.card.placeholder.tall", { role: "status" });
    // One objective has one best solution, and so no trade-off to draw.
    const overview =
      objectives.length > 1 && el("div.overview", scatter(front), parallel(front), table(front));
    this.views = el(
      "div.explorer",
      overview,
      schedule(front, { loadChart, downloads }),
      this.convergence.element,
    );
    this.element = el("div", this.empty, this.views);
    keepInUrl(front);
  }

  show({ solutions, history, bounds, whyEmpty }) {
    [this.views.hidden, this.empty.hidden] = [!solutions.length, solutions.length > 0];
    say(this.empty, whyEmpty);
    this.front.replace(solutions);
    this.convergence.show(history, bounds);
    if (this.front.objectives.length === 1 && solutions.length)
      this.front.change({ chosen: solutions[0].id });
  }

  /** Chooses a solution, unless the user already has. */
  suggest(id) {
    if (this.front.chosen === null) this.front.change({ chosen: id });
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
  let timer;
  front.onChange(() => {
    const before = url.href;
    for (const [name, field] of Object.entries(URL_FIELDS)) {
      if (front[field] === null) url.searchParams.delete(name);
      else url.searchParams.set(name, front[field]);
    }
    if (url.href === before) return;
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", url), URL_DELAY);
  });
}
