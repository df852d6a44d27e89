// What a planner looks at first: the late orders with their reasons, the loads and the bill.

import { billCard } from "./bill.js";
import { labelsInBrief } from "./details.js";
import { card, el } from "./dom.js";
import { count, elapsed, figure, worked } from "./format.js";

// Each share of the capacity up to which a day gets the next darker shade.
const SHADES = [0.005, 0.4, 0.7, 0.9, Infinity];

/** `onOrder(name)` and `onDay(day)` are called when one is clicked. */
export function briefing(outline, explanation, { onOrder, onDay }) {
  return [
    outline.has_due_dates && lateOrders(outline, explanation.orders, onOrder),
    explanation.loads.length && loadByDay(outline, explanation, onDay),
    explanation.bill && billCard(outline, explanation, onOrder),
  ];
}

function lateOrders(outline, orders, onOrder) {
  const item = ({ job, labels, lateness, due_text: due, reason }) =>
    el(
      "li",
      el(
        "button",
        { type: "button", onclick: () => onOrder(job) },
        el("strong", job),
        el("span.hint", [labelsInBrief(labels), `due ${due}`].filter(Boolean).join(" · ")),
        el("b", `${elapsed(outline, lateness)} late`),
        el("span.reason", reason),
      ),
    );
  const noun = outline.left_out.length ? "planned order" : "order";
  const tally = el("span.hint", `${figure(orders.length)} of ${count(outline.jobs, noun)}`);
  const body = orders.length
    ? el("ul", orders.map(item))
    : el("p.placeholder.good", `Every ${noun} is on time.`);
  return card("late-orders", "Late orders", tally, body);
}

function loadByDay(outline, { days, loads, bottleneck }, onDay) {
  const cell = (each, day, index) => {
    const [used, available] = [each.load[index], each.capacity[index]];
    const [other, unattended] = [each.other_work[index] ?? 0, each.unattended[index] ?? 0];
    if (!available && !used) return el("td.closed");
    // A day without a shift has only the end of a run, which fills nothing.
    const percent = (time) => (available > unattended ? (100 * time) / available : 0);
    const title = [
      `${each.name}, ${day.label}: ${worked(outline, used)}`,
      available && ` of ${worked(outline, available)}`,
      unattended && `, with ${worked(outline, unattended)} unattended`,
      other && `. Its people spend ${worked(outline, other)} on other work`,
    ];
    const shade = SHADES.findIndex((most) => percent(used && used + other) / 100 < most);
    return el(
      `td.shade-${shade}${unattended ? ".unattended" : ""}`,
      { title: title.filter(Boolean).join(""), onclick: () => onDay(day) },
      used && (available ? available > unattended && String(Math.round(percent(used))) : "•"),
      used && other && el("small", `+${Math.round(percent(other))}`),
    );
  };
  const row = (each) => {
    const title = (each.people.length ? each.people : each.machines).join(", ");
    return el(
      each.is_bottleneck ? "tr.bottleneck" : "tr",
      el("th", { scope: "row", title }, each.name),
      days.map((day, index) => cell(each, day, index)),
    );
  };
  const group = (kind, title) => {
    const rows = loads.filter((each) => each.kind === kind).map(row);
    const heading = title && el("tr.group", el("th", { scope: "rowgroup" }, title));
    return rows.length && el("tbody", heading, rows);
  };
  const head = days.map(({ label }) =>
    el("th", { scope: "col", title: label }, outline.start ? dayInBrief(label) : label),
  );
  const table = el(
    "table",
    el("thead", el("tr", el("td"), head)),
    group("work_centre"),
    group("resource", "Crews and tools"),
    group("skill", "Skills, + other work"),
    group("person", "People"),
  );
  const isSkill = loads.some((each) => each.is_bottleneck && each.kind === "skill");
  const note = el(
    "span.hint",
    "% of capacity",
    loads.some((each) => each.unattended.length) && [" · ", el("span.unattended", "runs unattended")],
    bottleneck && [` · the bottleneck is ${isSkill ? "the skill " : ""}`, el("strong", bottleneck)],
  );
  return card("day-loads", "Load by day", note, el("div.scroller", { tabindex: 0 }, table));
}

/** "Mon 15 Mar 2027" as "Mo" over "15". */
function dayInBrief(label) {
  const [weekday, day] = label.split(" ");
  return [el("small", weekday.slice(0, 2)), day];
}
