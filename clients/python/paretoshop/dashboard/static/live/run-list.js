// Earlier runs, newest first, kept up to date.

import { arrange, button, card, el, say } from "../views/dom.js";
import { count, label } from "../views/format.js";
import { pause, request, untilVisible } from "./api.js";

const PAGE = 20;
const REFRESH = 3000;
const DATES = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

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
      // One more than is shown tells whether there are more.
      const { runs } = await request(`/api/v1/runs?limit=${limit + 1}`);
      const shown = runs.slice(0, limit);
      items = new Map(shown.map((run) => [run.id, items.get(run.id) ?? item(run)]));
      for (const run of shown) items.get(run.id).update(run);
      arrange(
        list,
        [...items.values()].map(({ element }) => element),
      );
      [empty.hidden, more.hidden] = [runs.length > 0, runs.length <= limit];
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

function item({ id, shop_name: name, create_time: created }) {
  const [state, facts] = [el("span"), el("span.hint")];
  const link = el(
    "a",
    { href: `/runs/${encodeURIComponent(id)}` },
    el("strong", name || "Unnamed shop"),
    state,
    facts,
  );
  return {
    element: el("li", link),
    update(run) {
      state.className = `badge ${run.state}`;
      say(state, label(run.state));
      say(
        facts,
        `${DATES.format(new Date(created))} · ${count(run.progress.front_size, "solution")}`,
      );
    },
  };
}
