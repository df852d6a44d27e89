// A plant's files: where they are dropped, how each table was understood, and how to correct that.

import { button, el, fill } from "../views/dom.js";
import { count, figure, label } from "../views/format.js";
import { formOf, post } from "./api.js";
import { menu } from "./fields.js";
import { PlantFileEditor } from "./plant-file-editor.js";
import { reconciliation } from "./reconciliation.js";
import { withControls } from "./flags.js";
import { recall, remember } from "./remembered.js";

const SHARED_ROLES = ["label", "ignore", "machine_column", "alternative", "unit"];
const ROLE_NAMES = { bom: "Bill of materials" };
const isPlantFile = (name) => /\.toml$/i.test(name);

export class PlantFiles {
  #files = new Map();
  #example = null;
  /** For each table's name, its `{ role, columns }` as the user has corrected them. */
  #corrections = new Map();
  #opened = new Set();
  #turn = 0;

  /** Posts the files and `fields()` to `path`, and gives what comes back to `onOutcome`. */
  constructor({ path, prompt, hint, maxUpload, fields, onOutcome }) {
    Object.assign(this, { path, maxUpload, fields, onOutcome });
    const onchange = () => {
      this.add([...picker.files]);
      // Otherwise the same file, once mended, could not be chosen again.
      picker.value = "";
    };
    const picker = el("input.unseen", { type: "file", multiple: true, onchange });
    this.zone = el(
      "label.drop-zone",
      picker,
      el("strong", `${prompt}, or `, el("u", "choose")),
      el("span.hint", hint),
    );
    this.tables = el("ul.tables");
    this.outcome = el("div.outcome", { "aria-live": "polite" });
    this.editor = new PlantFileEditor((text) => {
      this.#usePlantText(text);
      this.inspect();
    });
    this.element = el("div.plant-files", this.zone, this.tables, this.outcome, this.editor.element);
  }

  get hasFiles() {
    return this.#files.size > 0;
  }

  get isEmpty() {
    return !this.hasFiles && !this.#example;
  }

  get #plantName() {
    return [...this.#files.keys()].find(isPlantFile);
  }

