// The dialog that goes on from a plan: the time, what has changed, and today's export.

import { button, el, say } from "../views/dom.js";
import { dateOf, SECONDS_PER_UNIT } from "../views/format.js";
import { timeField } from "../views/time-field.js";
import { formOf, post, runAddress } from "./api.js";
import { field } from "./fields.js";
import { PlantFiles } from "./plant-files.js";
import { changeFields, changeKinds } from "./shop-changes.js";

const SEARCH_SECONDS = 10;
const PLANT_KINDS = ["extra_shift", "extra_machine", "extra_capacity"];
const WORDS = {
  replan: {
    title: "Replan",
    lead: "What has begun stays, and as little as possible moves. Nothing changes on the floor until you adopt a plan.",
    changes: "What has changed?",
    submit: "Replan",
  },
  whatIf: {
    title: "What if",
    lead: "Try a change, and see which orders gain and lose. The plan in force stays as it is.",
    changes: "What if there were…",
    submit: "Find out",
  },
};

export function openReplan({ runId, path, chart, outline, whatIf }) {
  const words = whatIf ? WORDS.whatIf : WORDS.replan;
  const now = timeField(chart, likelyNow(chart), { required: true });
  const number = (value) => el("input", { type: "number", min: 0, step: "any", value });
  const [freeze, seconds] = [number(0), number(SEARCH_SECONDS)];
  const freezeUnit = chart.start ? 3600 / SECONDS_PER_UNIT[chart.unit] : 1;
  const kinds = changeKinds(chart, outline);
  const rank = ([name]) => Number(PLANT_KINDS.includes(name) !== whatIf);
  const changes = changeList(
    kinds.sort((a, b) => rank(a) - rank(b)),
    () => now.time() ?? chart.now,
  );
  const notice = el("p.notice.bad", { role: "alert" });
  const submit = el("button.primary", { type: "submit" }, words.submit);
  const files = new PlantFiles({
    path: `/page/runs/${runId}/inspect`,
    prompt: "Drop today's export here",
    hint: "Only the files that have changed. The others are kept from before.",
    maxUpload: outline.max_upload,
    fields: () => ({ now: now.time() }),
  });

  async function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    try {
      const form = formOf({
        ...(files.isEmpty ? {} : files.values()),
        now: now.time(),
        freeze: freeze.value * freezeUnit,
        changes: JSON.stringify(changes.read()),
        what_if: whatIf,
        time_limit: seconds.value,
      });
      const run = await post(`${path}/replan`, form);
      dialog.close();
      location.assign(runAddress(run.id));
    } catch (error) {
      say(notice, error.message);
      notice.scrollIntoView({ block: "nearest" });
      submit.disabled = false;
    }
  }

  const form = el(
    "form",
    { onsubmit },
    el("header", el("h2", words.title), el("p.hint", words.lead)),
    el(
      "div.fields",
      field("The time now", now),
      field(`Hold what starts within${chart.start ? ", in hours" : ""}`, freeze),
      field("Search for, in seconds", seconds),
    ),
    el("fieldset", el("legend", words.changes), changes.element),
    !whatIf && files.element,
    notice,
    el(
      "footer",
      button("Cancel", () => dialog.close()),
      submit,
    ),
  );
  const onclose = () => dialog.remove();
  const dialog = el("dialog.card", { "aria-label": words.title, onclose }, form);
  if (!whatIf) files.acceptDrops(dialog);
  document.body.append(dialog);
  dialog.showModal();
}

function changeList(kinds, now) {
  const changes = new Set();
  const list = el("ul.change-list");

  function add(name, kind) {
    const change = changeFields(name, kind, now());
    const remove = () => {
      changes.delete(change);
      item.remove();
    };
    const item = el(
      "li",
      { role: "group", "aria-label": kind.title },
      el("strong", kind.title),
      button("×", remove, { class: "close", "aria-label": "Remove this change" }),
      el("div.fields", change.elements),
    );
    changes.add(change);
    list.append(item);
    item.querySelector("input, select").focus();
  }

  const buttons = kinds.map(([name, kind]) => button(kind.title, () => add(name, kind)));
  return {
    element: el("div", list, el("div.adders", buttons)),
    read: () => [...changes].map((change) => change.read()),
  };
}

/** The clock on the wall, if that falls within the plan. */
function likelyNow(chart) {
  if (!chart.start) return chart.now;
  const minute = Math.floor(Date.now() / 60_000) - new Date().getTimezoneOffset();
  const time = (minute * 60 - dateOf(chart, 0) / 1000) / SECONDS_PER_UNIT[chart.unit];
  return chart.now <= time && time <= chart.span[1] ? time : chart.now;
}
