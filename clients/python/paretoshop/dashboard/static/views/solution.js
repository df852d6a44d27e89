// One solution: its figures, its Gantt chart and its machine loads.

import { loads } from "./details.js";
import { button, el, fill, say } from "./dom.js";
import { amount, count, figure, label, moment } from "./format.js";
import { Gantt } from "./gantt.js";

export class SolutionPanel {
  id = null;
  /** The chart on show. It stays while the next one loads, so that nothing jumps. */
  chart = null;
  #problem = null;
  #loading = false;
  #described = [];

  constructor(role, { view, loadChart, downloads, onLoad }) {
    Object.assign(this, { loadChart, downloads, onLoad });
    this.gantt = new Gantt(view);
    this.title = el("h3");
    this.badge = el(
      "span.badge",
      { title: "A later solution is at least as good in every objective." },
      "No longer on the front",
    );
    this.figures = el("dl.figures");
    this.links = el("div.downloads");
    this.loads = el("ul.loads");
    this.message = el("span");
    this.retry = button("Try again", () => this.#load());
    this.placeholder = el("p.placeholder", { role: "status" }, this.message, this.retry);
    const heading = el("header", el("div.title", this.title, this.badge), this.figures, this.links);
    this.body = el("div", heading, this.gantt.element, el("h4", "Machine loads"), this.loads);
    this.element = el(`article.solution.${role}`, this.placeholder, this.body);
  }

  select(id) {
    if (id === this.id) return;
    [this.id, this.#problem] = [id, null];
    if (id === null) this.chart = null;
    else this.#load();
  }

  /** One request at a time, so that a held arrow key skips to the newest choice. */
  async #load() {
    if (this.#loading) return;
    const { id } = this;
    this.#loading = true;
    const outcome = await this.loadChart(id).then(
      (chart) => [chart, null],
      (error) => [null, error],
    );
    this.#loading = false;
    if (id === this.id) [this.chart, this.#problem] = outcome;
    else if (this.id !== null) this.#load();
    this.onLoad();
  }

  render({ prompt, onFront, baseline }) {
    const { chart } = this;
    this.element.ariaBusy = this.#loading;
    [this.body.hidden, this.placeholder.hidden] = [!chart, Boolean(chart)];
    this.retry.hidden = !this.#problem?.passing;
    say(
      this.message,
      this.#problem?.message ?? (this.id === null ? prompt : "Loading the schedule…"),
    );
    if (!chart) return;
    this.badge.hidden = onFront(chart.id);
    this.gantt.show(chart);
    if (chart !== this.#described[0] || baseline !== this.#described[1])
      this.#describe(chart, baseline);
  }

  #describe(chart, baseline) {
    this.#described = [chart, baseline];
    say(this.title, `Solution ${chart.id}`);
    const pair = (name, ...value) => el("div", el("dt", name), el("dd", value));
    const late = chart.jobs.filter((job) => job.late).length;
    const end = chart.jobs.reduce((last, job) => Math.max(last, job.end), 0);
    fill(
      this.figures,
      Object.entries(chart.objectives).map(([name, value]) =>
        pair(
          label(name),
          amount(value, chart.unit),
          baseline && difference(value - baseline.objectives[name]),
        ),
      ),
      chart.jobs.some((job) => job.due !== null) &&
        pair("Late", `${figure(late)} of ${count(chart.jobs.length, "job")}`),
      chart.start && pair("Ends", moment(chart, end)),
    );
    const links = this.downloads?.(chart.id).map(({ text, href }) =>
      el(
        "a.button",
        { href, download: true, "aria-label": `Download solution ${chart.id} as ${text}` },
        text,
      ),
    );
    fill(this.links, links && [el("span.hint", "Download"), el("div.segments", links)]);
    fill(this.loads, loads(chart));
  }
}

function difference(change) {
  if (!change) return el("small", "same");
  return change < 0
    ? el("small.better", `−${figure(-change)}`)
    : el("small.worse", `+${figure(change)}`);
}
