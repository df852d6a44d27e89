// Numbers, times and objectives as people read them.

export const SECONDS_PER_UNIT = { seconds: 1, minutes: 60, hours: 3600, days: 86400 };

const STOP_REASONS = {
  time_limit: "reached its time limit",
  generations: "reached its generation limit",
  stall: "the front stopped changing",
  stopped: "stopped on request",
};

export const whyStopped = (run) => (run.proved ? "proved optimal" : STOP_REASONS[run.stop_reason]);

const SYMBOLS = { seconds: "s", minutes: "min", hours: "h", days: "d" };
const FIGURES = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });
const MONEY = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });

export const figure = (number) => FIGURES.format(number || 0);
export const amount = (number, unit) => `${figure(number)} ${SYMBOLS[unit] ?? ""}`.trim();
export const money = (number, currency) => `${MONEY.format(number)} ${currency}`.trim();
export const count = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
export const label = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

export function duration(seconds) {
  if (seconds < 120) return `${seconds.toFixed(seconds % 1 ? 1 : 0)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min ${Math.floor(seconds % 60)} s`.replace(" 0 s", "");
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** A shop's dates have no time zone. Read as UTC, they are safe from daylight saving. */
export function dateOf({ start, unit }, time) {
  return new Date(Date.parse(`${start}Z`) + Math.round(time * SECONDS_PER_UNIT[unit]) * 1000);
}

export function dateParts(date) {
  const [weekday, day, month, year, time] = date.toUTCString().replace(",", "").split(" ");
  return { day: `${weekday} ${Number(day)} ${month}`, year, time: time?.replace(/:00$/, "") };
}

/** A time in a chart: a date if its shop has them, or else a number. */
export function moment(chart, time) {
  if (!chart.start) return figure(time);
  const parts = dateParts(dateOf(chart, time));
  return `${parts.day} ${parts.year}, ${parts.time}`;
}

/** A time without its year, for lists in which many stand together. */
export function shortMoment(chart, time) {
  if (!chart.start) return figure(time);
  const parts = dateParts(dateOf(chart, time));
  return `${parts.day} ${parts.time.slice(0, 5)}`;
}

/** Working time. A shop with dates counts it in hours and minutes. */
export function worked({ start, unit }, time) {
  const minutes = Math.round((time * SECONDS_PER_UNIT[unit]) / 60);
  if (!start || !minutes) return amount(time, unit);
  if (minutes >= 6000) return `${figure(Math.round(minutes / 60))} h`;
  return pair(Math.floor(minutes / 60), "h", minutes % 60, "min");
}

/** Time on the calendar, such as how late an order is. */
export function elapsed(chart, time) {
  const hours = Math.round((time * SECONDS_PER_UNIT[chart.unit]) / 3600);
  if (!chart.start || hours < 24) return worked(chart, time);
  return pair(Math.floor(hours / 24), "d", hours % 24, "h");
}

function pair(large, largeUnit, small, smallUnit) {
  const parts = [large && `${figure(large)} ${largeUnit}`, small && `${small} ${smallUnit}`];
  return parts.filter(Boolean).join(" ");
}
