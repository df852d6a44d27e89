// What a solution's chart says in words: an operation's details, the legend and the machine loads.

import { el, styled } from "./dom.js";
import { elapsed, figure, label, moment, money, shortMoment, worked } from "./format.js";

const MOST_MEMBERS = 12;

/** The title and the `[name, value]` rows that describe an operation. */
export function describeBar(chart, bar) {
  if (bar.stint) return describeStint(chart, bar);
  const job = chart.jobs[bar.job];
  const time = (length) => worked(chart, length);
  const [wasOn, wasAt] = bar.moved_from ?? [];
  const rows = [
    ...Object.entries({ ...job.labels, ...bar.labels }).map(([name, text]) => [label(name), text]),
    ["Machine", chart.machines[bar.machine].name],
    ...batchRows(chart, bar),
    Number.isInteger(bar.option) && ["Option", String(bar.option)],
    ["Start", moment(chart, bar.start)],
    ["End", moment(chart, bar.end)],
    wasOn && ["Moved from", `${wasOn}, ${shortMoment(chart, wasAt)}`],
    ["Duration", time(bar.work)],
    bar.parts.length > 1 && ["Paused", elapsed(chart, bar.end - bar.start - bar.work)],
    bar.setup && ["Setup", time(bar.setup)],
    ...Object.entries(bar.needs).map(([name, needed]) => ["Needs", `${figure(needed)} of ${name}`]),
    ...bar.crew,
    bar.overtime && ["In overtime", time(bar.overtime)],
    bar.cost && ["Costs", money(bar.cost, chart.currency)],
    bar.wait && ["Then waits", elapsed(chart, bar.wait)],
    job.feeds.length && ["Goes into", job.feeds.map((fed) => chart.jobs[fed].name).join(", ")],
    job.release && ["Job released", moment(chart, job.release)],
    job.due !== null && ["Job due", job.due_text],
    job.promised_text && ["Job promised", job.promised_text],
    job.late && ["Job late by", elapsed(chart, job.late)],
    bar.pin && ["Pinned", bar.pin],
    bar.critical && ["Critical path", "yes"],
  ];
  return [`${job.name} · ${bar.name}`, rows.filter(Boolean)];
}

function describeStint(chart, { job, name, machine, person, stint }) {
  const rows = [
    ["Person", chart.people[person].name],
    ["Machine", chart.machines[machine].name],
    ["Work", label(stint.phase)],
    stint.skill && ["Skill", stint.skill],
    ["Start", moment(chart, stint.start)],
    ["End", moment(chart, stint.end)],
    stint.taken_over_from && ["Takes over from", stint.taken_over_from],
    stint.handed_over_to && ["Hands over to", stint.handed_over_to],
  ];
  return [`${chart.jobs[job].name} · ${name}`, rows.filter(Boolean)];
}

function batchRows(chart, bar) {
  if (bar.batch === null) return [];
  const { text, bars, sizes } = chart.batches[bar.batch];
  const member = (number, n) => `${chart.jobs[chart.bars[number].job].name} (${figure(sizes[n])})`;
  const rest = bars.length > MOST_MEMBERS ? ` and ${figure(bars.length - MOST_MEMBERS)} more` : "";
  return [
    ["In", text],
    ["Members", bars.slice(0, MOST_MEMBERS).map(member).join(", ") + rest],
  ];
}

/** The same for an operation that is being moved. */
export function describeMove(chart, move) {
  const { name } = chart.machines[move.machine];
  const isOpen = move.changed && move.askedStart === null;
  const rows = [
    ["To", move.allows(move.machine) ? name : `${name}, which cannot run it`],
    ["Start", isOpen ? "where it fits" : moment(chart, move.start)],
  ];
  return [`${chart.jobs[move.bar.job].name} · ${move.bar.name}`, rows];
}

