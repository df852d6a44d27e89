// Replanning, and asking what if. Both open the new run.

import { formOf, post, runAddress } from "./api.js";
import { openWhatIf } from "./gain.js";
import { openGoingOn } from "./going-on.js";

const REPLAN = {
  title: "Replan",
  lead: "What has begun stays. Work may slide later, but the next 24 hours are reshuffled only where that pays. Nothing changes on the floor until you adopt a plan.",
  changes: "What has changed?",
  submit: "Replan",
};
const WHAT_IF = {
  title: "What if",
  lead: "Try a change. Its gain is measured by planning with it and without it. The plan in force stays as it is.",
  changes: "What if there were…",
  submit: "Find out",
};

export function openReplan(plan, { whatIf = false } = {}) {
  async function send(values, changes) {
    if (whatIf) return openWhatIf(plan, values, changes);
    const form = formOf({ ...values, changes: JSON.stringify(changes) });
    location.assign(runAddress((await post(`${plan.path}/replan`, form)).id));
  }

  openGoingOn(plan, { words: whatIf ? WHAT_IF : REPLAN, whatIf, send });
}
