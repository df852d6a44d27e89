"""Which tabu tasks a generation runs."""

import json, os
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.layout import (
    CRITICAL_WORKLOAD,
    MAKESPAN,
    NEVER,
    PIN_DELAY,
    SCORE_NAMES,
    SCORES,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    TOTAL_WORKLOAD,
    Array,
    Schedules,
    record,
)
from paretoshop_services.orchestrator.algorithms.base import Context, State
from paretoshop_services.orchestrator.algorithms.tabu_elites import Elites

P = dict(deep=0.375, deep_slots=3, size=10, spacing=0.5, cross=0.6, grow=0.5, base=3.0, mu_deep=(0.05,1.0), mu=(0.2,1.0), reb=0.5, rebsteps=0.1, alpha=1.0, extreme=0.1, epoch=150, elite_mate=0.25, temp=(0.02,0.5), share=(0.3,0.5), deepmut=0,rebdeep=0)

_TASK = record(
    elites="i8",  # which elites its best goes to, or -1
    origin="i8",  # the id of the member that it starts from, or 0
    share="f8",
    mutations="i8",
    goal="i8",
    caps=("i8", (SCORES,)),
    moves="i8",
    rebalance_steps="i8",
    load_weight="f8",
    temperature="f8",
    seed="i8",
)
_TIMED = (MAKESPAN, TOTAL_TARDINESS, TOTAL_SETUP)
_TASKS_PER_CALL = 4


class Plan(NamedTuple):
    """A generation's tasks, with two parents for each, and the front when it was planned."""

    tasks: Array
    parents: Array
    front: Array

    def batches(self) -> Iterator[slice]:
        """The tasks of each call. Short ones share a call, which runs on one core."""
        deep = int((self.tasks["elites"] >= 0).sum())
        yield from (slice(row, row + 1) for row in range(deep))
        for first in range(deep, len(self.tasks), _TASKS_PER_CALL):
            yield slice(first, first + _TASKS_PER_CALL)


