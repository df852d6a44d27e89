// The dialog that goes on from a plan: the time, what has changed, and today's export.

import { button, el, say } from "../views/dom.js";
import { SECONDS_PER_UNIT } from "../views/format.js";
import { ChangeList } from "./change-list.js";
import { field, nowField, numberField } from "./fields.js";
import { PlantFiles } from "./plant-files.js";
import { changeKinds } from "./shop-changes.js";

const SEARCH_SECONDS = 10;
const PLANT_KINDS = ["extra_shift", "extra_machine", "extra_capacity"];

/**
 * `first` goes above the shared fields. `send(values, changes, closing)` posts them. It resolves
 * to an answer to show in their place, or else to nothing, which closes the dialog.
 */
export function openGoingOn(plan, { words, whatIf = false, first, send }) {
  const { runId, chart, outline, standing } = plan;
  const now = nowField(chart);
  const [freeze, seconds] = [numberField({ value: 0 }), numberField({ value: SEARCH_SECONDS })];
  const closing = new AbortController();
  const freezeUnit = chart.start ? 3600 / SECONDS_PER_UNIT[chart.unit] : 1;
  const rank = ([name]) => Number(PLANT_KINDS.includes(name) !== whatIf);
  const kinds = Object.entries(changeKinds(chart, outline)).sort((a, b) => rank(a) - rank(b));
  const changes = new ChangeList(Object.fromEntries(kinds), standing, () => now.time() ?? chart.now);
  const notice = el("p.notice.bad", { role: "alert" });
  const submit = el("button.primary", { type: "submit" }, words.submit);
  const back = button("Back", () => show(null), { hidden: true });
  const cancel = button("Cancel", () => dialog.close());
  const files = new PlantFiles({
    path: `/page/runs/${runId}/inspect`,
    prompt: "Drop today's export here",
    hint: "Only the files that have changed. The others are kept, and so are the standing changes.",
    maxUpload: outline.max_upload,
    fields: () => ({ now: now.time() }),
  });

  async function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    say(submit, "Searching…");
    say(notice, "");
    const values = {
      ...(files.isEmpty ? {} : files.values()),
      now: now.time(),
      freeze: freeze.value * freezeUnit,
      time_limit: seconds.value,
    };
    try {
      const found = await send(values, changes.read(), closing.signal);
      if (found) show(found);
      else dialog.close();
    } catch (error) {
      say(notice, [changes.blamedFor(error), error.message].filter(Boolean).join(". "));
      notice.scrollIntoView({ block: "nearest" });
    }
    submit.disabled = false;
    say(submit, words.submit);
  }

  function show(found) {
    answer.replaceChildren(found ?? "");
    for (const part of [questions, submit]) part.hidden = Boolean(found);
    for (const part of [answer, back]) part.hidden = !found;
    say(cancel, found ? "Close" : "Cancel");
    (found ? answer : submit).focus();
  }

  const answer = el("div.answer", { hidden: true, tabindex: -1 });
  const questions = el(
    "div.questions",
    first,
    el(
      "div.fields",
      field("The time now", now),
      field(`Hold what starts within${chart.start ? ", in hours" : ""}`, freeze),
      field("Search for, in seconds", seconds),
    ),
    standing.length && el("fieldset", el("legend", "Standing changes"), changes.standing),
    el("fieldset", el("legend", words.changes), changes.added),
    !whatIf && files.element,
  );
  const form = el(
    "form",
    { onsubmit },
    el("header", el("h2", words.title), el("p.hint", words.lead)),
    [questions, answer, notice],
    el("footer", back, cancel, submit),
  );
  const onclose = () => {
    closing.abort();
    dialog.remove();
  };
  const dialog = el("dialog.card", { "aria-label": words.title, onclose }, form);
  if (!whatIf) files.acceptDrops(dialog);
  document.body.append(dialog);
  dialog.showModal();
}
