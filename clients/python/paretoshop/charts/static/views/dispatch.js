// What each machine is to do on a day, to print and hand out.

import { button, card, el, fill } from "./dom.js";
import { count, figure, shortMoment, worked } from "./format.js";

const ALL = "";
const HEADINGS = ["Setup from", "Start", "End", "Order", "Operation", "Part", "Quantity", "Setup"];

/** `choice` holds the day and the place, and outlives a change of plan. */
export function dispatchLists(outline, lists, choice, title) {
  const sheets = el("div.sheets");
  const tally = el("span.hint");
  const placeOf = (list) => list.work_centre || list.machine;
  const days = lists.map(({ day }) => day).sort((a, b) => a.start - b.start);
  const today = days.find(({ end }) => end > outline.now) ?? days[0];

  function menu(field, name, all, values, fallback) {
    const options = [...new Set(values)];
    if (choice[field] !== ALL && !options.includes(choice[field])) choice[field] = fallback;
    const option = (value, text) =>
      el("option", { value, selected: value === choice[field] }, text);
    const onchange = ({ target }) => {
      choice[field] = target.value;
      render();
    };
    const entries = options.map((value) => option(value, value));
    return el("select", { "aria-label": name, onchange }, option(ALL, all), entries);
  }

  function render() {
    const shown = lists.filter(
      (list) =>
        [ALL, list.day.label].includes(choice.day) && [ALL, placeOf(list)].includes(choice.place),
    );
    fill(tally, count(shown.length, "list"));
    const none = el("p.placeholder", "Nothing is planned here on this day.");
    fill(sheets, shown.length ? shown.map((list) => sheet(outline, list, title)) : none);
  }

  const labels = days.map(({ label }) => label);
  const tools = [
    tally,
    menu("day", "Day", "All days", labels, today?.label),
    menu("place", "Work centre", "All work centres", lists.map(placeOf), ALL),
    button("Print the lists", () => print()),
  ];
  render();
  return card("dispatch", "Dispatch lists", tools, sheets);
}

function sheet(outline, { machine, day, rows, batches }, title) {
  // The heading has the day, so only another day is spelt out.
  const when = (time) => {
    const text = shortMoment(outline, time);
    return outline.start && day.start <= time && time < day.end ? text.slice(-5) : text;
  };
  const line = (row) => {
    const cells = [
      row.setup ? when(row.setup_start) : "",
      when(row.start),
      when(row.end),
      el("strong", row.job),
      [
        row.option_text ? `${row.operation}, ${row.option_text}` : row.operation,
        row.size !== null && el("span.hint", ` size ${figure(row.size)}`),
        row.continued && el("span.hint", " continued"),
      ],
      row.part,
      row.quantity,
      row.setup ? worked(outline, row.setup) : "",
      row.due_text,
      "☐",
    ];
    return el(
      "tr",
      cells.map((cell) => el("td", cell)),
    );
  };
  const head = [...HEADINGS, "Due", "Done"].map((text) => el("th", { scope: "col" }, text));
  const batch = ({ number, text }) =>
    el(
      "tbody.batch",
      el("tr", el("th", { scope: "rowgroup", colspan: head.length }, text)),
      rows.filter((row) => row.batch === number).map(line),
    );
  const body = batches.length ? batches.map(batch) : el("tbody", rows.map(line));
  return el(
    "section.sheet",
    el("h3", `${machine} · ${day.label}`, el("span.hint", title)),
    el("div.scroller", el("table", el("thead", el("tr", head)), body)),
  );
}
