// The selected order: its labels, its parts and its assembly, its operations, and why it is late.

import { button, el, fill } from "./dom.js";
import { elapsed, label, shortMoment } from "./format.js";
import { loadsInto } from "./loading.js";
import { timeField } from "./time-field.js";

/** The names of a job, of all that goes into it and of all that it goes into, with their parts. */
export function familyOf({ jobs }, name) {
  const wholes = new Set([jobs.findIndex((job) => job.name === name)]);
  if (wholes.has(-1)) return null;
  for (const index of wholes) for (const fed of jobs[index].feeds) wholes.add(fed);
  const family = new Set(wholes);
  for (const index of family) for (const part of partsOf(jobs, index)) family.add(part);
  return new Set([...family].map((index) => jobs[index].name));
}

const partsOf = (jobs, whole) => jobs.flatMap(({ feeds }, i) => (feeds.includes(whole) ? [i] : []));

export class OrderPanel {
  #shown = [];

  /** `source.reasonFor(solution, job)` resolves to text. `source.edit` is optional. */
  constructor(view, source, { onOrder, onBar }) {
    Object.assign(this, { view, source, onOrder, onBar });
    this.reason = el("div.reason");
    this.explain = loadsInto(
      this.reason,
      (key) => source.reasonFor(...JSON.parse(key)).catch(() => ""),
      (text) => text,
    );
    this.element = el("aside.order", { hidden: true, "aria-label": "Selected order" });
  }

  show(chart) {
    const { selected } = this.view;
    if (chart === this.#shown[0] && selected === this.#shown[1]) return;
    const sameJob = selected?.job === this.#shown[1]?.job;
    this.#shown = [chart, selected];
    const index = chart?.jobs.findIndex(({ name }) => name === this.view.order) ?? -1;
    this.element.hidden = index < 0;
    if (index < 0) return;
    if (!sameJob) fill(this.reason);
    this.explain(JSON.stringify([chart.id, selected.job]));
    this.#stepAside(chart);
    const hadFocus = this.element.contains(document.activeElement);
    fill(this.element, this.#content(chart, index));
    if (hadFocus) this.element.querySelector("[aria-pressed=true], button").focus();
  }

  /** To the left, if it would cover the selected bar. A click within it leaves it where it is. */
  #stepAside(chart) {
    if (this.element.contains(document.activeElement)) return;
    const bar = chart.bars.find((each) => this.view.isSelected(chart, each));
    const [from, to] = this.view.range;
    this.element.classList.toggle("left", bar?.start > from + (to - from) * 0.55);
  }

  #content(chart, index) {
    const job = chart.jobs[index];
    const close = button("×", () => this.view.change({ selected: null }), {
      class: "close",
      "aria-label": "Close the order",
    });
    const facts = [
      ...Object.entries(job.labels).map(([name, text]) => [label(name), text]),
      job.due !== null && ["Due", job.due_text],
      job.promised_text && ["Promised", job.promised_text],
      !job.is_left_out && ["Complete", shortMoment(chart, job.end)],
    ];
    const bars = chart.bars.filter((bar) => bar.job === index);
    return [
      el("header", el("h3", job.name), standing(chart, job), close),
      el(
        "dl",
        facts.filter(Boolean).map(([name, text]) => el("div", el("dt", name), el("dd", text))),
      ),
      this.reason,
      this.#relatives(chart, "Its parts", partsOf(chart.jobs, index)),
      this.#relatives(chart, "Goes into", job.feeds),
      el(
        "ol",
        bars.map((bar) => this.#step(chart, bar)),
      ),
    ];
  }

  #relatives({ jobs }, title, indexes) {
    const link = ({ name, late }) =>
      button(name, () => this.onOrder(name), { class: late ? "link late" : "link" });
    const links = indexes.map((index) => link(jobs[index]));
    return links.length && el("p.relatives", el("span.hint", title), links);
  }

  #step(chart, bar) {
    const isSelected = this.view.isSelected(chart, bar);
    const text = [
      el("span", bar.name, bar.pin && el("span.badge", "pinned")),
      el("span", chart.machines[bar.machine].name),
      el("span", shortMoment(chart, bar.start)),
    ];
    return el(
      "li",
      button(text, () => this.onBar(bar), { "aria-pressed": String(isSelected) }),
      isSelected && this.source.edit && this.#editor(chart, bar),
    );
  }

  /** What a drag does, for a finger, a keyboard or an exact time. */
  #editor(chart, bar) {
    const edit = (fields) =>
      this.source.edit({ job: chart.jobs[bar.job].name, operation: bar.name, ...fields });
    const option = (index) => {
      const { name } = chart.machines[index];
      return el("option", { value: name, selected: index === bar.machine }, name);
    };
    const machine = el("select", { "aria-label": "Machine" }, bar.options.map(option));
    const start = timeField(chart, bar.start, { "aria-label": "Start", required: true });
    const onsubmit = (event) => {
      event.preventDefault();
      const keepsStart =
        start.time() === bar.start && machine.value !== chart.machines[bar.machine].name;
      edit({ machine: machine.value, start: keepsStart ? null : start.time() });
    };
    return el(
      "form.editor",
      { onsubmit },
      machine,
      start,
      el("button", { type: "submit" }, "Move"),
      button(bar.pin ? "Unpin" : "Pin here", () => edit({ unpin: Boolean(bar.pin) })),
    );
  }
}

function standing(chart, { due, late, is_left_out: isLeftOut }) {
  if (isLeftOut) return el("span.badge.failed", "Left out");
  if (late) return el("span.badge.failed", `${elapsed(chart, late)} late`);
  return due !== null && el("span.badge.finished", "On time");
}
