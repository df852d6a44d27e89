// The newest runs, for lists and menus.

import { request } from "./api.js";

const MOST_RUNS = 2000;

/** A run that only keeps a plan which an answer proposes. One question may make several. */
export const isProposal = ({ origin }) => origin?.kind === "remedy" || origin?.kind === "robust";

/** So many runs, and the proposals among them, which must not crowd them out. */
export async function recentRuns(wanted) {
  for (let limit = 2 * wanted; ; limit *= 2) {
    const { runs } = await request(`/api/v1/runs?limit=${limit}`);
    const next = runs.filter((run) => !isProposal(run))[wanted];
    if (next) return { runs: runs.slice(0, runs.indexOf(next)), hasMore: true };
    if (runs.length < limit || limit > Math.max(MOST_RUNS, 2 * wanted))
      return { runs, hasMore: runs.length === limit };
  }
}
