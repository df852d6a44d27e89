// The plant file as text: what the menus have set, to be edited further and saved.
import { button, el } from "../views/dom.js";

export class PlantFileEditor {
  #name = "plant.toml";
  #text = el("textarea", { rows: 16, spellcheck: false, "aria-label": "The plant file's text" });

  /** `onEdit` gets the text once the user has changed it. */
  constructor(onEdit) {
    const hint = "How these files are read. Save it beside them, and drop it with them next time.";
    this.element = el(
      "details.plant-file",
      { hidden: true },
      el("summary", "Plant file", el("span.hint", "columns, units, statuses and queries")),
      el("p.hint", hint),
      this.#text,
      el(
        "div",
        button("Read by this text", () => onEdit(this.#text.value)),
        button("Save plant file", () => this.#save()),
      ),
    );
  }

  show(text, name = "plant.toml") {
    this.element.hidden = !text;
    this.#name = name;
    if (text) this.#text.value = text;
  }

  #save() {
    const href = URL.createObjectURL(new Blob([this.#text.value], { type: "application/toml" }));
    el("a", { href, download: this.#name }).click();
    URL.revokeObjectURL(href);
  }
}
