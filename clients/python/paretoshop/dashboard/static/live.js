// The live page: the home page at /, and a run's page at /runs/ID.

import { showCaller } from "./live/caller.js";
import { newRun } from "./live/new-run.js";
import { runList } from "./live/run-list.js";
import { RunPage } from "./live/run-page.js";
import { el } from "./views/dom.js";

const main = document.querySelector("main");
const runId = location.pathname.match(/^\/runs\/([^/]+)$/)?.[1];
let page = runId && new RunPage(runId, goOn);

/** Opens a run in place of the one on show, and leaves the chart where it is on the screen. */
async function goOn(address, id) {
  history.pushState(null, "", address);
  const next = new RunPage(id, goOn, page);
  next.element.classList.add("arriving");
  main.append(next.element);
  await next.ready;
  const place = page.place;
  page.close();
  next.element.classList.remove("arriving");
  next.place = place;
  page = next;
}

addEventListener("popstate", () => location.reload());
document.querySelector(".home-link").hidden = !runId;
showCaller(document.querySelector(".caller"));
main.replaceChildren(
  page ? page.element : el("div.home", el("h1.unseen", "Runs"), newRun(), runList()),
);
