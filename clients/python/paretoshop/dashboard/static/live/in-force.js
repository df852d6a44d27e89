// The plan in force of a run's plant, as the page has seen it, and putting another in its place.

import { button, el } from "../views/dom.js";
import { clockTime, post, request, runAddress } from "./api.js";

const CONFLICT = 409;

/** Such as "4 Jan 2027, 06:00 by anna". */
export const whenAndWho = ({ adopt_time: time, adopted_by: name }) =>
  `${clockTime(time)}${name && ` by ${name}`}`;

export const isPlan = (adoption, runId, solutionId) =>
  adoption?.run_id === runId && adoption.solution_id === solutionId;

export class InForce {
  /** Null if the plant has none. */
  adoption = null;

  constructor(runId) {
    this.runId = runId;
  }

  async look() {
    this.adoption = (await request(`/page/runs/${this.runId}/in-force`)).adoption;
  }

  /** Resolves to false if somebody was quicker. What they did is then the `adoption`. */
  async adopt(runId, solutionId) {
    const seen = this.adoption;
    const expected = seen ? `${seen.run_id}/${seen.solution_id}` : "none";
    const path = `/api/v1/runs/${runId}/solutions/${solutionId}/adopt`;
    try {
      this.adoption = await post(`${path}?${new URLSearchParams({ expected })}`);
    } catch (error) {
      if (error.status !== CONFLICT) throw error;
      await this.look();
    }
    return isPlan(this.adoption, runId, solutionId);
  }

  /** What happened behind the page's back, and the choice that is left. */
  conflict(insist) {
    const { adoption } = this;
    const href = adoption && runAddress(adoption.run_id, adoption.solution_id);
    const link = href && el("a", { href, target: "_blank" }, `plan ${adoption.solution_id} of run ${adoption.run_id}`);
    const news = adoption
      ? [`${adoption.adopted_by || "Somebody"} adopted `, link, ` for ${adoption.plant} on ${clockTime(adoption.adopt_time)}.`]
      : "The plan that was in force has been deleted.";
    return [
      el("div", el("strong", "Not adopted: the plan in force has changed"), el("p", news)),
      button("Adopt mine anyway", insist),
    ];
  }
}
