// A run as it goes: its state, and the explorer fed from its event feed.

import { button, el, fill, say } from "../views/dom.js";
import { Explorer } from "../views/explorer.js";
import { count, duration, label, STOP_REASONS } from "../views/format.js";
import { follow, hasEnded, post, request, sentence } from "./api.js";

const DOWNLOADS = { xlsx: "Excel", csv: "CSV", json: "JSON", svg: "SVG" };
const WHY_EMPTY = {
  queued: "This run is queued. It starts when an earlier one ends.",
  running: "Searching. Solutions appear here as they are found.",
  waiting: "No solution yet. The search goes on when a worker answers.",
  finished: "This run ended without a solution.",
  failed: "This run failed before it found a solution.",
};

export function runPage(id) {
  const [apiPath, pagePath] = [`/api/v1/runs/${id}`, `/page/runs/${id}`];
  const solutions = new Map();
  const history = new Map();
  let explorer;
  let run;

  const title = el("h1");
  const state = el("span", { role: "status" });
  const facts = el("p.facts");
  const stop = button("Stop", stopRun, { hidden: true });
  const report = el(
    "a.button",
    { href: `${apiPath}/result.html`, download: true, hidden: true },
    "Download report",
  );
  const heading = el("header.run-heading", { hidden: true }, title, state, facts, report, stop);
  const notice = el("p.notice", { role: "alert" });
  const body = el("div", el("p.card.placeholder.tall", "Connecting…"));

  function announce(name, message) {
    state.className = `badge ${name}`;
    say(state, label(name));
    notice.classList.toggle("bad", name === "failed");
    say(notice, message);
  }

  async function stopRun() {
    stop.disabled = true;
    await post(`${apiPath}/stop`).catch((error) =>
      say(notice, `The run was not stopped. ${error.message}`),
    );
    stop.disabled = false;
  }

  function onUpdate(update) {
    ({ run } = update);
    if (!explorer) open();
    if (update.snapshot) solutions.clear();
    for (const removed of update.removed) solutions.delete(removed);
    for (const added of update.added) solutions.set(added.id, added);
    record(run.progress);
    render();
    // Both are extras. If either fails, the feed's own trouble says why.
    if (update.snapshot) catchUp().catch(() => {});
    if (hasEnded(run) && solutions.size) suggest().catch(() => {});
  }

  function open() {
    explorer = new Explorer({
      objectives: run.settings.objectives,
      loadChart: (solution) => request(`${pagePath}/charts/${solution}`),
      downloads: (solution) =>
        Object.entries(DOWNLOADS).map(([type, text]) => ({
          text,
          href: `${apiPath}/solutions/${solution}.${type}`,
        })),
    });
    say(title, run.shop_name || "Unnamed shop");
    document.title = `${title.textContent} · paretoshop`;
    heading.hidden = false;
    fill(body, explorer.element);
  }

  /** Keeps only the generations that improved a best value, so a long run stays light. */
  function record(progress) {
    const key = JSON.stringify(run.settings.objectives.map((name) => progress.best[name]));
    if (progress.front_size && !(history.get(key)?.generation <= progress.generation))
      history.set(key, progress);
  }

  async function catchUp() {
    for (const progress of (await request(`${apiPath}/history`)).history) record(progress);
    explorer.convergence.show(steps(), run.lower_bounds);
  }

  async function suggest() {
    explorer.suggest((await request(`${pagePath}/balanced`)).id);
  }

  function steps() {
    const sorted = [...history.values()].sort((a, b) => a.generation - b.generation);
    return sorted.length ? [...sorted, run.progress] : [];
  }

  function render() {
    announce(run.state, sentence(run.message));
    say(facts, describe(run));
    [stop.hidden, report.hidden] = [hasEnded(run), !hasEnded(run) || !solutions.size];
    const whyEmpty = WHY_EMPTY[run.state];
    explorer.show({
      solutions: [...solutions.values()],
      history: steps(),
      bounds: run.lower_bounds,
      whyEmpty,
    });
  }

  function onTrouble(error) {
    if (error.passing) return announce("reconnecting", `${error.message} Trying again…`);
    heading.hidden = true;
    say(notice, "");
    const back = el("a.button", { href: "/" }, "See all runs");
    fill(
      body,
      el("div.card.placeholder.tall", el("h2", "This run cannot be opened"), error.message, back),
    );
  }

  follow(apiPath, { onUpdate, onTrouble });
  return el("div", heading, notice, body);
}

function describe(run) {
  const { progress, settings } = run;
  const limit =
    !hasEnded(run) && settings.time_limit ? ` of at most ${duration(settings.time_limit)}` : "";
  return [
    progress.generation &&
      `${count(progress.generation, "generation")} in ${duration(progress.seconds)}${limit}`,
    STOP_REASONS[run.stop_reason],
    `${settings.algorithm}, seed ${settings.seed}`,
  ]
    .filter(Boolean)
    .join(" · ");
}
