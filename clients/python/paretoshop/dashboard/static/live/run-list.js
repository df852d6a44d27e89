// Earlier runs, newest first, kept up to date.

import { arrange, button, card, el, say } from "../views/dom.js";
import { count, label } from "../views/format.js";
import { clockTime, pause, request, runAddress, story, untilVisible } from "./api.js";
import { whenAndWho } from "./in-force.js";
import { isProposal, recentRuns } from "./recent-runs.js";

const PAGE = 20;
const REFRESH = 3000;

export function runList() {
  let limit = PAGE;
  let items = new Map();
  const list = el("ul");
  const empty = el("p.placeholder", "Loading…");
  const notice = el("p.notice", { role: "alert" });
  const more = button("Show more", showMore, { hidden: true });

  function showMore() {
    limit += PAGE;
    refresh();
  }

  async function refresh() {
    try {
      const { runs, hasMore } = await recentRuns(limit);
      const { adoptions } = await request("/api/v1/adoptions");
      const rows = folded(await toShow(runs, adoptions), adoptions);
      const itemOf = (row) => items.get(keyOf(row)) ?? (row.length > 1 ? fold(row) : item(row[0]));
      items = new Map(rows.map((row) => [keyOf(row), itemOf(row)]));
      for (const row of rows) items.get(keyOf(row)).update?.(row[0], adoptions);
      arrange(
        list,
        [...items.values()].map(({ element }) => element),
      );
      [empty.hidden, more.hidden] = [runs.length > 0, !hasMore];
      say(empty, "No runs yet. Those that you start are listed here.");
      say(notice, "");
    } catch (error) {
      empty.hidden = true;
      say(notice, `${error.message} Trying again…`);
    }
  }

  async function keepFresh() {
    for (;;) {
      await refresh();
      await pause(REFRESH);
      await untilVisible();
    }
  }

  keepFresh();
  return card("runs", "Earlier runs", null, notice, list, empty, more);
}

/** The plans in force come first, however old. Of a row of hand edits, the last says it all. */
async function toShow(runs, adoptions) {
  const runOf = ({ run_id: id }) =>
    runs.find((run) => run.id === id) ?? request(`/api/v1/runs/${id}`);
  const inForce = await Promise.all(adoptions.filter((each) => each.in_force).map(runOf));
  const isEdit = ({ origin }) => origin?.kind === "edit";
  const editedOn = new Set(runs.filter(isEdit).map(({ origin }) => origin.run_id));
  const isPassing = (run) => isEdit(run) && editedOn.has(run.id);
  const rest = runs.filter((run) => !inForce.includes(run) && !isPassing(run));
  return [...inForce, ...rest];
}

/** The runs of each row. The proposals for one plan share a row, but for those that were adopted. */
function folded(runs, adoptions) {
  const adopted = new Set(adoptions.map((each) => each.run_id));
  const rows = new Map();
  for (const run of runs) {
    const isFolded = isProposal(run) && !adopted.has(run.id);
    const key = isFolded ? [run.origin.kind, run.origin.run_id, run.shop_name].join() : run.id;
    rows.set(key, [...(rows.get(key) ?? []), run]);
  }
  return [...rows.values()];
}

const keyOf = (row) => row.map(({ id }) => id).join();

const factsOf = ({ plant, create_time: created }, last) =>
  [plant && `Plant ${plant}`, clockTime(created), last].filter(Boolean).join(" · ");

function fold(runs) {
  const [{ shop_name: name, origin }] = runs;
  const what = `${runs.length} ${origin.kind === "remedy" ? "remedies" : "robust plans"}`;
  const summary = el(
    "summary",
    el("strong", name || "Unnamed shop"),
    el("span.badge", what),
    el("span.hint", factsOf(runs[0], "not adopted")),
  );
  const links = runs.map((run) => el("a", { href: runAddress(run.id) }, el("span.story", story(run))));
  return { element: el("li", el("details", summary, links)) };
}

function item({ id, shop_name: name, origin }) {
  const [state, facts, adopted] = [el("span"), el("span.hint"), el("span.hint")];
  const link = el(
    "a",
    { href: runAddress(id) },
    el("strong", name || "Unnamed shop"),
    state,
    origin && el("span.story", story({ origin })),
    facts,
    adopted,
  );
  return {
    element: el("li", link),
    update(run, adoptions) {
      const adoption = adoptions.find((each) => each.run_id === id);
      const standing = adoption?.in_force ? "in_force" : adoption ? "superseded" : run.state;
      state.className = `badge ${standing}`;
      say(state, label(standing));
      say(facts, factsOf(run, count(run.progress.front_size, "solution")));
      say(adopted, adoption ? `Adopted ${whenAndWho(adoption)}` : "");
    },
  };
}
