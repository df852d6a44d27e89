// What a planner does with the plan on show: adopt it, replan, ask about it, and edit it.

import { button, el, fill, say } from "../views/dom.js";
import { formOf, post, request, runAddress, story } from "./api.js";
import { caller, READ_ONLY } from "./caller.js";
import { Comparison, costOf } from "./comparison.js";
import { gainCard } from "./gain.js";
import { InForce, isPlan, whenAndWho } from "./in-force.js";
import { openPromise } from "./promise.js";
import { addQuestionTab } from "./question-tab.js";
import { REMEDIES } from "./remedies.js";
import { openReplan } from "./replan.js";
import { RISK } from "./risk.js";

export class Desk {
  #run = null;
  #inForce = null;
  #mayPlan = true;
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
    const adopt = () => this.#adopt(this.#run.id, this.front.chosen);
    this.adopt = button("Adopt this plan", adopt, { class: "primary" });
    this.compare = button("Compare runs", () => this.comparison.open());
    this.adopted = el("span.badge.finished", { role: "status" });
    this.buttons = [
      button("Replan…", () => this.#ask(openReplan)),
      button("What if…", () => this.#ask((plan) => openReplan(plan, { whatIf: true }))),
      button("Promise…", () => this.#ask(openPromise)),
      this.compare,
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
    this.#inForce ??= new InForce(run.id);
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
    if (!this.#mayPlan) return this.#complain(READ_ONLY);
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
      adopt: (runId, solutionId) => this.#adopt(runId, solutionId),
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
    this.#mayPlan = (await caller).may_plan;
    if (!this.#mayPlan) this.elsewhere.after(el("p.notice.tip", READ_ONLY));
    // If this fails, an adoption meets a conflict, and looks again.
    await this.#inForce.look().catch(() => {});
    const { adoption } = this.#inForce;
    const isHere = adoption?.run_id === id;
    if (isHere) this.explorer.prefer(adoption.solution_id);
    // What matters before adopting is what changes on the floor, which runs by the plan in force.
    this.comparison.start(this.#run, origin && !isHere ? (adoption ?? origin) : origin);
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
    const [run, inForce, { chosen }] = [this.#run, this.#inForce?.adoption, this.front];
    if (!run) return;
    const isThis = isPlan(inForce, run.id, chosen);
    for (const control of this.buttons) {
      const isAllowed = this.#mayPlan || control === this.compare;
      control.disabled = chosen === null || !this.#isOpen || !isAllowed;
    }
    [this.adopt.hidden, this.adopted.hidden] = [isThis, !isThis];
    say(this.adopted, isThis ? `In force since ${whenAndWho(inForce)}` : "");
    const href = inForce && !isThis ? runAddress(inForce.run_id, inForce.solution_id) : "";
    if (href === (this.elsewhere.querySelector("a")?.getAttribute("href") ?? "")) return;
    const link = el("a", { href }, "another plan");
    const rest = href && ` until you adopt this one. It was adopted ${whenAndWho(inForce)}.`;
    fill(this.elsewhere, href && ["The shop runs by ", link, rest]);
  }

  async #adopt(runId, solutionId) {
    const insist = () => {
      fill(this.toast);
      this.#adopt(runId, solutionId);
    };
    try {
      if (!(await this.#inForce.adopt(runId, solutionId)))
        this.#tell("bad", ...this.#inForce.conflict(insist));
      else if (runId === this.#run.id) this.explorer.prefer(solutionId);
      else return location.assign(runAddress(runId, solutionId));
      this.#render();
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
