// A dialog's changes: what becomes of the plan's standing ones, and those that are added.

import { button, el, fill } from "../views/dom.js";
import { changeFields } from "./shop-changes.js";

export class ChangeList {
  /** Each has a `title`, and a `read()` that gives its change, or null if it makes none. */
  #items = new Set();
  #sent = [];

  constructor(kinds, entries, now) {
    Object.assign(this, { kinds, now });
    const items = entries.map((entry) => this.#standingItem(entry));
    this.standing = el("ul.change-list.standing", items);
    const list = el("ul.change-list");
    const adders = Object.entries(kinds)
      .filter(([, kind]) => kind.canAdd !== false)
      .map(([name, { title }]) => button(title, () => this.#add(list, name)));
    this.added = el("div", list, el("div.adders", adders));
  }

  /** The changes as the API takes them. */
  read() {
    this.#sent = [...this.#items].filter((item) => item.read());
    return this.#sent.map((item) => item.read());
  }

  /** The title of the change that the server has refused, if it was one of these. */
  blamedFor(error) {
    return this.#sent[error.field?.match(/^changes\[(\d+)\]/)?.[1]]?.title;
  }

  #add(list, name) {
    const { title } = this.kinds[name];
    const { elements, read } = changeFields(name, this.kinds[name], this.now());
    const item = { title, read };
    const remove = () => {
      this.#items.delete(item);
      element.remove();
    };
    const element = el(
      "li",
      { role: "group", "aria-label": title },
      el("strong", title),
      button("×", remove, { class: "close", "aria-label": "Remove this change" }),
      el("div.fields", elements),
    );
    this.#items.add(item);
    list.append(element);
    element.querySelector("input, select").focus();
  }

  #standingItem({ number, summary, change }) {
    const [[name, values]] = Object.entries(change);
    const kind = this.kinds[name];
    const correction = kind && changeFields(name, kind, this.now(), values);
    const edits = {
      Keep: () => null,
      "End now": "end" in values && (() => ({ ended_change: { number } })),
      Correct: kind && (() => ({ corrected_change: { number, change: correction.read() } })),
      Drop: () => ({ dropped_change: { number } }),
    };
    const choose = (choice) => {
      element.dataset.choice = choice;
      for (const each of buttons) each.ariaPressed = each.textContent === choice;
      fill(fields, choice === "Correct" && correction.elements);
    };
    const choices = Object.keys(edits).filter((choice) => edits[choice]);
    const buttons = choices.map((choice) => button(choice, () => choose(choice)));
    const [title, fields] = [`Change ${number}`, el("div.fields")];
    const element = el(
      "li",
      { role: "group", "aria-label": title },
      el("span", el("span.badge", String(number)), " ", summary),
      el("div.segments", buttons),
      fields,
    );
    choose("Keep");
    this.#items.add({ title, read: () => edits[element.dataset.choice]() });
    return element;
  }
}
