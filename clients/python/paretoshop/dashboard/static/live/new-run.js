// From a plant's files or an example, through what was read of them, to a started run.

import { button, card, el, fill, say } from "../views/dom.js";
import { formOf, pause, post, request, runAddress } from "./api.js";
import { caller, READ_ONLY } from "./caller.js";
import { field, objectiveFields, readingField, readingFields, searchFields } from "./fields.js";
import { PlantField } from "./plant-field.js";
import { PlantFiles } from "./plant-files.js";

export function newRun() {
  const body = el("div", el("p.placeholder", "Loading…"));
  const load = () =>
    Promise.all([request("/page/choices"), caller]).then(
      ([choices, { may_plan: mayPlan }]) =>
        fill(body, mayPlan ? planForm(choices) : el("p.notice.tip", READ_ONLY)),
      () => pause().then(load),
    );
  load();
  return card("new-run", "New plan", null, body);
}

function planForm(choices) {
  const zero = el("input", { type: "datetime-local", name: "start" });
  const ask = el("p.notice.tip", "These files have dates. When does the plan start?");
  ask.hidden = true;
  const options = readingFields(choices);
  const reading = el(
    "div.settings",
    { hidden: true, onchange: () => files.inspect() },
    ask,
    el("div.fields", readingField(zero)),
    options,
  );
  const objectives = objectiveFields(choices);
  const notice = el("p.notice.bad", { role: "alert" });
  const start = el("button.primary", { type: "submit" }, "Plan");
  const search = searchFields(choices, objectives.element);
  const name = el("input", { name: "name", maxlength: 200 });
  const plant = new PlantField();
  const last = el("div.last-step", plant.element, field("Name", name), start);
  const settings = el("div.settings", { hidden: true }, search, notice, last, plant.hint);
  const files = new PlantFiles({
    path: "/page/inspect",
    prompt: "Drop a plant's files or a workbook here",
    hint: "Orders, routings, work centres, people, shifts and holidays, with a plant.toml if you have one, or one shop file",
    maxUpload: choices.max_upload,
    fields: () => valuesIn(reading),
    onOutcome,
  });
  const examples = choices.examples.map(({ name: example, title }) =>
    button(title, () => {
      form.reset();
      files.useExample(example);
    }),
  );
  const tryOne = el("div.examples", el("span.hint", "Or try an example"), examples);
  const form = el("form", { onsubmit }, files.element, tryOne, reading, settings);

  function onOutcome({ read, problems = [] }) {
    const needsStart = !zero.value && problems.some((text) => /--start|start = /.test(text));
    [reading.hidden, settings.hidden] = [files.isEmpty, !read];
    [ask.hidden, files.outcome.hidden] = [!needsStart, needsStart];
    tryOne.hidden = files.hasFiles;
    say(notice, "");
    if (read) suggestPlant(read);
    name.placeholder = read?.name ?? "";
    if (read) objectives.suggest(read.objectives);
    // What a message advises is often one of these options.
    else if (!needsStart && problems.length) options.open = true;
  }

  /** Nothing is planned before the user could see for which plant. */
  async function suggestPlant(read) {
    start.disabled = !plant.input.value;
    await plant.suggest(read).catch((error) => say(notice, error.message));
    start.disabled = false;
  }

  async function onsubmit(event) {
    event.preventDefault();
    if (settings.hidden) return;
    start.disabled = true;
    try {
      const values = { ...files.values(), ...valuesIn(form), objectives: objectives.chosen() };
      location.assign(runAddress((await post("/api/v1/plans", formOf(values))).id));
    } catch (error) {
      say(notice, error.message);
      start.disabled = false;
    }
  }

  addEventListener("pageshow", () => files.inspect());
  files.acceptDrops(window);
  return form;
}

function valuesIn(element) {
  const controls = [...element.querySelectorAll("[name]")];
  return Object.fromEntries(controls.map(({ name, value }) => [name, value]));
}
