// A run as it goes: its state, and the explorer fed from its event feed.

import { button, el, fill, say } from "../views/dom.js";
import { Explorer } from "../views/explorer.js";
import { count, duration, label, whyStopped } from "../views/format.js";
import { follow, hasEnded, pause, post, request, sentence } from "./api.js";
import { Desk } from "./desk.js";

const DOWNLOADS = { xlsx: "Excel", csv: "CSV", "dates.csv": "Order dates", json: "JSON", svg: "SVG" };
const WHY_EMPTY = {
  queued: "This run is queued. It starts when an earlier one ends.",
  running: "Searching. Solutions appear here as they are found.",
  waiting: "No solution yet. The search goes on when a worker answers.",
  finished: "This run ended without a solution.",
  failed: "This run failed before it found a solution.",
};
// Plans that changed with every generation could not be read.
const OFFER_DELAY = 3000;
const HOLD_DELAY = 20_000;

export class RunPage {
  #solutions = new Map();
  #history = new Map();
  #offersDue = 0;
  #offerTurn = 0;
  #holdDue = performance.now() + HOLD_DELAY;

  /** `goOn(address, id)` opens another run in place. `before` is the page that this one replaces. */
  constructor(id, goOn, before) {
    Object.assign(this, { goOn, api: `/api/v1/runs/${id}`, path: `/page/runs/${id}` });
    [this.title, this.state] = [el("h1"), el("span", { role: "status" })];
    this.facts = el("p.facts");
    this.stop = button("Stop", () => this.#stop(), { hidden: true });
    this.report = el(
      "a.button",
      { href: `${this.api}/result.html`, download: true, hidden: true },
      "Download report",
    );
    this.heading = el(
      "header.run-heading",
      { hidden: true },
      [this.title, this.state, this.facts],
      [this.report, this.stop],
    );
    this.notice = el("p.notice", { role: "alert" });
    this.body = el("div", el("p.card.placeholder.tall", "Connecting…"));
    this.element = el("div", this.heading, this.notice, this.body);
    /** Resolves when there is something to look at: a chart, or the reason that there is none. */
    this.ready = new Promise((resolve) => {
      this.onReady = resolve;
    });
    this.#start(before?.explorer.schedule);
  }

  /** Where the chart is in the window, and where its rows are scrolled to. */
  get place() {
    const { gantt } = this.explorer.schedule.chosen;
    return { y: gantt.element.getBoundingClientRect().top, rows: gantt.position };
  }

  set place({ y, rows }) {
    const { gantt, chart } = this.explorer?.schedule.chosen ?? {};
    if (!chart) return;
    gantt.position = rows;
    scrollBy(0, this.place.y - y);
  }

  close() {
    this.desk.close();
    this.element.remove();
  }

  async #start(earlierSchedule) {
    const onTrouble = (error) => this.#onTrouble(error);
    let outline;
    while (!outline) {
      try {
        outline = await request(`${this.path}/outline`);
      } catch (error) {
        onTrouble(error);
        if (!error.passing) return;
        await pause();
      }
    }
    this.#open(outline, earlierSchedule);
    follow(this.api, { onUpdate: (update) => this.#onUpdate(update), onTrouble });
  }

  #open(outline, earlierSchedule) {
    const of = (solution) => `${this.api}/solutions/${solution}`;
    this.explorer = new Explorer(outline, {
      loadChart: (solution) => request(`${this.path}/charts/${solution}`),
      loadExplanation: (solution) => request(`${of(solution)}/explanation`),
      loadDispatch: async (solution) => (await request(`${of(solution)}/dispatch-lists`)).lists,
      loadPersonLists: async (solution) => (await request(`${of(solution)}/person-lists`)).lists,
      reasonFor: async (solution, order) =>
        (await request(`${of(solution)}/explanation?${new URLSearchParams({ order })}`)).orders[0]
          .reason,
      downloads: (solution) =>
        Object.entries(DOWNLOADS).map(([type, text]) => ({
          text,
          href: `${of(solution)}.${type}`,
        })),
      edit: (change) => this.desk.edit(change),
    });
    const { schedule } = this.explorer;
    if (earlierSchedule) schedule.takeOver(earlierSchedule);
    schedule.ready.then(this.onReady);
    this.desk = new Desk(this.explorer, this.goOn);
    say(this.title, outline.name);
    document.title = `${outline.name} · paretoshop`;
    this.heading.hidden = false;
    fill(this.body, this.desk.element, this.explorer.element);
  }

  async #stop() {
    this.stop.disabled = true;
    await post(`${this.api}/stop`).catch((error) =>
      say(this.notice, `The run was not stopped. ${error.message}`),
    );
    this.stop.disabled = false;
  }

