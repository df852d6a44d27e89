// Each order's chance of being on time and its safe date, in the plan on show and in a robust one.

import { button, card, el, fill } from "../views/dom.js";
import { count, figure, money, shortMoment } from "../views/format.js";
import { orderLink, spending } from "./differences.js";
import { field, numberField } from "./fields.js";
import { proposalControls } from "./question-tab.js";
import { confidenceField, variationFields } from "./variation.js";

const FIRST_ROWS = 200;

export const RISK = {
  name: "risk",
  seconds: 20,
  words: {
    tab: "Risk",
    title: "Will these dates hold?",
    lead: "Play the plan through many times, with run times that vary and machines that fail, and search for a robust plan that is late less often. A machine's own figures go before these.",
    submit: "Assess the risk",
    doing: "Playing the plan through, and searching for a robust one. The other tabs work meanwhile.",
  },
  fields,
  answer,
};

function fields({ outline }) {
  const [variation, confidence] = [variationFields(outline), confidenceField({ placeholder: 90 })];
  const trials = numberField({ min: 1, step: 1, placeholder: 1000 });
  return {
    elements: [...variation.elements, confidence.element, field("Trials", trials)],
    read: () => ({ ...variation.read(), confidence: confidence.read(), trials: trials.value }),
  };
}

function answer(plan, found) {
  const { outlook, robust, assumptions } = found;
  const controls = () => proposalControls(plan, robust, "the robust plan");
  const buys = [outlook, robust].some((each) => each && spending(each));
  const figures = (each) => summary(each, buys && money(spending(each), plan.outline.currency));
  const outlooks = el(
    "div.outlooks",
    card("outlook", "This plan", null, figures(outlook)),
    robust
      ? card("outlook", "The robust plan", controls(), figures(robust))
      : card("outlook", "No robust plan", null, el("p", "None was found that is late less often.")),
  );
  return [
    el("ul.notice.assumptions", assumptions.map((text) => el("li", text))),
    plan.outline.has_due_dates && outlooks,
    chances(plan, found),
  ];
}

function summary({ planned_late_orders: planned, mean_late_orders: mean }, bought) {
  return el(
    "dl.figures",
    el("div", el("dt", "Late orders if nothing varies"), el("dd", figure(planned))),
    el("div", el("dt", "Late orders on average"), el("dd", mean.toFixed(1))),
    bought && el("div", el("dt", "Overtime and outside work"), el("dd", bought)),
  );
}

function chances({ outline, onOrder }, { outlook, robust, trials, confidence }) {
  const at = (time) => (time === null ? "" : shortMoment(outline, time));
  const inRobust = new Map(robust?.orders.map((order) => [order.job, order]));
  const cells = (order) => [
    el("td.group", chance(order.chance, confidence)),
    el(order.due !== null && order.safe_finish > order.due ? "td.worse" : "td", at(order.safe_finish)),
    el("td.hint", at(order.planned_finish)),
  ];
  const row = (order) =>
    el(
      "tr",
      el("th", { scope: "row" }, orderLink(order.job, onOrder)),
      el("td", at(order.due)),
      cells(order),
      robust && cells(inRobust.get(order.job)),
    );
  const plans = robust ? ["This plan", "The robust plan"] : ["This plan"];
  const column = (text, kind = "") => el(`th${kind}`, { scope: "col" }, text);
  const columns = () => [column("On time", ".group"), column("Safe date"), column("As planned")];
  const titles = plans.map((text) => el("th.group", { scope: "colgroup", colspan: 3 }, text));
  const head = el(
    "thead",
    robust && el("tr", el("td"), el("td"), titles),
    el("tr", column("Order"), column("Due"), plans.map(columns)),
  );
  const { orders } = outlook;
  const body = el("tbody", orders.slice(0, FIRST_ROWS).map(row));
  const showAll = () => {
    fill(body, orders.map(row));
    all.hidden = true;
  };
  const all = button(`Show all ${figure(orders.length)}`, showAll, {
    hidden: orders.length <= FIRST_ROWS,
  });
  const note = `The worst first. A safe date holds in ${figure(confidence * 100)}% of ${count(trials, "trial")}.`;
  const table = el("div.scroller", { tabindex: 0 }, el("table", head, body));
  return card("chances", "Each order's chance", el("span.hint", note), table, all);
}

/** Rounding must not make a chance look certain, or hopeless. */
function chance(share, confidence) {
  if (share === null) return el("span.hint", "no due date");
  const percent = Math.round(share * 100);
  const edge = share > 0 && share < 1 && { 0: "<1", 100: ">99" }[percent];
  const meter = el("meter", { value: share, low: confidence / 2, high: confidence, optimum: 1 });
  meter.ariaHidden = true;
  return el("span.chance", el("b", `${edge || percent}%`), meter);
}
