// What a plan costs, and what has to be ordered for it: overtime, and work at subcontractors.

import { button, card, el } from "./dom.js";
import { label, money, shortMoment } from "./format.js";

/** `onOrder(name)` is called when one is clicked. */
export function billCard(outline, { bill, overtime, sent_out: sentOut }, onOrder) {
  const line = (cells, cost) =>
    el(
      "tr",
      cells.map((cell) => el("td", cell)),
      el("td.amount", money(cost, outline.currency)),
    );
  const section = (title, rows) =>
    rows.length && el("div", el("h4", title), el("table", el("tbody", rows)));
  const span = ({ start, end }) => `${shortMoment(outline, start)} to ${shortMoment(outline, end)}`;
  const link = (job) => button(job, () => onOrder(job), { class: "link" });

  const parts = Object.entries(bill).map(([part, amount]) => line([label(part)], amount));
  const total = Object.values(bill).reduce((sum, amount) => sum + amount);
  const windows = overtime.map((each) => {
    const note = each.is_committed && el("span.hint", " bought already");
    return line([[each.machine, note], span(each), each.jobs.map(link)], each.cost);
  });
  const operations = sentOut.map((each) =>
    line([each.subcontractor, span(each), [link(each.job), each.operation]], each.cost),
  );
  const sections = [
    section("What it costs", [...parts, line([el("strong", "In all")], total)]),
    section("Overtime to order", windows),
    section("Work to send out", operations),
  ];
  return card("bill", "Bill", null, el("div.sections", { tabindex: 0 }, sections));
}