  #onUpdate({ run, snapshot, removed, added }) {
    this.run = run;
    if (snapshot) this.#solutions.clear();
    for (const id of removed) this.#solutions.delete(id);
    for (const solution of added) this.#solutions.set(solution.id, solution);
    this.#record(run.progress);
    this.#render();
    if (!hasEnded(run)) this.#hold();
    // Both are extras. If either fails, the feed's own trouble says why.
    if (snapshot) this.#catchUp().catch(() => {});
    if (this.#solutions.size) {
      this.#suggest()
        .catch(this.onReady)
        .then(() => hasEnded(run) && this.desk.open());
    } else if (hasEnded(run)) this.onReady();
  }

  /** The server holds the plans that were fetched last, and each new offer is fetched too. */
  #hold() {
    if (performance.now() < this.#holdDue) return;
    this.#holdDue = performance.now() + HOLD_DELAY;
    const { chosen, held } = this.explorer.schedule;
    for (const { chart } of [chosen, held])
      if (chart) post(`${this.path}/hold/${chart.id}`).catch(() => {});
  }

  /** Keeps only the generations that improved a best value, so a long run stays light. */
  #record(progress) {
    const key = JSON.stringify(this.run.settings.objectives.map((name) => progress.best[name]));
    if (progress.front_size && !(this.#history.get(key)?.generation <= progress.generation))
      this.#history.set(key, progress);
  }

  async #catchUp() {
    for (const progress of (await request(`${this.api}/history`)).history) this.#record(progress);
    this.explorer.convergence.show(this.#steps(), this.run.lower_bounds);
  }

  /** A planner sees offers all along. Any other run shows its choice when it ends. */
  async #suggest() {
    const { planning } = this.explorer.outline;
    if (!hasEnded(this.run) && !(planning && performance.now() >= this.#offersDue)) return;
    this.#offersDue = performance.now() + OFFER_DELAY;
    const turn = ++this.#offerTurn;
    if (!planning) return this.explorer.suggest((await request(`${this.path}/balanced`)).id);
    const { offers } = await request(`${this.api}/offers`);
    if (turn === this.#offerTurn) this.explorer.suggest(offers[0].id, offers);
  }

  #steps() {
    const sorted = [...this.#history.values()].sort((a, b) => a.generation - b.generation);
    return sorted.length ? [...sorted, this.run.progress] : [];
  }

  #announce(name, message) {
    this.state.className = `badge ${name}`;
    say(this.state, label(name));
    this.notice.classList.toggle("bad", name === "failed");
    say(this.notice, message);
  }

  #render() {
    const { run } = this;
    this.#announce(run.state, sentence(run.message));
    say(this.facts, describe(run));
    this.stop.hidden = hasEnded(run);
    this.report.hidden = !hasEnded(run) || !this.#solutions.size;
    this.desk.show(run);
    this.explorer.show({
      solutions: [...this.#solutions.values()],
      history: this.#steps(),
      bounds: run.lower_bounds,
      whyEmpty: WHY_EMPTY[run.state],
    });
  }

  #onTrouble(error) {
    if (error.passing) return this.#announce("reconnecting", `${error.message} Trying again…`);
    this.heading.hidden = true;
    say(this.notice, "");
    const back = el("a.button", { href: "/" }, "See all runs");
    fill(
      this.body,
      el("div.card.placeholder.tall", el("h2", "This run cannot be opened"), error.message, back),
    );
    this.onReady();
  }
}

function describe(run) {
  const { progress, settings } = run;
  const limit =
    !hasEnded(run) && settings.time_limit ? ` of at most ${duration(settings.time_limit)}` : "";
  return [
    run.plant && `Plant ${run.plant}`,
    progress.generation &&
      `${count(progress.generation, "generation")} in ${duration(progress.seconds)}${limit}`,
    whyStopped(run),
    `${settings.algorithm}, seed ${settings.seed}`,
  ]
    .filter(Boolean)
    .join(" · ");
}
