// Who waits for which material, and each material's stock over time.

import { axes, COLOURS, dot, stroke, surface, widest } from "./canvas.js";
import { button, card, el, fill, say } from "./dom.js";
import { count, elapsed, figure, shortMoment } from "./format.js";
import { extent, linear, numberTicks, timeTicks } from "./scales.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

const MOST_PLOTS = 24;
const MOST_ROWS = 500;
const MOST_MOVEMENTS = 12;
const IN_STOCK = "#dfeafa";
// In pixels: how far from a movement the pointer may be.
const REACH = 12;
// In pixels: room for half a date at each end of the time axis.
const MARGIN = 34;
const HEADINGS = ["Material", "Quantity", "Order", "Operation", "From", "Until", "Waits for"];

/** `choice.text` is what is searched for, and outlives a change of plan. */
export function materials(outline, { days, shortages, stocks }, choice, onOrder) {
  const waits = Map.groupBy(shortages, ({ material }) => material);
  const sorted = stocks.toSorted((a, b) => waits.has(b.material) - waits.has(a.material));
  const range = [days[0].start, days.at(-1).end];
  const [table, plots] = [el("div.scroller", { tabindex: 0 }), el("div.plots")];
  const [waiting, plotted] = [el("span.hint"), el("span.hint", { role: "status" })];

  function render() {
    const text = (choice.text ?? "").trim().toLowerCase();
    const matches = ({ material }) => material.toLowerCase().includes(text);
    const [rows, found] = [shortages.filter(matches), sorted.filter(matches)];
    say(waiting, firstOf(rows, MOST_ROWS, "shortage"));
    say(plotted, firstOf(found, MOST_PLOTS, "material"));
    fill(table, shortageTable(outline, rows.slice(0, MOST_ROWS), onOrder));
    const plot = (stock) => stockPlot(outline, stock, waits.get(stock.material) ?? [], range);
    fill(plots, found.slice(0, MOST_PLOTS).map(plot));
  }

  const search = el("input", {
    type: "search",
    value: choice.text,
    placeholder: "Find a material",
    "aria-label": "Find a material",
    oninput: () => {
      choice.text = search.value;
      render();
    },
  });
  const keys = [el("li.key-stock", "In stock"), el("li.key-outage", "An order waits for it")];
  render();
  return [
    card("shortages", "Shortages", [waiting, search], table),
    card("stocks", "Stock over time", plotted, plots, el("ul.legend", keys)),
  ];
}

function firstOf({ length }, most, noun) {
  return length > most ? `the first ${most} of ${count(length, noun)}` : count(length, noun);
}

function shortageTable(outline, shortages, onOrder) {
  if (!shortages.length) return el("p.placeholder.good", "No order waits for a material.");
  const row = ({ material, quantity, job, operation, since, until, source, missing }) => {
    const never = until === null;
    const wait = !never && el("span.hint", ` after ${elapsed(outline, until - since)}`);
    const cells = [
      el("strong", material),
      figure(quantity),
      never ? `${job} (left out)` : button(job, () => onOrder(job), { class: "link" }),
      operation,
      shortMoment(outline, since),
      never ? "never" : [shortMoment(outline, until), wait],
      source || `${figure(missing)} more in all`,
    ];
    return el(
      never ? "tr.never" : "tr",
      cells.map((cell) => el("td", cell)),
    );
  };
  const head = HEADINGS.map((text) => el("th", { scope: "col" }, text));
  return el("table", el("thead", el("tr", head)), el("tbody", shortages.map(row)));
}

function stockPlot(outline, { material, opening, movements: all }, waits, range) {
  const movements = all.filter(({ time }) => time <= range[1]);
  const levels = [opening, ...movements.map(({ level }) => level)];
  const [least, most] = extent(levels);
  const [first, lowest, last] = [opening, least, levels.at(-1)].map(figure);
  const summary = `${first} now · lowest ${lowest} · ${last} at the end`;
  let x = null;
  const description = `Stock of ${material}: ${summary}`;
  const { element, canvas } = surface(description, (context, width, height) => {
    const span = [Math.min(least, 0), most * 1.1 || 1];
    const yTicks = numberTicks(span, 4);
    const left = Math.max(widest(context, yTicks) + 12, MARGIN);
    const frame = { left, right: width - MARGIN, top: 6, bottom: height - 20 };
    const y = linear(span, [frame.bottom, frame.top]);
    x = linear(range, [frame.left, frame.right]);
    const ticks = timeTicks(outline, range, frame.right - frame.left);
    const xTicks = ticks.map(({ value, text, above }) => ({ value, text: above || text }));
    context.fillStyle = COLOURS.outage;
    for (const { since, until } of waits) {
      const length = x(until ?? since) - x(since);
      context.fillRect(x(since), frame.top, length, frame.bottom - frame.top);
    }
    const times = [range[0], ...movements.map(({ time }) => time), range[1]];
    const steps = levels.flatMap((level, n) => [n, n + 1].map((at) => [x(times[at]), y(level)]));
    stroke(context, [[frame.left, y(0)], ...steps, [frame.right, y(0)]], IN_STOCK);
    context.fillStyle = IN_STOCK;
    context.fill();
    axes(context, { x, y, xTicks, yTicks, ...frame });
    stroke(context, steps, COLOURS.accent, 1.5);
    for (const { time, quantity, level } of movements)
      if (quantity > 0) dot(context, x(time), y(level), 3, COLOURS.accent);
  });
  canvas.onpointermove = (event) => {
    const near = movements.filter(({ time }) => x && Math.abs(x(time) - event.offsetX) <= REACH);
    if (!near.length) return hideTooltip();
    const rows = near.slice(0, MOST_MOVEMENTS).map((each) => describeMovement(outline, each));
    if (near.length > rows.length) rows.push(["", `and ${near.length - rows.length} more`]);
    showTooltip(event, material, rows);
  };
  canvas.onpointerleave = hideTooltip;
  return el("figure", el("figcaption", el("strong", material), el("span.hint", summary)), element);
}

function describeMovement(outline, { time, quantity, level, job, purchase_order: order }) {
  const change = quantity > 0 ? `+${figure(quantity)} from` : `−${figure(-quantity)} for`;
  const who = job || order || "a delivery";
  return [shortMoment(outline, time), `${change} ${who}, leaving ${figure(level)}`];
}