/** What tells orders apart at a glance. Labels stand in for a part or quantity that `job` lacks. */
export function labelsInBrief(labels, job = {}) {
  const find = (wanted) => Object.entries(labels).find(([name]) => wanted.test(name))?.[1];
  const quantity = job.quantity || find(/^(quantity|qty)/i);
  const what = [quantity, job.part || find(/^(part|item|product)/i)].filter(Boolean);
  const brief = [what.join(" × "), find(/^customer/i)].filter(Boolean);
  return (brief.length ? brief : Object.values(labels).slice(0, 2)).join(" · ");
}

/** Explains the marks that these charts have in this view, and no others. */
export function legendEntries(charts, view) {
  const any = (list, test) => charts.some((chart) => chart[list].some(test));
  const [byMachine, byJob, byPerson] = ["machine", "job", "person"].map((by) => view.by === by);
  const setsUp = ({ stints }) => stints.some(({ phase }) => phase === "setup");
  const entries = [
    view.critical && ["critical", "Critical path"],
    byMachine && any("bars", (bar) => bar.setup) && ["setup", "Setup"],
    byMachine && any("batches", Boolean) && ["batch", "Batch, as high as it is full"],
    byMachine && any("machines", (machine) => machine.breaks.length) && ["break", "Break"],
    byMachine && any("machines", (machine) => machine.overtime.length) && ["overtime", "Overtime"],
    byMachine && any("machines", (machine) => machine.outages.length) && ["outage", "Down"],
    byPerson && any("people", setsUp) && ["setup", "Setup"],
    byPerson && any("people", (person) => person.breaks.length) && ["break", "Not at work"],
    byPerson && any("people", (person) => person.outages.length) && ["outage", "Absent"],
    any("bars", (bar) => bar.moved_from) && ["moved", "Moved"],
    !byPerson && any("bars", (bar) => bar.parts.length > 1) && ["pause", "Paused"],
    any("bars", (bar) => bar.pin) && ["pin", "Pinned"],
    byJob && any("jobs", (job) => job.release) && ["release", "Release"],
    byJob && any("jobs", (job) => job.due !== null) && ["due", "Due"],
    any("jobs", (job) => job.late) && ["late", "Ends late"],
  ];
  return entries.filter(Boolean).map(([key, text]) => el(`li.key-${key}`, text));
}

/** Each machine's work and setups, out of the time that it could work before the schedule ends. */
export function loads(chart) {
  return chart.machines.map(({ name, work, setup, available, unattended }) => {
    const [busy, setUp, free, alone] = inWords(chart, work, setup, available, unattended);
    const title = `${name}: ${busy} of work and ${setUp} of setups, in ${free} available`;
    const note = unattended ? `, of which it runs ${alone} unattended` : "";
    const shares = sharesOf(available, work, setup);
    return meter(name, title + note, busy, `${Math.round(shares[0] + shares[1])}%`, shares);
  });
}

/** Each skill's work, and the other work of those who have it, out of their time at work. */
export function skillLoads(chart) {
  return chart.skills.map(({ name, work, other, available }) => {
    const [busy, elsewhere, there] = inWords(chart, work, other, available);
    const title = `${name}: ${busy} needed. Its people are at work for ${there}, and spend ${elsewhere} on other work`;
    const shares = sharesOf(available, work, other);
    const text = (other ? shares : shares.slice(0, 1)).map(Math.round).join(" + ");
    return meter(name, title, busy, `${text}%`, shares);
  });
}

const inWords = (chart, ...times) => times.map((time) => worked(chart, time));
const sharesOf = (whole, ...times) => times.map((time) => (100 * time) / (whole || 1));

function meter(name, title, value, share, [main, rest]) {
  const part = (kind, percent) => styled(el(`span.${kind}`), { width: `${percent}%` });
  return el(
    "li",
    { title },
    el("span.name", name),
    el("span.value", value),
    el("span.share", share),
    el("span.meter", part("work", main), part("setup", rest)),
  );
}
