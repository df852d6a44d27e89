// A tab that asks a slow question about the plan on show. The other tabs work meanwhile.

import { button, card, el, fill, say } from "../views/dom.js";
import { loadsInto } from "../views/loading.js";
import { runAddress } from "./api.js";
import { field, nowField, numberField } from "./fields.js";
import { LongCall } from "./long-call.js";
import { shelf } from "./shelf.js";

const FORGOTTEN = "The dashboard no longer has this answer. Ask again to get its workbook.";

// So that an answer is still there after a look at one of its plans.
const answers = shelf("sessionStorage", "answers", 6);

/**
 * `question` has its route's `name`, its `words`, the `seconds` that it takes by default,
 * `fields(plan)`, which gives `{ elements, read() }` and perhaps `onOpen()`, and
 * `answer(plan, found, asked)`.
 */
export function addQuestionTab(explorer, question, loadPlan) {
  const { name, words } = question;
  const body = el(`div.question.${name}`);
  // Each plan keeps its panel, so that its call goes on while another plan is on show.
  const panels = new Map();
  const tab = button(words.tab, () => {
    panels.get(explorer.front.chosen)?.onOpen?.();
    explorer.openTab(name);
  });
  const load = async (id) => {
    if (!panels.has(id)) panels.set(id, panel(await loadPlan(id), question, tab));
    return panels.get(id);
  };
  Object.values(explorer.tabs).at(-1).after(tab);
  explorer.views.append(body);
  explorer.tabs[name] = tab;
  explorer.wants[name] = loadsInto(body, load, ({ elements }) => elements);
}

function panel(plan, { name, words, seconds, fields, answer }, tab) {
  const path = `${plan.path}/${name}`;
  const [own, now] = [fields(plan), nowField(plan.chart)];
  const limit = numberField({ value: seconds, required: true });
  const submit = el("button.primary", { type: "submit" }, words.submit);
  const call = new LongCall(words.doing, plan.closing);
  const download = el("a.button", { download: true, hidden: true, onclick }, "Download workbook");
  const results = el("div.results");

  function show({ asked, found }) {
    [download.href, download.hidden] = [found.workbook, false];
    fill(results, answer(plan, found, asked));
  }

  /** The server forgets old answers, and a failed download would not say so. */
  function onclick() {
    fetch(download.href, { method: "HEAD" }).then(({ ok }) => ok || say(call.notice, FORGOTTEN));
  }

  async function onsubmit(event) {
    event.preventDefault();
    const asked = { ...own.read(), now: now.time(), time_limit: limit.value };
    submit.disabled = results.ariaBusy = tab.ariaBusy = true;
    const found = await call.post(path, asked);
    submit.disabled = results.ariaBusy = tab.ariaBusy = false;
    if (!found) return;
    answers.set(path, { asked, found });
    show({ asked, found });
  }

  const last = answers.get(path);
  if (last) show(last);
  const shared = [field("The time now", now), field("Search for, in seconds", limit)];
  const form = el("form", { onsubmit }, el("div.fields", own.elements, shared, submit));
  const lead = el("p.hint", words.lead);
  const asking = card("asking", words.title, download, lead, form, call.element);
  return { elements: [asking, results], onOpen: own.onOpen };
}

/** The controls of a plan that an answer proposes. `name` tells it from the others. */
export function proposalControls(plan, { run_id: runId, solution_id: solutionId }, name) {
  const href = runAddress(runId, solutionId);
  return el(
    "div.tools",
    el("a.button", { href, "aria-label": `Open ${name}` }, "Open this plan"),
    button("Adopt", () => plan.adopt(runId, solutionId), { "aria-label": `Adopt ${name}` }),
  );
}