  /** The text has all corrections so far in it. */
  #usePlantText(text) {
    const name = this.#plantName ?? "plant.toml";
    this.#files.set(name, new File([text], name));
    this.#corrections.clear();
  }

  add(files) {
    this.#example = null;
    if (files.some((file) => isPlantFile(file.name))) {
      this.#files.delete(this.#plantName);
      this.#corrections.clear();
    }
    for (const file of files) this.#files.set(file.name, file);
    this.inspect();
  }

  useExample(name) {
    this.#files.clear();
    this.#corrections.clear();
    this.#example = name;
    this.inspect();
  }

  /** The fields of a form that say what to read. */
  values() {
    const files = [...this.#files.values()];
    if (files.reduce((sum, file) => sum + file.size, 0) > this.maxUpload * 2 ** 20) {
      throw new Error(
        `This is more than the ${this.maxUpload} MB that the dashboard accepts. Start it with a larger --max-upload.`,
      );
    }
    const corrections = JSON.stringify(Object.fromEntries(this.#corrections));
    return { files, example: this.#example, corrections };
  }

  /** A file may be dropped anywhere in `area`; a near miss would leave the page. */
  acceptDrops(area) {
    for (const type of ["dragover", "dragleave", "drop"]) {
      area.addEventListener(type, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        this.zone.classList.toggle("over", type === "dragover");
        if (type === "drop") this.add([...event.dataTransfer.files]);
      });
    }
  }

  async inspect() {
    const turn = ++this.#turn;
    this.element.ariaBusy = true;
    if (!this.isEmpty && !this.outcome.firstChild) fill(this.outcome, el("p.hint", "Reading…"));
    const send = async () => post(this.path, formOf({ ...this.values(), ...this.fields() }));
    const failure = (error) => ({ problems: [error.message] });
    const found = this.isEmpty ? {} : await send().catch(failure);
    if (turn !== this.#turn) return;
    const { tables = [], read, problems = [] } = found;
    if (found.tables && this.#forgetAllBut(tables)) return this.inspect();
    if (!this.#plantName && this.#recallFor(tables)) return this.inspect();
    if (this.#plantName && this.#corrections.size && found.plant_file) this.#usePlantText(found.plant_file);
    this.editor.show(this.hasFiles && found.plant_file, this.#plantName);
    this.element.ariaBusy = false;
    this.#list(tables, found.table_roles);
    const mended = (text) => this.#withAdvice(text, tables);
    const warnings = read?.warnings.map((text) => el("p.notice", mended(text)));
    const content = read
      ? summary(read, found.kept, warnings)
      : problems.length && complaint(problems.map(mended));
    fill(this.outcome, content);
    this.onOutcome?.(found);
  }

  /** The server refuses a correction of a table that has gone. Returns whether there was one. */
  #forgetAllBut(tables) {
    const gone = [...this.#corrections.keys()].filter((key) => !tables.some((t) => t.name === key));
    for (const name of gone) this.#corrections.delete(name);
    return gone.length > 0;
  }

  /** Takes up the corrections that are remembered. Returns whether there were any new ones. */
  #recallFor(tables) {
    const known = tables.filter(
      (table) => this.#files.has(table.file) && !this.#corrections.has(table.name) && recall(table),
    );
    for (const table of known) this.#corrections.set(table.name, recall(table));
    return known.length > 0;
  }

  #correct(table, correction) {
    if (correction) this.#corrections.set(table.name, correction);
    else this.#corrections.delete(table.name);
    if (!this.#plantName) remember(table, correction);
    this.inspect();
  }

  #setRole(table, header, role) {
    const correction = this.#corrections.get(table.name);
    // A role that only one column can have goes from the column that had it.
    const others = Object.entries(correction?.columns ?? {}).filter(
      ([, given]) => given !== role || SHARED_ROLES.includes(role),
    );
    const columns = Object.fromEntries([...others, [header, role]]);
    this.#correct(table, { role: correction?.role ?? "", columns });
  }

  /** Advice that names a column gets a button. */
  #withAdvice(message, tables) {
    const { text, choices } = withControls(message);
    const buttons = choices.map(({ header, role }) => {
      const table = tables.find(
        ({ name, columns }) => text.startsWith(name) && columns.some((c) => c.header === header),
      );
      const words = role === "ignore" ? "ignore it" : `use it as ${role.replaceAll("_", " ")}`;
      return table && button(words, () => this.#setRole(table, header, role));
    });
    return [text, buttons];
  }

  #list(tables, roles) {
    const focused =
      this.tables.contains(document.activeElement) && document.activeElement.ariaLabel;
    const unread = [...this.#files.keys()].filter((name) => !tables.some((t) => t.file === name));
    fill(
      this.tables,
      tables.map((table) => this.#table(table, roles)),
      unread.map((name) => el("li", el("strong", name), this.#remover(name))),
    );
    [...this.tables.querySelectorAll("select")].find((each) => each.ariaLabel === focused)?.focus();
  }

  #remover(file) {
    const remove = () => {
      this.#files.delete(file);
      this.inspect();
    };
    const attributes = { class: "close", "aria-label": `Remove ${file}` };
    return this.#files.has(file) && button("×", remove, attributes);
  }

  #table(table, roles) {
    const { name, columns } = table;
    const correction = this.#corrections.get(name);
    const role = roleMenu(roles, table.role, `What ${name} holds`, (chosen) =>
      this.#correct(table, { role: chosen, columns: {} }),
    );
    const column = ({ header, role: current, samples, doubt }) => {
      const choose = (chosen) => this.#setRole(table, header, chosen);
      const control = roleMenu(table.column_roles, current, `${header} in ${name}`, choose);
      control.disabled = !table.column_roles.length;
      const mark = doubt && el("span.doubt", { title: withControls(doubt).text }, "check");
      return el("li", el("strong", header, mark), control, el("span.hint", samples.join(", ")));
    };
    const ontoggle = ({ target }) => this.#opened[target.open ? "add" : "delete"](name);
    const details = el(
      "details",
      { open: this.#opened.has(name), ontoggle },
      el("summary.hint", `${count(table.rows, "row")} · ${columnsInBrief(columns)}`),
      el("ul.columns", columns.map(column)),
      correction && button("Forget my corrections", () => this.#correct(table), { class: "link" }),
    );
    return el(
      "li",
      el("strong", name, correction && el("span.badge", "corrected")),
      role,
      this.#remover(table.file),
      columns.length && details,
    );
  }
}

function roleMenu(roles, current, name, onChoice) {
  const named = (role) => [role, ROLE_NAMES[role] ?? (label(role) || "Unknown")];
  const choices = [...new Set([...roles, current])].map(named);
  const control = menu(null, new Map(choices));
  const onchange = () => onChoice(control.value);
  return Object.assign(control, { value: current, ariaLabel: name, onchange });
}

/** Names a column's role only where its header does not. */
function columnsInBrief(columns) {
  const letters = (text) => text.toLowerCase().replace(/[^\p{L}]/gu, "");
  const brief = ({ header, role }) =>
    letters(header).includes(letters(role)) ? header : `${header} (${role.replaceAll("_", " ")})`;
  return columns.map(brief).join(", ");
}

const bullets = (lines) =>
  el(
    "ul",
    lines.map((line) => el("li", line)),
  );

function complaint(problems) {
  return el("div.notice.bad", el("strong", "This cannot be planned yet"), bullets(problems));
}

function summary({ name, counts, details, reconciliation: ledger }, kept, warnings) {
  const figures = Object.entries(counts).map(([what, number]) =>
    el("div", el("dt", what), el("dd", figure(number))),
  );
  return el(
    "div.read",
    el("h3", name),
    el("dl.figures", figures),
    kept?.length && el("p.hint", `Kept from before: ${kept.join(", ")}`),
    reconciliation(ledger),
    details.length && el("details.hint", el("summary", "How it was read"), bullets(details)),
    warnings,
  );
}