class Planner:
    def __init__(self, context: Context) -> None:
        self._context, self._archive = context, context.archive
        arrays, focus = context.shop.arrays, context.settings.focus
        self._operations = len(arrays.operations)
        self._focus = SCORE_NAMES.index(focus) if focus else None
        self._timed = [column for column in self._archive.columns if column in _TIMED]
        ends = [c for c in self._timed if self._focus in (None, c)]
        nobody = Schedules.blank(0, self._operations)
        self._elites = [Elites(column, self._archive.limits, nobody) for column in ends]
        self._tries: dict[int, int] = {}
        self._mean_duration = max(1.0, float(arrays.options["duration"].mean()))
        self._generation = 1
        self._raw = nobody

    def begin(self, first: Schedules) -> None:
        self._archive.offer(first)
        for elites in self._elites:
            elites.offer(first, P["size"], 0)

    def learn(self, plan: Plan, bests: Schedules, finds: Schedules) -> None:
        self._generation += 1
        self._archive.offer(Schedules.join(bests, finds))
        phase = self._generation / P["epoch"] % 1
        for index, elites in enumerate(self._elites):
            own = bests.take(plan.tasks["elites"] == index)
            elites.offer(own, P["size"], 0.01 + P["spacing"] * (1 - phase) * self._scale(elites))
        self._tries = {id_: self._tries.get(id_, 0) for id_ in self._archive.ids.tolist()}

    def _scale(self, elites):
        if self._generation <= 12 or not hasattr(self, "_d0"):
            self._d0 = elites.spread()
        return self._d0

    def plan(self, generation: int) -> Plan:
        rng, width = self._context.rng(generation), self._context.settings.width
        milliseconds = P["base"] + P["grow"] * min(generation, 150)
        moves = int(1000 * milliseconds / (2 + self._operations / 45))
        moves = min(max(moves, 50), 40 * self._operations + 100)
        bounds = self._context.lower_bounds
        open_ends = [
            index
            for index, elites in enumerate(self._elites)
            if self._focus is not None or elites.members.scores[0, elites.column] > bounds[elites.column]
        ]
        share = 0 if not open_ends else P["deep"] if self._focus is None else 0.94
        deep = int(width * share / P["deep_slots"] + rng.random())
        tasks = np.zeros(deep + max(0, width - deep * P["deep_slots"]), _TASK)
        tasks["seed"], tasks["moves"] = rng.integers(2**62, size=len(tasks)), moves
        tasks["caps"] = self._archive.limits
        tasks["temperature"] = self._mean_duration * _log_uniform(rng, *P["temp"], len(tasks))
        parents = np.empty((len(tasks), 2, self._operations, 2), np.int32)
        for task, pair in zip(tasks[:deep], parents, strict=False):
            task["moves"] *= P["deep_slots"]
            pair[:] = self._plan_elite_task(task, open_ends[rng.integers(len(open_ends))], rng)
        for task, pair, row in zip(tasks[deep:], parents[deep:], self._origins(len(tasks) - deep, rng), strict=True):
            pair[:] = self._plan_front_task(task, row, rng)
        acceptable = self._archive.acceptable
        return Plan(tasks, parents, self._archive.points[: None if acceptable else 0])

    def _plan_elite_task(self, task: Any, index: int, rng: np.random.Generator) -> Array:
        elites = self._elites[index]
        task["elites"], task["goal"] = index, elites.column
        task["load_weight"] = _log_uniform(rng, *P["mu_deep"])
        task["mutations"] = P["deepmut"]
        if rng.random() < 1 - task["moves"] / self._operations / 8:
            return elites.members.genes[[0, 0]]
        task["share"] = rng.uniform(*P["share"])
        return elites.members.genes[rng.choice(elites.members.rows, 2, replace=False)]

    def _origins(self, count: int, rng: np.random.Generator) -> Array:
        ids, scores = self._archive.ids, self._archive.members.scores
        tries = np.array([self._tries.get(id_, 0) for id_ in ids.tolist()])
        weights = (1.0 + tries) ** -P["alpha"]
        rows = rng.choice(len(ids), count, p=weights / weights.sum())
        for index in range(count):
            if self._focus is not None or rng.random() < P["extreme"]:
                column = rng.choice(self._archive.columns) if self._focus is None else self._focus
                rows[index] = np.lexsort((rng.random(len(ids)), scores[:, column]))[0]
            self._tries[int(ids[rows[index]])] = tries[rows[index]] + 1
        return rows

    def _plan_front_task(self, task: Any, row: int, rng: np.random.Generator) -> Array:
        archive = self._archive
        members, points, bounds = archive.members, archive.points, self._context.lower_bounds
        own, spans = members.scores[row], np.maximum(np.ptp(members.scores, axis=0), 1)
        task["elites"], task["origin"] = -1, archive.ids[row]
        task["goal"] = goal = rng.choice(self._timed) if self._timed else MAKESPAN
        task["load_weight"] = _log_uniform(rng, *P["mu"])
        caps = task["caps"]
        others = [column for column in archive.columns if column != goal]
        tight = rng.choice(others) if others and rng.random() < 0.65 else -1
        if self._focus in others:
            tight = self._focus
        for column in others:
            step = int(_log_uniform(rng, 1, 2 + spans[column] / 8))
            draw = rng.random()
            if column == tight:
                cap = max(bounds[column], own[column] - (1 if draw < 0.5 else step))
            else:
                cap = own[column] if draw < 0.4 else own[column] + step if draw < 0.8 else NEVER
            caps[column] = min(caps[column], cap)
        if not self._timed or rng.random() < P["reb"]:
            task["rebalance_steps"] = 20 + task["moves"] * P["rebsteps"]
        mate = members.genes[row]
        if rng.random() < P["cross"] * min(1, task["moves"] / self._operations):
            task["share"] = rng.uniform(*P["share"])
            if self._elites and (members.rows == 1 or rng.random() < P["elite_mate"]):
                elites = self._elites[rng.integers(len(self._elites))].members
                mate = elites.genes[rng.integers(elites.rows)]
            elif members.rows > 1:
                distances = np.abs((points - points[row]) / spans[archive.columns]).sum(axis=1)
                mate = members.genes[rng.choice(np.argsort(distances, kind="stable")[1:13])]
            task["mutations"] = rng.integers(3) * (self._operations < 60) * 2
        return np.stack([members.genes[row], mate])

    def state(self) -> State:
        state = {"tries": np.array(list(self._tries.items())).reshape(-1, 2), "planner": np.array([self._generation, getattr(self, "_d0", 0)])}
        for index, elites in enumerate(self._elites):
            state |= {f"elites{index}.{name}": a for name, a in elites.members._asdict().items()}
        return state

    def restore(self, state: State) -> None:
        self._tries = dict(state["tries"].tolist())
        self._generation, self._d0 = int(state["planner"][0]), state["planner"][1]
        for index, elites in enumerate(self._elites):
            elites.members = Schedules(*(state[f"elites{index}.{n}"] for n in Schedules._fields))


def _log_uniform(rng: np.random.Generator, low: float, high: float, size: int | None = None) -> Any:
    return low * (high / low) ** rng.random(size)
