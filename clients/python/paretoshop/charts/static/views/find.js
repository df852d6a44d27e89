// Finding orders by their name or any label, such as the part or the customer.

import { labelsInBrief } from "./details.js";
import { el, fill, say } from "./dom.js";
import { count, elapsed } from "./format.js";

const MOST_LISTED = 50;

export class Finder {
  #chart = null;
  #matches = [];
  #place = -1;

  /** Sets `view.found` as the user types, and calls `onOrder(name)` when one is chosen. */
  constructor(view, onOrder) {
    Object.assign(this, { view, onOrder });
    this.input = el("input", {
      type: "search",
      role: "combobox",
      placeholder: "Find an order, part or customer",
      "aria-label": "Find an order, part or customer",
      "aria-controls": "found",
      autocomplete: "off",
      oninput: () => {
        view.selected = null;
        this.#search();
        this.#open(true);
      },
      onfocus: () => this.#open(true),
      onblur: () => this.#open(false),
      onkeydown: (event) => this.#onKey(event),
    });
    this.tally = el("p.hint", { role: "status" });
    this.list = el("ul", { id: "found", role: "listbox", tabindex: -1 });
    // A press on the list would take the focus from the field, and close the list under it.
    const keepFocus = { hidden: true, onmousedown: (event) => event.preventDefault() };
    this.popup = el("div.found", keepFocus, this.tally, this.list);
    this.element = el("div.find", this.input, this.popup);
  }

  show(chart) {
    if (chart === this.#chart) return;
    this.#chart = chart;
    if (this.input.value) this.#search();
  }

  #search() {
    const words = this.input.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = ({ name, labels }) => {
      const text = [name, ...Object.values(labels)].join("\n").toLowerCase();
      return words.every((word) => text.includes(word));
    };
    const jobs = words.length && this.#chart ? this.#chart.jobs.filter(matches) : null;
    this.view.change({ found: jobs && new Set(jobs.map(({ name }) => name)) });
    [this.#matches, this.#place] = [jobs?.slice(0, MOST_LISTED) ?? [], -1];
    say(this.tally, jobs?.length ? count(jobs.length, "order") : "No order matches.");
    fill(
      this.list,
      this.#matches.map((job, place) => this.#option(job, place)),
    );
  }

  #option({ name, labels, part, quantity, late }, place) {
    return el(
      "li",
      { id: `found-${place}`, role: "option", onclick: () => this.#choose(place) },
      el("strong", name),
      el("span.hint", labelsInBrief(labels, { part, quantity })),
      late && el("b", `${elapsed(this.#chart, late)} late`),
    );
  }

  #open(wanted) {
    const open = wanted && Boolean(this.view.found);
    [this.popup.hidden, this.input.ariaExpanded] = [!open, open];
  }

  #choose(place) {
    if (!this.#matches[place]) return;
    this.#open(false);
    this.onOrder(this.#matches[place].name);
  }

  #onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter") this.#choose(Math.max(this.#place, 0));
    if (!step || !this.#matches.length) return;
    event.preventDefault();
    this.#open(true);
    this.#place = Math.min(Math.max(this.#place + step, 0), this.#matches.length - 1);
    for (const [place, option] of [...this.list.children].entries())
      option.ariaSelected = place === this.#place;
    this.list.children[this.#place].scrollIntoView({ block: "nearest" });
    this.input.setAttribute("aria-activedescendant", `found-${this.#place}`);
  }
}
