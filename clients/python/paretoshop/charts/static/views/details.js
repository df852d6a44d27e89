// What a solution's chart says in words: an operation's details, the legend and the machine loads.

import { el, styled } from "./dom.js";
import { elapsed, figure, label, moment, shortMoment, worked } from "./format.js";

const MOST_MEMBERS = 12;

/** The title and the `[name, value]` rows that describe an operation. */
export function describeBar(chart, bar) {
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
  const byMachine = view.by === "machine";
  const entries = [
    view.critical && ["critical", "Critical path"],
    byMachine && any("bars", (bar) => bar.setup) && ["setup", "Setup"],
    byMachine && any("batches", Boolean) && ["batch", "Batch, as high as it is full"],
    byMachine && any("machines", (machine) => machine.breaks.length) && ["break", "Break"],
    byMachine && any("machines", (machine) => machine.outages.length) && ["outage", "Down"],
    any("bars", (bar) => bar.moved_from) && ["moved", "Moved"],
    any("bars", (bar) => bar.parts.length > 1) && ["pause", "Paused"],
    any("bars", (bar) => bar.pin) && ["pin", "Pinned"],
    !byMachine && any("jobs", (job) => job.release) && ["release", "Release"],
    !byMachine && any("jobs", (job) => job.due !== null) && ["due", "Due"],
    any("jobs", (job) => job.late) && ["late", "Ends late"],
  ];
  return entries.filter(Boolean).map(([key, text]) => el(`li.key-${key}`, text));
}

/** Each machine's work and setups, out of the time that it could work before the schedule ends. */
export function loads(chart) {
  return chart.machines.map(({ name, work, setup, available }) => {
    const share = (time) => (100 * time) / (available || 1);
    const part = (kind, time) => styled(el(`span.${kind}`), { width: `${share(time)}%` });
    const [busy, setUp, free] = [work, setup, available].map((time) => worked(chart, time));
    return el(
      "li",
      { title: `${name}: ${busy} of work and ${setUp} of setups, in ${free} available` },
      el("span.name", name),
      el("span.value", busy),
      el("span.share", `${Math.round(share(work + setup))}%`),
      el("span.meter", part("work", work), part("setup", setup)),
    );
  });
}
