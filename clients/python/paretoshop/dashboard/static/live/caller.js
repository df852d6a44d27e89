// Whose token the page has, and what it allows. The server enforces that; the page only says so.

import { el, fill } from "../views/dom.js";
import { request } from "./api.js";

export const READ_ONLY =
  "Your token may only read. To plan or adopt, log in with one that may plan.";

export const caller = request("/page/caller").catch(() => ({ may_plan: true, plants: [] }));

export async function showCaller(element) {
  const { name, may_plan: mayPlan, has_login: hasLogin } = await caller;
  fill(
    element,
    name && el("span.hint", name),
    !mayPlan && el("span.badge", "Read only"),
    hasLogin && el("button", { type: "submit" }, "Log out"),
  );
}
