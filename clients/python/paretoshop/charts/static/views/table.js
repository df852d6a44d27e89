// The front as a sortable table. It is also how the keyboard chooses a solution.
// Only the rows in view exist, so a front of any size costs the same.

import { arrange, button, card, el, oncePerFrame, say, styled } from "./dom.js";
import { count, figure } from "./format.js";
import { clamp } from "./scales.js";

const ROW_HEIGHT = 28;
const SPARE_ROWS = 12;
const KEY_STEPS = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 8,
  PageUp: -8,
  End: Infinity,
  Home: -Infinity,
};

export function table(front) {
  let order = { by: front.objectives[0], sign: 1 };
  let sorted = [];
  let rows = new Map();
  let revealed = null;
  let listed = front.solutions;

  const headers = ["id", ...front.objectives].map((name) => {
    const sort = () => {
      order = { by: name, sign: order.by === name ? -order.sign : 1 };
      render();
    };
    return el(
      "th",
      { scope: "col", "data-name": name },
      button(name === "id" ? "#" : front.label(name), sort),
    );
  });
  const [above, below] = [0, 1].map(() => el("tr", { "aria-hidden": "true" }));
  const body = el("tbody");
  const head = el("thead", el("tr", headers));
  const description = "Solutions. The arrow keys choose one.";
  const grid = el(
    "table",
    { role: "grid", tabindex: 0, "aria-label": description, onkeydown },
    head,
    body,
  );
  const none = el("p.placeholder", "No solution is within the filters.");
  const scroller = el("div.scroller", { tabindex: -1 }, grid, none);
  const tally = el("span.hint");

  const chosenIndex = () => sorted.findIndex(({ id }) => id === front.chosen);

  function onkeydown(event) {
    if (!(event.key in KEY_STEPS) || !sorted.length) return;
    event.preventDefault();
    const index = chosenIndex() + KEY_STEPS[event.key];
    front.choose(sorted[clamp(index, 0, sorted.length - 1)].id);
  }

  function newRow({ id, objectives }) {
    const attributes = {
      id: `solution-${id}`,
      onclick: () => front.choose(id),
      onpointerenter: () => front.change({ hovered: id }),
      onpointerleave: () => front.change({ hovered: null }),
    };
    const cells = front.objectives.map((name) => el("td", figure(objectives[name])));
    return el("tr", attributes, el("td", String(id)), cells);
  }

  function sortRows() {
    const value = (solution) => (order.by === "id" ? solution.id : solution.objectives[order.by]);
    listed = front.solutions;
    sorted = listed.filter((solution) => front.passes(solution));
    sorted.sort((a, b) => order.sign * (value(a) - value(b)) || a.id - b.id);
    for (const header of headers) {
      const direction = order.sign > 0 ? "ascending" : "descending";
      header.ariaSort = header.dataset.name === order.by ? direction : null;
    }
    const total = count(front.solutions.length, "solution");
    say(tally, front.filtered ? `${figure(sorted.length)} of ${total}` : total);
    grid.ariaRowCount = sorted.length + 1;
    none.hidden = sorted.length > 0;
  }

  /** Where the chosen row is, if it is in view and an update is about to move it. Otherwise null. */
  function anchorIndex() {
    if (front.solutions === listed) return null;
    const index = chosenIndex();
    const offset = index * ROW_HEIGHT - scroller.scrollTop;
    const isInView = index >= 0 && -ROW_HEIGHT < offset && offset < scroller.clientHeight;
    return isInView ? index : null;
  }

  /** Where to scroll: to a newly chosen row, or along with one that has moved from `anchor`. */
  function scrollTarget(anchor) {
    const index = chosenIndex();
    const isHidden = !scroller.clientHeight;
    if (index < 0 || isHidden) return scroller.scrollTop;
    if (front.chosen === revealed)
      return scroller.scrollTop + (index - (anchor ?? index)) * ROW_HEIGHT;
    revealed = front.chosen;
    const room = scroller.clientHeight - head.offsetHeight - ROW_HEIGHT;
    const nearest = clamp(scroller.scrollTop, index * ROW_HEIGHT - room, index * ROW_HEIGHT);
    const far = Math.abs(nearest - scroller.scrollTop) > 2 * ROW_HEIGHT;
    return far ? (index - Math.floor(room / 2 / ROW_HEIGHT)) * ROW_HEIGHT : nearest;
  }

  const render = oncePerFrame(() => {
    const anchor = anchorIndex();
    sortRows();
    const top = scrollTarget(anchor);
    const inView = Math.ceil(scroller.clientHeight / ROW_HEIGHT);
    const first = Math.max(
      0,
      Math.min(Math.floor(top / ROW_HEIGHT), sorted.length - inView) - SPARE_ROWS,
    );
    const shown = sorted.slice(first, first + inView + 2 * SPARE_ROWS);
    rows = new Map(
      shown.map((solution) => [solution.id, rows.get(solution.id) ?? newRow(solution)]),
    );
    [...rows].forEach(([id, row], index) => {
      row.ariaRowIndex = first + index + 2;
      row.ariaSelected = id === front.chosen;
      row.classList.toggle("held", id === front.held);
    });
    styled(above, { height: `${first * ROW_HEIGHT}px` });
    styled(below, { height: `${(sorted.length - first - shown.length) * ROW_HEIGHT}px` });
    arrange(body, [above, ...rows.values(), below]);
    grid.setAttribute("aria-activedescendant", rows.get(front.chosen)?.id ?? "");
    if (scroller.scrollTop !== top) scroller.scrollTop = top;
  });

  scroller.addEventListener("scroll", render);
  new ResizeObserver(render).observe(scroller);
  front.onChange(render);
  return card("solutions", "Solutions", tally, scroller);
}
