// The dialog that dates an order, new or planned, and prices each earlier finish.

import { el, fill } from "../views/dom.js";
import { count, elapsed, figure, money, shortMoment } from "../views/format.js";
import { formOf, post, runAddress } from "./api.js";
import { spending } from "./differences.js";
import { field, menu } from "./fields.js";
import { openGoingOn } from "./going-on.js";
import { changeFields, changeKinds, orderChoices } from "./shop-changes.js";
import { confidenceField, variationFields } from "./variation.js";

const NAMES_SHOWN = 3;
const WORDS = {
  title: "Promise",
  lead: "Find out when an order can be complete, and what an earlier date would cost the others. Nothing is promised until you adopt a plan.",
  changes: "Has anything else changed?",
  submit: "Find a date",
};

export function openPromise(plan) {
  const { chart, outline } = plan;
  const described = changeFields("new_order", changeKinds(chart, outline).new_order, chart.now);
  // An order may have any name, so the first two choices are told apart by their places.
  const which = menu(null, orderChoices(chart));
  const unplanned = ["A new order", "The new order in today's export"];
  which.prepend(...unplanned.map((text) => el("option", { value: "" }, text)));
  which.selectedIndex = 0;
  const isDescribed = () => which.selectedIndex === 0;
  const fields = el("div.fields", described.elements);
  which.onchange = () => fill(fields, isDescribed() && described.elements);

  const confidence = confidenceField({ placeholder: "As planned" });
  const variation = variationFields(outline);
  const sureness = el("div.fields", confidence.element);
  const varying = el("div.fields");
  sureness.oninput = () => fill(varying, confidence.read() && variation.elements);

  async function send(values, changes, closing) {
    const added = isDescribed() ? [described.read()] : [];
    const order = added[0]?.new_order.job ?? which.value;
    const trials = confidence.read() ? { confidence: confidence.read(), ...variation.read() } : {};
    const all = JSON.stringify([...changes, ...added]);
    const form = formOf({ ...values, ...trials, order, changes: all });
    return answer(outline, await post(`${plan.path}/promise`, form, closing), trials.confidence);
  }

  const first = el("div.promised", field("Which order?", which), fields, sureness, varying);
  openGoingOn(plan, { words: WORDS, first, send });
}

function answer(shop, { order, due, finish, options }, confidence) {
  const standing = (time) =>
    due !== null &&
    (time > due
      ? el("span.worse", `${elapsed(shop, time - due)} past its due date`)
      : el("span.better", "meets its due date"));
  const item = (option) => {
    const when = shortMoment(shop, option.finish);
    const planned = confidence && `Planned for ${shortMoment(shop, option.planned_finish)} · `;
    const bought =
      options.some(spending) &&
      ` · ${money(spending(option), shop.currency)} of overtime and outside work`;
    const href = runAddress(option.run_id, option.solution_id);
    const advice = option.finish === finish && el("span.badge.advice", "No other order later");
    return el(
      "li",
      el("div.when", el("strong", when), standing(option.finish), advice),
      el("a.button", { href, "aria-label": `Open the plan for ${when}` }, "Open this plan"),
      el("p", planned, price(shop, option), bought),
    );
  };
  return el(
    "div",
    el("h3", `${order} can be complete by ${shortMoment(shop, finish)} with no other order later.`),
    el("ul.options", options.map(item)),
    confidence && el("p.notice", caveat(confidence)),
    el("p.hint", "Open a plan to look it over, and adopt it there. Later replans keep its date."),
  );
}

const caveat = (confidence) =>
  `Each date holds in ${figure(confidence * 100)}% of the trials. That is only as good as the assumed variation.`;

function price(shop, { moved_operations: moved, delayed, added_lateness: lateness, made_late }) {
  if (!moved && !delayed.length) return "Nothing else moves";
  const more = made_late.length - NAMES_SHOWN;
  const names = made_late.slice(0, NAMES_SHOWN).join(", ");
  return [
    `${count(moved, "operation")} moved`,
    delayed.length && `${count(delayed.length, "order")} later`,
    lateness ? `${elapsed(shop, lateness)} more lateness` : shop.has_due_dates && "no more lateness",
    names && `makes ${names}${more > 0 ? ` and ${figure(more)} more` : ""} late`,
  ]
    .filter(Boolean)
    .join(" · ");
}
