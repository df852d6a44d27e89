// How the differences between two plans are shown.

import { el } from "../views/dom.js";
import { elapsed, shortMoment } from "../views/format.js";

export const extraLateness = (order) => order.late_after - order.late_before;
/** What a plan pays for overtime and outside work. */
export const spending = ({ bill }) => bill.overtime + bill.outside_work;
export const standing = (outline, late) => (late ? `${elapsed(outline, late)} late` : "on time");

/** Such as "Saw from Sat 16 Jan 06:00 to 14:00". */
export function windowOf(outline, { machine, start, end }) {
  const [from, to] = [start, end].map((time) => shortMoment(outline, time));
  const isOneDay = outline.start && from.slice(0, -5) === to.slice(0, -5);
  return `${machine} from ${from} to ${isOneDay ? to.slice(-5) : to}`;
}

export const orderLink = (job, onOrder) =>
  el("button.link", { type: "button", onclick: () => onOrder(job) }, job);

/** A figure of which more is worse. `text` writes its size. */
export const signed = (change, text) =>
  change > 0
    ? el("dd.worse", `+${text(change)}`)
    : el(change ? "dd.better" : "dd", change ? `−${text(-change)}` : "same");

export function orderChange(outline, order) {
  const shift = order.finish_after - order.finish_before;
  const way = shift > 0 ? "later" : "earlier";
  const lateness = extraLateness(order);
  const [before, after] = [order.late_before, order.late_after].map((t) => standing(outline, t));
  return [
    el("span", shift ? `${elapsed(outline, Math.abs(shift))} ${way}` : lateness && "new due date"),
    lateness
      ? el(lateness > 0 ? "span.worse" : "span.better", `${before} → ${after}`)
      : el("span.hint", outline.has_due_dates && after),
  ];
}

export function plainTable(headings, rows) {
  const head = headings.map((text) => el("th", { scope: "col" }, text));
  const line = (cells) => el("tr", cells.map((cell) => el("td", cell)));
  return el("div.scroller", el("table", el("thead", el("tr", head)), el("tbody", rows.map(line))));
}
