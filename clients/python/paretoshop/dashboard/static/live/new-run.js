// From a file or an example, through what was read of it, to a started run.

import { button, card, el, fill, say } from "../views/dom.js";
import { figure } from "../views/format.js";
import { pause, post, request } from "./api.js";
import { objectiveFields, readingFields, searchFields } from "./fields.js";

export function newRun() {
  const body = el("div", el("p.placeholder", "Loading…"));
  const load = () =>
    request("/page/choices").then(
      (choices) => fill(body, runForm(choices)),
      () => pause().then(load),
    );
  load();
  return card("new-run", "New run", null, body);
}

function runForm(choices) {
  /** `{ shop: File }` or `{ example: name }`. */
  let source = null;
  let inspections = 0;

  const picker = el("input.unseen", { type: "file", onchange: pick });
  const zone = el(
    "label.drop-zone",
    picker,
    el("strong", "Drop a shop file here, or ", el("u", "choose one")),
    el("span.hint", "Excel, CSV, JSON, .fjs, OR-Library or Taillard"),
  );
  const examples = choices.examples.map(({ name, title }) =>
    button(title, () => choose({ example: name })),
  );
  const outcome = el("div.outcome", { "aria-live": "polite" });
  const reading = readingFields(choices);
  const notice = el("p.notice.bad", { role: "alert" });
  const start = el("button.primary", { type: "submit" }, "Start the run");
  const settings = el(
    "div.settings",
    { hidden: true },
    objectiveFields(choices),
    searchFields(choices),
    notice,
    start,
  );
  const form = el(
    "form",
    { onsubmit },
    zone,
    el("div.examples", el("span.hint", "Or try an example"), examples),
    outcome,
    reading,
    settings,
  );

  function pick() {
    if (picker.files.length) choose({ shop: picker.files[0] });
    // Otherwise the same file, once mended, could not be chosen again.
    picker.value = "";
  }

  function choose(next) {
    source = next;
    reading.hidden = "example" in source;
    inspect();
  }

  function formData() {
    const data = new FormData();
    for (const [name, value] of [...new FormData(form), ...Object.entries(source)]) {
      if (value instanceof File ? value.name : value) data.append(name, value);
    }
    const bytes = [...data.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
    if (bytes > choices.max_upload * 2 ** 20) {
      throw new Error(
        `This is more than the ${choices.max_upload} MB that the dashboard accepts. Start it with a larger --max-upload.`,
      );
    }
    return data;
  }

  async function inspect() {
    if (!source) return;
    const turn = ++inspections;
    if (settings.hidden) fill(outcome, el("p.hint", "Reading…"));
    start.disabled = true;
    const send = async () => post("/page/inspect", formData());
    const { read, problem } = await send().catch((error) => ({ problem: error.message }));
    if (turn !== inspections) return;
    fill(
      outcome,
      read
        ? summary(read)
        : el("div.notice.bad", el("strong", "This shop cannot be read"), el("p", problem)),
    );
    say(notice, "");
    [settings.hidden, start.disabled] = [!read, false];
    // The remedy that a message names is often one of these options.
    if (/--[a-z]/.test(problem)) reading.open = true;
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (settings.hidden) return;
    start.disabled = true;
    try {
      const data = formData();
      if (!data.has("objectives")) throw new Error("Choose at least one objective.");
      const run = await post("/api/v1/runs", data);
      location.assign(`/runs/${encodeURIComponent(run.id)}`);
    } catch (error) {
      say(notice, error.message);
      start.disabled = false;
    }
  }

  reading.addEventListener("change", inspect);
  addEventListener("pageshow", inspect);
  acceptDrops(zone, (file) => choose({ shop: file }));
  return form;
}

/** A file may be dropped anywhere but on another file field; a near miss would leave the page. */
function acceptDrops(zone, onFile) {
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (event.target.type === "file" || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) onFile(event.dataTransfer.files[0]);
    });
  }
}

function summary({ name, format, counts, details, warnings, hint }) {
  const figures = Object.entries(counts).map(([what, number]) =>
    el("div", el("dt", what), el("dd", figure(number))),
  );
  return el(
    "div.read",
    el("h3", name, el("span.badge", format)),
    el("dl.figures", figures),
    details.length &&
      el(
        "details.hint",
        el("summary", "How it was read"),
        el(
          "ul",
          details.map((line) => el("li", line)),
        ),
      ),
    warnings.map((line) => el("p.notice", line)),
    el("p.notice.tip", hint),
  );
}
