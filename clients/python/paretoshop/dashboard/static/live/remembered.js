// The corrections that this browser remembers. A table is known by its headers, since the name of
// an export often changes from day to day.

const KEY = "paretoshop.corrections";
const MOST = 100;

const signature = ({ columns }) => JSON.stringify(columns.map(({ header }) => header).sort());

/** A browser may refuse its storage. The page then works, and forgets. */
function stored() {
  try {
    return new Map(JSON.parse(localStorage.getItem(KEY)));
  } catch {
    return new Map();
  }
}

export const recall = (table) => stored().get(signature(table));

/** Without a correction, it forgets the table. */
export function remember(table, correction) {
  const all = stored();
  all.delete(signature(table));
  if (correction) all.set(signature(table), correction);
  try {
    localStorage.setItem(KEY, JSON.stringify([...all].slice(-MOST)));
  } catch {}
}
