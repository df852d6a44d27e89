// What each machine and each person is to do on a day, to print and hand out.

import { button, card, el, fill } from "./dom.js";
import { count, figure, shortMoment, worked } from "./format.js";

const ALL = "";
const WORK = ["Order", "Operation", "Part", "Quantity"];
const WIDTHS = { Quantity: "narrow", Setup: "narrow", Work: "narrow", "Hand-over": "wide" };

/** `choice` holds whose lists, the day, the place and the person. It outlives a change of plan. */
export function dispatchLists(outline, [ofMachines, ofPeople], choice, title) {
  const sheets = el("div.sheets");
  const tally = el("span.hint");
  const placeOf = (list) => list.work_centre || list.machine;
  const days = ofMachines.map(({ day }) => day).sort((a, b) => a.start - b.start);
  const today = days.find(({ end }) => end > outline.now) ?? days[0];
  const isStaffed = ofMachines.some(({ rows }) => rows.some((row) => staffOf(row).length));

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
    const { byPerson = false } = choice;
    const isWanted = (list) =>
      byPerson
        ? [ALL, list.person].includes(choice.person)
        : [ALL, placeOf(list)].includes(choice.place);
    const shown = (byPerson ? ofPeople : ofMachines).filter(
      (list) => [ALL, list.day.label].includes(choice.day) && isWanted(list),
    );
    [places.hidden, people.hidden] = [byPerson, !byPerson];
    [kinds[0].ariaPressed, kinds[1].ariaPressed] = [!byPerson, byPerson];
    fill(tally, count(shown.length, "list"));
    const none = el("p.placeholder", "Nothing is planned here on this day.");
    const sheetOf = (list) =>
      byPerson ? personSheet(outline, list, title) : machineSheet(outline, list, title, isStaffed);
    fill(sheets, shown.length ? shown.map(sheetOf) : none);
  }

  const kinds = ["Machines", "People"].map((text, index) =>
    button(text, () => {
      choice.byPerson = index > 0;
      render();
    }),
  );
  const labels = days.map(({ label }) => label);
  const places = menu("place", "Work centre", "All work centres", ofMachines.map(placeOf), ALL);
  const people = menu("person", "Person", "Everybody", outline.people, ALL);
  const tools = [
    tally,
    outline.people.length && el("div.segments", kinds),
    menu("day", "Day", "All days", labels, today?.label),
    places,
    outline.people.length && people,
    button("Print the lists", () => print()),
  ];
  render();
  return card("dispatch", "Dispatch lists", tools, sheets);
}

/** The heading has the day, so only another day is spelt out. */
const clockOn = (outline, day) => (time) => {
  const text = shortMoment(outline, time);
  return outline.start && day.start <= time && time < day.end ? text.slice(-5) : text;
};

const staffOf = ({ setup_staff: setters, run_staff: runners }) =>
  Object.entries({ setup: setters, run: runners })
    .filter(([, names]) => names.length)
    .map(([phase, names]) => `${phase} ${names.join(", ")}`);

const tableRow = (cells) =>
  el(
    "tr",
    [...cells, "☐"].map((cell) => el("td", cell)),
  );

function sheet(heading, title, columns, body) {
  const head = [...columns, "Done"].map((text) =>
    el("th", { scope: "col", class: WIDTHS[text] }, text),
  );
  return el(
    "section.sheet",
    el("h3", heading, el("span.hint", title)),
    el("div.scroller", el("table", el("thead", el("tr", head)), body)),
  );
}

function personSheet(outline, { person, day, rows }, title) {
  const when = clockOn(outline, day);
  const line = (row) =>
    tableRow([
      when(row.start),
      when(row.end),
      el("strong", row.machine),
      el("strong", row.job),
      [row.operation, row.batch !== null && el("span.hint", ` batch ${row.batch}`)],
      row.part,
      row.quantity,
      row.in_overtime ? `${row.phase}, overtime` : row.phase,
      row.skill,
      [
        row.taken_over_from && el("div", `from ${row.taken_over_from}`),
        row.handed_over_to && el("div", `to ${row.handed_over_to}`),
      ],
    ]);
  const columns = ["Start", "End", "Machine", ...WORK, "Work", "Skill", "Hand-over"];
  return sheet(`${person} · ${day.label}`, title, columns, el("tbody", rows.map(line)));
}

function machineSheet(outline, { machine, day, rows, batches }, title, isStaffed) {
  const when = clockOn(outline, day);
  const line = (row) =>
    tableRow([
      row.setup ? when(row.setup_start) : "",
      when(row.start),
      when(row.end),
      el("strong", row.job),
      [
        row.option_text ? `${row.operation}, ${row.option_text}` : row.operation,
        row.size !== null && el("span.hint", ` size ${figure(row.size)}`),
        row.continued && el("span.hint", " continued"),
        row.in_overtime && el("span.hint", " overtime"),
      ],
      row.part,
      row.quantity,
      row.setup ? worked(outline, row.setup) : "",
      ...(isStaffed ? [staffOf(row).map((text) => el("div", text))] : []),
      row.due_text,
    ]);
  const staff = isStaffed ? ["Staff"] : [];
  const columns = ["Setup from", "Start", "End", ...WORK, "Setup", ...staff, "Due"];
  const batch = ({ number, text }) =>
    el(
      "tbody.batch",
      el("tr", el("th", { scope: "rowgroup", colspan: columns.length + 1 }, text)),
      rows.filter((row) => row.batch === number).map(line),
    );
  const body = batches.length ? batches.map(batch) : el("tbody", rows.map(line));
  return sheet(`${machine} · ${day.label}`, title, columns, body);
}
