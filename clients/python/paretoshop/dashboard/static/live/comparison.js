// What differs from a plan of another run: the orders that gain and lose, and what moves.

import { card, el, fill } from "../views/dom.js";
import { count, elapsed, figure, money, shortMoment } from "../views/format.js";
import { stabilityIn } from "../views/front.js";
import { loadsInto } from "../views/loading.js";
import { scatter } from "../views/scatter.js";
import { clockTime, request, story } from "./api.js";
import {
  extraLateness,
  orderChange,
  orderLink,
  plainTable,
  signed,
  standing,
  windowOf,
} from "./differences.js";
import { isProposal, recentRuns } from "./recent-runs.js";

const MOST_ROWS = 300;
const MOST_RUNS = 50;
const NOT_THE_GAIN =
  "This plan was searched anew, so these differences include what the search found by itself. They are not the change's gain.";

export class Comparison {
  #run = null;
  /** The other plan, as a query. Without a solution it is the one adopted there, or else chosen. */
  #other = null;

  constructor(explorer) {
    const { front, outline, schedule } = explorer;
    Object.assign(this, { explorer, front });
    const body = el("div.differences");
    const onOrder = (name) => schedule.showOrder(name);
    this.want = loadsInto(body, request, (found) =>
      differences(outline, found, onOrder, this.#run.origin?.kind === "what_if"),
    );
    const onchange = () => this.#compareWith(this.menu.value);
    this.menu = el("select", { "aria-label": "The run to compare with", onchange });
    const traded = outline.money.includes(front.objectives[0]) ? "cost" : "lateness";
    this.plot = stabilityIn(front.objectives) && scatter(front, `Stability against ${traded}`);
    this.card = card("changes", "What changes", el("label.against", "Against", this.menu), body);
    this.element = el("div.comparison", { hidden: true }, this.card, this.plot);
    front.onChange(() => this.#render());
  }

  /** `other` has the `run_id` and `solution_id` to compare with at first, if there is one. */
  start(run, other) {
    this.#run = run;
    if (!other?.run_id) return;
    const value = String(new URLSearchParams({ run: other.run_id, solution: other.solution_id }));
    const text = other.in_force ? "the plan in force" : "the plan it came from";
    fill(this.menu, el("option", { value }, text));
    this.#compareWith(value);
    this.#listRuns();
  }

  async open() {
    this.explorer.openTab("overview");
    if (!this.#other) await this.#listRuns();
    this.element.hidden = false;
    this.#compareWith(this.menu.value);
    this.menu.focus();
  }

  async #listRuns() {
    const { runs = [] } = await recentRuns(MOST_RUNS).catch(() => ({}));
    const others = runs.filter(({ id, progress }) => id !== this.#run.id && progress.front_size);
    const option = (run) => {
      const text = [run.shop_name, clockTime(run.create_time), story(run)].filter(Boolean);
      return el("option", { value: `run=${run.id}` }, text.join(" · "));
    };
    if (!this.#other) fill(this.menu);
    const proposals = others.filter(isProposal).map(option);
    this.menu.append(...others.filter((run) => !isProposal(run)).map(option));
    if (proposals.length)
      this.menu.append(el("optgroup", { label: "Remedies and robust plans" }, proposals));
    if (!this.menu.length) fill(this.menu, el("option", { value: "" }, "no other run as yet"));
  }

  #compareWith(query) {
    this.#other = query || null;
    this.#render();
  }

  #render() {
    const { chosen, solutions } = this.front;
    const keepsOnePlan = ["edit", "promise", "remedy", "robust"].includes(this.#run?.origin?.kind);
    if (this.plot) this.plot.hidden = solutions.length < 2 || keepsOnePlan;
    if (!this.#other || chosen === null) return;
    this.element.hidden = false;
    this.want(`/api/v1/runs/${this.#run.id}/solutions/${chosen}/comparison?${this.#other}`);
  }
}

const isShared = (order) => order.finish_before !== null && order.finish_after !== null;
const sum = (orders, valueOf) => orders.reduce((total, order) => total + valueOf(order), 0);
const extraLate = (order) => (order.late_after > 0) - (order.late_before > 0);
// Lateness decides. An order that is on time in both plans gains by finishing sooner.
const loss = (order) => extraLateness(order) || order.finish_after - order.finish_before;

/** What a hand edit cost, in a line. */
export function costOf(outline, { orders, operation_count: moved }) {
  const [late, lateness] = [sum(orders, extraLate), sum(orders, extraLateness)];
  const way = (change) => (change > 0 ? "more" : "less");
  return [
    moved ? `${count(moved, "operation")} moved in all` : "Nothing moved",
    late && `${figure(Math.abs(late))} ${late > 0 ? "more" : "fewer"} late`,
    lateness
      ? `${elapsed(outline, Math.abs(lateness))} ${way(lateness)} lateness`
      : outline.has_due_dates && "no more lateness",
  ]
    .filter(Boolean)
    .join(" · ");
}

function differences(outline, found, onOrder, isWhatIf) {
  const { operations, operation_count: moved, finished, people } = found;
  const overtime = [
    windows(outline, "Overtime to add", found.overtime_bought),
    windows(outline, "Overtime to cancel", found.overtime_dropped),
  ].filter(Boolean);
  if (!found.orders.length && !moved && !people.length && !overtime.length)
    return el("p.placeholder", "The two plans are the same.");
  // An order that was finished late is no gain.
  const left = new Set(finished);
  const orders = found.orders.filter((order) => !left.has(order.job));
  const link = (job) => orderLink(job, onOrder);
  const shared = orders.filter(isShared);
  const worstFirst = (a, b) =>
    Math.abs(extraLateness(b)) - Math.abs(extraLateness(a)) ||
    Math.abs(loss(b)) - Math.abs(loss(a));
  const side = (title, sign) => {
    const rows = shared.filter((order) => Math.sign(loss(order)) === sign).sort(worstFirst);
    const items = rows
      .slice(0, MOST_ROWS)
      .map((order) => el("li", link(order.job), orderChange(outline, order)));
    return el("div", el("h3", `${title} (${rows.length})`), el("ul", { tabindex: 0 }, items));
  };
  const named = (title, rows, describe) =>
    rows.length && el("div", el("dt", title), el("dd", rows.map(describe).join(", ")));
  const leftOut = new Set(outline.left_out);
  const gone = (isLeftOut) =>
    orders.filter((order) => order.finish_after === null && leftOut.has(order.job) === isLeftOut);
  const totals = el(
    "dl.figures",
    el("div", el("dt", "Operations moved"), el("dd", figure(moved))),
    outline.has_due_dates && !isWhatIf && [
      el("div", el("dt", "Late orders"), signed(sum(orders, extraLate), figure)),
      el(
        "div",
        el("dt", "Lateness"),
        signed(sum(orders, extraLateness), (time) => elapsed(outline, time)),
      ),
    ],
    named(
      "New",
      orders.filter((order) => order.finish_before === null),
      (order) => `${order.job} (${standing(outline, order.late_after)})`,
    ),
    named("Finished", finished, (job) => job),
    named("Left out", gone(true), (order) => order.job),
    named("Cancelled", gone(false), (order) => order.job),
  );
  const [worse, better] = isWhatIf ? ["do worse", "do better"] : ["lose", "gain"];
  return [
    isWhatIf && el("p.hint", NOT_THE_GAIN),
    totals,
    el("div.sides", side(`Orders that ${worse}`, 1), side(`Orders that ${better}`, -1)),
    moved && moves(outline, operations, moved, link),
    overtime,
    staff(outline, people),
  ];
}

function windows(outline, title, purchases) {
  const rows = purchases.map((each) => [windowOf(outline, each), money(each.cost, outline.currency)]);
  return rows.length && folded(`${title} (${figure(rows.length)})`, ["Window", "Price"], rows);
}

function staff(outline, people) {
  const rows = people.map(({ person, gained, lost, since }) => [
    person,
    figure(gained),
    figure(lost),
    shortMoment(outline, since),
  ]);
  const title = `People with other work (${figure(rows.length)})`;
  return rows.length && folded(title, ["Person", "Operations gained", "Lost", "From"], rows);
}

const folded = (title, headings, rows) =>
  el("details", el("summary", title), plainTable(headings, rows));

function moves(outline, operations, total, link) {
  const place = ({ machine, start }) => `${machine}, ${shortMoment(outline, start)}`;
  const rows = operations
    .slice(0, MOST_ROWS)
    .map(({ before, after }) => [link(after.job), after.operation, place(before), place(after)]);
  const title = total > rows.length ? `The first ${rows.length} moves` : "Every move";
  return folded(title, ["Order", "Operation", "Was", "Is"], rows);
}
