// The plant that a new plan is for. Files are matched to one by their machines, since the same plant's
// exports may change their names, and those of two plants may share one.

import { el, fill, say } from "../views/dom.js";
import { request } from "./api.js";
import { caller } from "./caller.js";
import { field } from "./fields.js";
import { whenAndWho } from "./in-force.js";

const LEAST_LIKENESS = 0.5;
const LONGEST_SUGGESTION = 60;

export class PlantField {
  #plants = [];
  #isTyped = false;
  #turn = 0;

  constructor() {
    const oninput = () => {
      this.#isTyped = this.input.value !== "";
      this.#explain();
    };
    this.names = el("datalist", { id: "plants" });
    this.input = el("input", { name: "plant", list: "plants", autocomplete: "off", required: true, oninput });
    this.element = el("div", field("Plant", this.input), this.names);
    this.hint = el("p.hint.of-plant", { role: "status" });
  }

  /** `read` is what the files hold. What the user has typed stays. */
  async suggest(read) {
    const turn = ++this.#turn;
    const [{ plants }, { plants: allowed }] = await Promise.all([request("/page/plants"), caller]);
    if (turn !== this.#turn) return;
    this.#plants = plants;
    const names = new Set([...plants.map(({ name }) => name), ...allowed]);
    fill(this.names, [...names].map((value) => el("option", { value })));
    if (!(this.#isTyped && this.input.value))
      this.input.value = mostAlike(plants, read.machines) ?? newName(plants, read.name, allowed);
    this.#explain();
  }

  #explain() {
    const name = this.input.value.trim();
    const plant = this.#plants.find((each) => each.name === name);
    const others = this.#plants.length ? " If this plan is for one that you have, choose that." : "";
    if (!plant) return say(this.hint, name && `${name} is a new plant.${others}`);
    const effect = plant.in_force
      ? `Adopting this plan will replace the one in force there since ${whenAndWho(plant.in_force)}.`
      : "It has no plan in force yet.";
    say(this.hint, `This plan joins the plant ${name}. ${effect} For another plant, give another name.`);
  }
}

/** Of those that are equally alike, the one that was planned last. */
function mostAlike(plants, machines) {
  const own = new Set(machines);
  const likeness = (plant) =>
    plant.machines.filter((name) => own.has(name)).length / Math.max(own.size, plant.machines.length);
  const alike = plants.filter((plant) => likeness(plant) > LEAST_LIKENESS);
  alike.sort((a, b) => likeness(b) - likeness(a) || Date.parse(b.planned) - Date.parse(a.planned));
  return alike[0]?.name;
}

/** A token that is for some plants can make no others. */
function newName(plants, shopName, allowed) {
  const isFree = (name) => plants.every((plant) => plant.name !== name);
  if (allowed.length) return allowed.find(isFree) ?? allowed[0];
  const stem = [...shopName].slice(0, LONGEST_SUGGESTION).join("").trim();
  let name = stem;
  for (let number = 2; !isFree(name); number++) name = `${stem} ${number}`;
  return name;
}
