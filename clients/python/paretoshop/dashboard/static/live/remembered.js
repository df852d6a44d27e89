// The corrections that this browser remembers. A table is known by its headers, since the name of
// an export often changes from day to day.

import { shelf } from "./shelf.js";

const corrections = shelf("localStorage", "corrections", 100);
const signature = ({ columns }) => JSON.stringify(columns.map(({ header }) => header).sort());

export const recall = (table) => corrections.get(signature(table));

/** Without a correction, it forgets the table. */
export const remember = (table, correction) => corrections.set(signature(table), correction);
