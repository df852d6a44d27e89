// One solution: its figures, its Gantt chart and its loads.

import { loads, skillLoads } from "./details.js";
import { button, el, fill, say } from "./dom.js";
import { count, figure, label, moment } from "./format.js";
import { Gantt } from "./gantt.js";

export class SolutionPanel {
  id = null;
  /** The chart on show. It stays while the next one loads, so that nothing jumps. */
  chart = null;
  problem = null;
  #loading = false;
  #described = [];

  constructor(role, { view, front, words, loadChart, downloads, edit, onLoad }) {
    Object.assign(this, { front, words, loadChart, downloads, onLoad });
    this.gantt = new Gantt(view, edit);
    this.title = el("h3");
    this.badge = el(
      "span.badge",
      { title: "A later solution is at least as good in every objective." },
      "No longer on the front",
    );
    this.figures = el("dl.figures");
    this.links = el("div.downloads");
    this.loads = el("ul.loads");
    this.skills = el("div.skill-loads");
    this.message = el("span");
    this.retry = button("Try again", () => this.#load());
    this.placeholder = el("p.placeholder", { role: "status" }, this.message, this.retry);
    const heading = el("header", el("div.title", this.title, this.badge), this.figures, this.links);
    const averages = el("div.in-front", el("h4", "Machine loads"), this.loads, this.skills);
    this.body = el("div", heading, this.gantt.element, averages);
    this.element = el(`article.solution.${role}`, this.placeholder, this.body);
  }

  select(id) {
    if (id === this.id) return;
    [this.id, this.problem] = [id, null];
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
    if (id === this.id) [this.chart, this.problem] = outcome;
    else if (this.id !== null) this.#load();
    this.onLoad();
  }

  render({ prompt, baseline }) {
    const { chart } = this;
    this.element.ariaBusy = this.#loading;
    [this.body.hidden, this.placeholder.hidden] = [!chart, Boolean(chart)];
    this.retry.hidden = !this.problem?.passing;
    say(
      this.message,
      this.problem?.message ?? (this.id === null ? prompt : "Loading the schedule…"),
    );
    if (!chart) return;
    this.badge.hidden = Boolean(this.front.find(chart.id));
    this.gantt.show(chart);
    if (chart !== this.#described[0] || baseline !== this.#described[1])
      this.#describe(chart, baseline);
  }

  #describe(chart, baseline) {
    this.#described = [chart, baseline];
    say(this.title, `${this.words.solution} ${chart.id}`);
    const { measures } = this.front;
    const pair = (kind, name, ...value) => el(`div.${kind}`, el("dt", name), el("dd", value));
    const objective = ([name, value]) => {
      const gap = (size) => measures.gap(name, size);
      const change = baseline && difference(value - baseline.objectives[name], gap);
      return pair("objective", label(name), measures.text(name, value), change);
    };
    const late = chart.jobs.filter((job) => job.late).length;
    const lateText = `${figure(late)} of ${count(chart.jobs.length, this.words.job)}`;
    const end = chart.jobs.reduce((last, job) => Math.max(last, job.end), 0);
    fill(
      this.figures,
      Object.entries(chart.objectives).map(objective),
      chart.jobs.some((job) => job.due !== null) &&
        pair("late_jobs" in chart.objectives ? "repeated" : "fact", "Late", lateText),
      chart.start && pair("fact", "Ends", moment(chart, end)),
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
    const bySkill = [el("h4", "Skill loads, + other work"), el("ul.loads", skillLoads(chart))];
    fill(this.skills, chart.skills.length && bySkill);
  }
}

function difference(change, text) {
  if (!change) return el("small", "same");
  return change < 0
    ? el("small.better", `−${text(-change)}`)
    : el("small.worse", `+${text(change)}`);
}
