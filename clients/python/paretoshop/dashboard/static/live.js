// The live page: the home page at /, and a run's page at /runs/ID.

import { newRun } from "./live/new-run.js";
import { runList } from "./live/run-list.js";
import { runPage } from "./live/run-page.js";
import { el } from "./views/dom.js";

const runId = location.pathname.match(/^\/runs\/([^/]+)$/)?.[1];
const home = () => el("div.home", el("h1.unseen", "Runs"), newRun(), runList());

document.querySelector(".home-link").hidden = !runId;
document.querySelector("main").replaceChildren(runId ? runPage(runId) : home());
