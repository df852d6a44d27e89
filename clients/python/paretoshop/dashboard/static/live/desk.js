// What a planner does with the plan on show: adopt it, replan, ask about it, and edit it.

import { button, el, fill, say } from "../views/dom.js";
import { clockTime, formOf, post, request, runAddress, story } from "./api.js";
import { Comparison, costOf } from "./comparison.js";
import { gainCard } from "./gain.js";
import { openPromise } from "./promise.js";
import { addQuestionTab } from "./question-tab.js";
import { REMEDIES } from "./remedies.js";
import { openReplan } from "./replan.js";
import { RISK } from "./risk.js";

export class Desk {
  #run = null;
  /** The adoption that is in force for this run and its relatives, if there is one. */
  #inForce = null;
  /** The run's standing changes, once they have come. */
  #standing = null;
  #isOpen = false;
  #busy = false;
  #closing = new AbortController();

  constructor(explorer, goOn) {
    Object.assign(this, { explorer, goOn, front: explorer.front });
    this.comparison = new Comparison(explorer);
    this.origin = el("div.origin");
    this.elsewhere = el("p.notice.tip");
    this.toast = el("div.toast", { role: "status" });
    this.element = el("div.desk", this.origin, this.elsewhere, this.toast);
    this.adopt = button("Adopt this plan", () => this.#adopt(), { class: "primary" });
    this.adopted = el("span.badge.finished", { role: "status" });
    this.buttons = [
      button("Replan…", () => this.#ask(openReplan)),
      button("What if…", () => this.#ask((plan) => openReplan(plan, { whatIf: true }))),
      button("Promise…", () => this.#ask(openPromise)),
      button("Compare runs", () => this.comparison.open()),
      this.adopt,
    ];
    fill(explorer.actions, this.buttons, this.adopted);
    fill(explorer.lead, this.comparison.element);
    this.front.onChange(() => this.#render());
    addEventListener("keydown", (event) => this.#onKey(event), { signal: this.#closing.signal });
  }

  show(run) {
    const isNew = !this.#run;
    this.#run = run;
    if (isNew) this.#introduce();
  }

  /** The run has ended and has made its last offers, so there is a plan to work with. */
  open() {
    if (!this.#isOpen) this.#furnish();
    this.#isOpen = true;
    if (this.#run.origin?.kind === "edit") this.#showCost();
    this.#render();
  }

  close() {
    this.#closing.abort();
  }

  /** Moves or pins an operation, and goes on to the run that repairs the rest. */
  async edit(change) {
    if (this.#busy) return;
    if (!this.#isOpen) return this.#complain("Stop the search before you edit its plan.");
    const { id } = this.explorer.schedule.chosen.chart;
    this.#busy = true;
    this.#tell("", el("p", "Repairing the rest of the plan…"));
    try {
      const run = await post(`${this.#path(id)}/edit`, formOf(change));
      await this.goOn(runAddress(run.id), run.id);
    } catch (error) {
      this.#complain(error.message, "That cannot be done");
    }
    this.#busy = false;
  }

  /** What only the plans of a run that has ended have. */
  #furnish() {
    const { explorer } = this;
    const load = async (id) =>
      this.#plan(await request(`/page/runs/${this.#run.id}/charts/${id}`));
    for (const question of [REMEDIES, RISK]) addQuestionTab(explorer, question, load);
    explorer.assess((id) => request(`${this.#path(id)}/assessment`));
    if (this.#run.origin?.kind === "what_if")
      this.origin.after(gainCard(this.#run, explorer.outline, this.#closing.signal));
  }

  /** What a dialog or a question needs of the plan that `chart` shows. */
  #plan(chart) {
    const { explorer } = this;
    return {
      chart,
      runId: this.#run.id,
      path: this.#path(chart.id),
      outline: explorer.outline,
      selectedOrder: () => explorer.schedule.view.order,
      closing: this.#closing.signal,
      onOrder: (name) => {
        explorer.openTab("overview");
        explorer.schedule.showOrder(name);
      },
      adopt: (runId, solutionId) => this.#adoptOther(runId, solutionId),
      complain: (message, title) => this.#complain(message, title),
    };
  }

  #path(solution = this.front.chosen) {
    return `/api/v1/runs/${this.#run.id}/solutions/${solution}`;
  }

  async #introduce() {
    const { id, origin } = this.#run;
    if (origin) {
      // The plan of a saved result has no run.
      const href = origin.run_id && runAddress(origin.run_id, origin.solution_id);
      const link = href && el("a", { href }, "Open the plan it came from");
      const notes = origin.notes.map((note) => el("li", note));
      const warnings = notes.length && el("ul.notice", notes);
      fill(this.origin, el("p", story(this.#run), " ", link), warnings);
    }
    // If this fails, a dialog asks again, and says why.
    this.#listChanges().catch(() => {});
    const { adoptions } = await request(`/api/v1/adoptions?run=${id}`).catch(() => ({}));
    this.#inForce = adoptions?.find((adoption) => adoption.in_force) ?? null;
    const isHere = this.#inForce?.run_id === id;
    if (isHere) this.explorer.prefer(this.#inForce.solution_id);
    // What matters before adopting is what changes on the floor, which runs by the plan in force.
    this.comparison.start(this.#run, origin && !isHere ? (this.#inForce ?? origin) : origin);
    this.#render();
  }

  async #listChanges() {
    const { id, origin } = this.#run;
    if (!this.#standing) {
      const path = `/api/v1/runs/${id}/changes`;
      this.#standing = origin?.change_count ? (await request(path)).changes : [];
      this.explorer.showChanges(this.#standing);
    }
    return this.#standing;
  }

  #render() {
    const [run, inForce, { chosen }] = [this.#run, this.#inForce, this.front];
    if (!run) return;
    const isHere = inForce?.run_id === run.id;
    const isThis = isHere && inForce.solution_id === chosen;
    for (const control of this.buttons) control.disabled = chosen === null || !this.#isOpen;
    [this.adopt.hidden, this.adopted.hidden] = [isThis, !isThis];
    say(this.adopted, isThis ? `In force since ${clockTime(inForce.adopt_time)}` : "");
    const href = inForce && !isThis ? runAddress(inForce.run_id, inForce.solution_id) : "";
    if (href === (this.elsewhere.querySelector("a")?.getAttribute("href") ?? "")) return;
    const link = el("a", { href }, "another plan");
    fill(this.elsewhere, href && ["The shop runs by ", link, " until you adopt this one."]);
  }

  async #adopt() {
    try {
      this.#inForce = await post(`${this.#path()}/adopt`);
      this.explorer.prefer(this.#inForce.solution_id);
      this.#render();
    } catch (error) {
      this.#complain(error.message, "The plan was not adopted");
    }
  }

  async #adoptOther(runId, solutionId) {
    try {
      await post(`/api/v1/runs/${runId}/solutions/${solutionId}/adopt`);
      location.assign(runAddress(runId, solutionId));
    } catch (error) {
      this.#complain(error.message, "The plan was not adopted");
    }
  }

  async #ask(openDialog) {
    const { chart } = this.explorer.schedule.chosen;
    const standing = await this.#listChanges().catch((error) => this.#complain(error.message));
    if (!chart || !standing) return;
    openDialog({ ...this.#plan(chart), standing });
  }

  async #showCost() {
    const { origin } = this.#run;
    const cost = el("p.cost");
    const undo = button("Undo", () => this.#undo(), { title: "Ctrl+Z" });
    this.#tell("", el("div", el("strong", origin.summary), cost), undo);
    const query = new URLSearchParams({ run: origin.run_id, solution: origin.solution_id });
    const comparison = await request(`${this.#path()}/comparison?${query}`).catch(() => null);
    if (comparison) say(cost, costOf(this.explorer.outline, comparison));
  }

  async #undo() {
    const { origin } = this.#run;
    if (this.#busy || origin?.kind !== "edit") return;
    this.#busy = true;
    await this.goOn(runAddress(origin.run_id, origin.solution_id), origin.run_id);
  }

  #onKey(event) {
    const isTyping = event.target.matches?.("input, textarea") || document.querySelector("dialog");
    if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || isTyping || !this.#run) return;
    event.preventDefault();
    this.#undo();
  }

  #complain(message, title) {
    this.#tell("bad", el("div", el("strong", title), el("p", message)));
  }

  #tell(kind, ...content) {
    // A refusal has taken the place of the last edit's note, which is needed again to undo that.
    const coversCost = kind && this.#run.origin?.kind === "edit";
    const dismiss = () => (coversCost ? this.#showCost() : fill(this.toast));
    this.toast.className = `toast ${kind}`;
    fill(this.toast, content, button("×", dismiss, { class: "close", "aria-label": "Dismiss" }));
  }
}
