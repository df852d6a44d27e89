// What a solution's chart says in words: an operation's details, the legend and the machine loads.

import { el, styled } from "./dom.js";
import { amount, moment } from "./format.js";

/** The title and the `[name, value]` rows that describe an operation. */
export function describeBar(chart, bar) {
  const job = chart.jobs[bar.job];
  const time = (length) => amount(length, chart.unit);
  const rows = [
    ["Machine", chart.machines[bar.machine].name],
    ["Start", moment(chart, bar.start)],
    ["End", moment(chart, bar.end)],
    ["Duration", time(bar.work)],
    bar.parts.length > 1 && ["Paused", time(bar.end - bar.start - bar.work)],
    bar.setup && ["Setup", time(bar.setup)],
    job.release && ["Job released", moment(chart, job.release)],
    job.due !== null && ["Job due", moment(chart, job.due)],
    job.late && ["Job late by", time(job.late)],
    bar.pin && ["Pinned", bar.pin],
    bar.critical && ["Critical path", "yes"],
  ];
  return [`${job.name} · ${bar.name}`, rows.filter(Boolean)];
}

/** Explains the marks that these charts have in this view, and no others. */
export function legendEntries(charts, view) {
  const any = (list, test) => charts.some((chart) => chart[list].some(test));
  const byMachine = view.by === "machine";
  const entries = [
    view.critical && ["critical", "Critical path"],
    byMachine && any("bars", (bar) => bar.setup) && ["setup", "Setup"],
    byMachine && any("machines", (machine) => machine.breaks.length) && ["break", "Break"],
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
    const [worked, setUp, free] = [work, setup, available].map((time) => amount(time, chart.unit));
    return el(
      "li",
      { title: `${name}: ${worked} of work and ${setUp} of setups, in ${free} available` },
      el("span.name", name),
      el("span.value", worked),
      el("span.share", `${Math.round(share(work + setup))}%`),
      el("span.meter", part("work", work), part("setup", setup)),
    );
  });
}
