// The cheapest ways to get late orders on time, and what one more machine, shift or person gains.

import { button, card, el } from "../views/dom.js";
import { count, elapsed, figure, money, shortMoment } from "../views/format.js";
import { capitalised } from "./api.js";
import { orderChange, orderLink, plainTable, signed, windowOf } from "./differences.js";
import { field, menu } from "./fields.js";
import { methodOf, noiseOf, openWhatIf, verdict } from "./gain.js";
import { proposalControls } from "./question-tab.js";

const WHAT_IF_SECONDS = 10;

export const REMEDIES = {
  name: "remedies",
  seconds: 60,
  words: {
    tab: "Get on time",
    title: "Get late orders on time",
    lead: "Find the cheapest remedies: overtime, outside work, a delivery to chase, or other orders to let slip. Nothing changes on the floor until you adopt a plan.",
    submit: "Find remedies",
    doing: "Searching for remedies. The other tabs work meanwhile.",
  },
  fields,
  answer: (plan, found, asked) => [
    remedyList(plan, found),
    found.gains.length && ranking(plan, found.gains, asked),
  ],
};

function fields({ chart, selectedOrder }) {
  const late = chart.jobs.filter((job) => job.late).sort((a, b) => b.late - a.late);
  const choices = late.map((job) => [job.name, `${job.name} · ${elapsed(chart, job.late)} late`]);
  const all = late.length ? `All late orders (${figure(late.length)})` : "No order is late";
  const which = menu(null, new Map([["", all], ...choices]));
  const onOpen = () => {
    if (late.some((job) => job.name === selectedOrder())) which.value = selectedOrder();
  };
  onOpen();
  return { elements: field("Which order?", which), read: () => ({ order: which.value }), onOpen };
}

function remedyList(plan, { orders, remedies, bill, notes }) {
  const subject = orders.length === 1 ? orders[0] : count(orders.length, "late order");
  const none = orders.length ? "No remedy was found." : "There is no late order to get on time.";
  const items = remedies.map((remedy, index) => item(plan, remedy, index + 1, bill));
  return card(
    "proposals",
    orders.length ? `Remedies for ${subject}` : "Remedies",
    null,
    items.length ? el("ol", items) : el("p", none),
    notes.length && el("ul.notice", notes.map((note) => el("li", note))),
  );
}

function item(plan, remedy, number, billBefore) {
  const { outline, onOrder } = plan;
  const { orders, others } = remedy;
  const inMoney = (value) => money(value, outline.currency);
  const onTime = orders.filter((order) => !order.late_after).length;
  const isPriced = [billBefore, remedy.bill].flatMap(Object.values).some(Boolean);
  const figures = [
    ["On time", el("dd", `${figure(onTime)} of ${figure(orders.length)}`)],
    isPriced && ["Price", el("dd", inMoney(remedy.price))],
    isPriced && ["Net cost", signed(remedy.added_cost, inMoney)],
    ["Operations moved", el("dd", figure(remedy.moved_operations))],
  ];
  const changes = (rows) =>
    rows.map((order) => el("li", orderLink(order.job, onOrder), orderChange(outline, order)));
  const parts = [
    part("What to do", steps(outline, remedy), "Only change the sequence of the work."),
    part(orders.length > 1 ? "The late orders" : "The late order", changes(orders)),
    part("Other orders", changes(others), "None is more or less late."),
  ];
  return el(
    "li.remedy",
    el(
      "header",
      el("h3", el("span.badge", String(number)), " ", remedy.summary),
      proposalControls(plan, remedy, `remedy ${number}`),
    ),
    el(
      "dl.figures",
      figures.filter(Boolean).map(([name, value]) => el("div", el("dt", name), value)),
    ),
    el("p.hint", billChanges(billBefore, remedy.bill, inMoney)),
    el("div.sides", parts),
  );
}

function part(title, items, otherwise) {
  const body = items.length ? el("ul", { tabindex: 0 }, items) : el("p.hint", otherwise);
  return el("div", el("h4", items.length > 1 ? `${title} (${items.length})` : title), body);
}

function steps(outline, { overtime, outside_work: outside, deliveries }) {
  const at = (time) => shortMoment(outline, time);
  const step = (text, cost) =>
    el("li.step", el("span", text), el("span", cost && money(cost, outline.currency)));
  return [
    ...overtime.map((each) => step(`Work ${windowOf(outline, each)}`, each.cost)),
    ...outside.map(({ job, operation, machine, cost }) =>
      step(`Send ${job} ${operation} to ${machine}`, cost),
    ),
    ...deliveries.map(({ name, arrives, expected }) =>
      step(`Chase ${name} to arrive by ${at(arrives)}, not ${at(expected)}`),
    ),
  ];
}

/** Why the net cost is not the price. Machine time is no part of it. */
function billChanges(before, after, inMoney) {
  const changes = ["lateness", "overtime", "outside_work", "storage"]
    .map((name) => [name.replace("_", " "), after[name] - before[name]])
    .filter(([, change]) => Math.abs(change) >= 0.005)
    .map(([name, change]) => `${name} ${change > 0 ? "+" : "−"}${inMoney(Math.abs(change))}`);
  return changes.length && `Against this plan's bill: ${changes.join(" · ")}`;
}

function ranking(plan, gains, { now }) {
  const { outline } = plan;
  const tryIt = (gain) =>
    openWhatIf(plan, { now, time_limit: WHAT_IF_SECONDS }, gain.changes, gain).catch((error) =>
      plan.complain(error.message, "That cannot be tried"),
    );
  const rows = gains.map((gain) => [
    capitalised(gain.summary),
    verdict(outline, gain),
    el("span.hint", gain.noise && noiseOf(outline, gain)),
    button("Try it", () => tryIt(gain), { "aria-label": `Try ${gain.summary}` }),
  ]);
  const noise = "A gain within the noise may be no more than the search's luck.";
  return card(
    "ranking",
    "What one more machine, shift or person would gain",
    null,
    el("p.hint", `${methodOf(outline, gains[0])} ${noise}`),
    plainTable(["Change", "Gain", "Noise", "What if"], rows),
  );
}
