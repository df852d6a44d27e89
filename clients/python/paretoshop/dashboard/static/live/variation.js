// The fields for trials: what varies, and how sure a date must be. An empty one has its default.

import { SECONDS_PER_UNIT } from "../views/format.js";
import { field, numberField } from "./fields.js";

const scaled = (input, factor) => (input.value ? input.valueAsNumber * factor : null);
const share = (input) => (input.value ? input.valueAsNumber / 100 : null);

export function variationFields({ unit }) {
  const [hour, inHours] = unit ? [3600 / SECONDS_PER_UNIT[unit], ", in hours"] : [1, ""];
  const runTimes = numberField({ placeholder: 15 });
  const mtbf = numberField({ placeholder: unit ? "200; 0 for never" : "Never" });
  const mttr = numberField({ placeholder: unit && 4 });
  return {
    elements: [
      field("Run times vary by, in %", runTimes),
      field(`A machine fails every${inHours}`, mtbf),
      field(`A repair takes${inHours}`, mttr),
    ],
    read: () => ({ variation: share(runTimes), mtbf: scaled(mtbf, hour), mttr: scaled(mttr, hour) }),
  };
}

export function confidenceField(attributes) {
  const input = numberField({ min: 1, max: 99.9, ...attributes });
  return { element: field("Confidence, in %", input), read: () => share(input) };
}
