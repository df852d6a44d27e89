// How objectives are shown. A shop with dates has its times in hours: nobody reads 199,877.5 min.

import { amount, figure, label, money, SECONDS_PER_UNIT, worked } from "./format.js";

export class Measures {
  #outline;
  #perHour;

  /** `outline.times` names the objectives that are times. Those not in `money` are counts. */
  constructor(outline) {
    this.#outline = outline;
    this.#perHour = outline.start ? 3600 / SECONDS_PER_UNIT[outline.unit] : 1;
  }

  #inHours(name) {
    return this.#perHour > 1 && this.#outline.times.includes(name);
  }

  #isMoney(name) {
    return this.#outline.money.includes(name);
  }

  /** The heading of the numbers that `shown` gives. */
  label(name) {
    const { currency } = this.#outline;
    if (this.#isMoney(name) && currency) return `${label(name)} (${currency})`;
    return this.#inHours(name) ? `${label(name)} (h)` : label(name);
  }

  /** Values by objective, for plots and tables. */
  shown(values) {
    const convert = ([name, value]) => {
      if (this.#isMoney(name)) return [name, Math.round(value * 100) / 100];
      return [name, this.#inHours(name) ? Math.round((value / this.#perHour) * 10) / 10 : value];
    };
    return Object.fromEntries(Object.entries(values).map(convert));
  }

  /** A value with its unit. */
  text(name, value) {
    if (this.#isMoney(name)) return money(value, this.#outline.currency);
    if (!this.#outline.times.includes(name)) return figure(value);
    return this.#inHours(name) ? worked(this.#outline, value) : amount(value, this.#outline.unit);
  }

  /** The size of a difference, which stands beside a value and needs no unit if that is the same. */
  gap(name, value) {
    if (this.#isMoney(name)) return money(value, "");
    return this.#inHours(name) ? this.text(name, value) : figure(value);
  }
}
