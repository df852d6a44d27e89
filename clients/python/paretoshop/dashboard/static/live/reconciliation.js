// What came in, what is planned, and the reason for all that is left out.
import { el } from "../views/dom.js";
import { count, figure, label } from "../views/format.js";

const FIGURES = ["orders", "operations", "pieces", "hours"];
const MOST_NAMED = 12;

const some = (items, total = items.length) =>
  items.slice(0, MOST_NAMED).join(", ") + (total > MOST_NAMED ? ", …" : "");

export function reconciliation({ tables, read, planned, left_out: leftOut }) {
  const line = (title, amounts) =>
    el(
      "tr",
      el("th", title, amounts.jobs && el("span.hint", some(amounts.jobs))),
      FIGURES.map((name) => el("td", figure(Math.round(amounts[name] * 10) / 10))),
    );
  const unused = ({ reason, rows, numbers }) =>
    el("li", `${count(rows, "row")} not: ${reason} (${some(numbers, rows)})`);
  const rowsOf = ({ name, rows, used, left_out: rest }) =>
    el("li", `${name}: ${figure(used)} of ${count(rows, "row")} used`, el("ul", rest.map(unused)));
  return el(
    "details.reconciliation",
    { open: leftOut.length > 0 },
    el("summary.hint", "What came in, and what is planned"),
    el(
      "table",
      el("tr", el("td"), FIGURES.map((name) => el("th", label(name)))),
      line("Read", read),
      leftOut.map((each) => line(`Less: ${each.reason}`, each)),
      line("Planned", planned),
    ),
    el("ul.hint", tables.map(rowsOf)),
  );
}
