// A field for a time of a shop: a date if the shop has them, or else a number.

import { el } from "./dom.js";
import { dateOf, SECONDS_PER_UNIT } from "./format.js";

const DAY = 86_400;

/** Its `time()` is null while it is empty. With `wholeDay`, that is the end of the day chosen. */
export function timeField(shop, initial, { wholeDay = false, ...attributes } = {}) {
  const unit = SECONDS_PER_UNIT[shop.unit];
  const type = shop.start ? (wholeDay ? "date" : "datetime-local") : "number";
  const input = el("input", { type, step: shop.start ? null : "any", ...attributes });
  let exact = {};
  input.setTime = (time) => {
    if (time === null) input.value = "";
    else if (!shop.start) input.value = time;
    else if (wholeDay) input.valueAsNumber = dateOf(shop, time - 1 / unit).getTime();
    else input.value = dateOf(shop, time).toISOString().slice(0, 16);
    exact = { text: input.value, time };
  };
  input.time = () => {
    // The field drops seconds, which must not change a time that the user left alone.
    if (input.value === exact.text) return exact.time;
    if (!input.value) return null;
    if (!shop.start) return input.valueAsNumber;
    const seconds = (input.valueAsNumber - dateOf(shop, 0).getTime()) / 1000;
    return (seconds + (wholeDay ? DAY : 0)) / unit;
  };
  input.setTime(initial);
  return input;
}
