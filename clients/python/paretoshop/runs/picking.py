"""The rules that choose one solution of a front. They read objectives alone, never schedules."""

import math
import operator
from collections.abc import Sequence
from typing import NamedTuple

from paretoshop.runs.objectives import (
    COST,
    EXTRA_COST,
    MOVES,
    NEWLY_LATE,
    RESHUFFLES,
    UPSETS,
    counts_moves,
)
from paretoshop.runs.solutions import Solution

BALANCED, PUNCTUAL, CALM, CHEAPEST = RULES = ("balanced", "punctual", "calm", "cheapest")

_LATENESS = ("total_tardiness", "late_jobs", "max_tardiness")
# The share of the least lateness that the punctual rule gives up for other gains.
_TOLERANCE = 0.05
# What the calm rule pays, in shares of the lateness that a plan might avoid: for as many reshuffles
# as the front's most restless plan has, and far less for as many moves. Where reshuffles are not
# counted, moves have their price.
_PRICES_OF_UPSETS = 0.3, 0.02
# On a front of calm plans, a single upset must not bear that whole price.
_FEWEST_RESTLESS = 15
# The same for the orders that it makes late, and the fewest that bear that whole price.
_PRICE_OF_LATE_ORDERS, _FEWEST_MADE_LATE = 0.15, 5
_NOISE = 1e-9


class Yardsticks(NamedTuple):
    """What a replan's lead objective is measured against.

    No plan gets below `bound`. The earlier plan had `accepted`, and simply waiting has `waiting`.
    Where the extra cost leads, `lateness` has the same for the objective that follows it.
    """

    bound: float = 0
    accepted: float = math.inf
    waiting: float = math.inf
    lateness: "Yardsticks | None" = None


class Front:
    """Solutions, of which there is at least one, and the rules for choosing among them."""

    def __init__(self, solutions: Sequence[Solution], objectives: Sequence[str]) -> None:
        self.solutions, self.objectives = solutions, objectives
        columns = {name: [s.objectives[name] for s in solutions] for name in objectives}
        self._ranges = {
            name: (min(values), max(values))
            for name, values in columns.items()
            if max(values) > min(values)
        }
        self.lead, self.lateness = lead_objective(objectives), lateness_objective(objectives)
        self.leads = list(dict.fromkeys((self.lead, self.lateness)))

    def scaled(self, solution: Solution) -> list[float]:
        """The objectives that vary, each from 0 at the front's best to 1 at its worst."""
        return [
            (solution.objectives[name] - best) / (worst - best)
            for name, (best, worst) in self._ranges.items()
        ]

    def balanced(self, among: Sequence[Solution] = ()) -> Solution:
        # Rounded, so that a true tie goes to the first of the front and not to rounding noise.
        return min(
            among or self.solutions,
            key=lambda solution: round(sum(share**2 for share in self.scaled(solution)), 12),
        )

    def best(self, *names: str, among: Sequence[Solution] = ()) -> Solution:
        """The best in the first objective. The others settle ties, and then balance does."""
        tied = among or self.solutions
        for name in filter(self.objectives.__contains__, names):
            tied = _at_most(tied, name, _least(tied, name))
        return self.balanced(tied)

    def punctual(self, waiting: float = math.inf) -> Solution:
        """Of the solutions that are nearly the least late, the one with the fewest late jobs."""
        least = _least(self.solutions, self.lateness)
        limit = max(least, min(least * (1 + _TOLERANCE), waiting))
        return self.best("late_jobs", among=_at_most(self.solutions, self.lateness, limit))

    def cheapest(self, among: Sequence[Solution] = ()) -> Solution:
        """The least extra cost, or else total cost. Of equals, the least late."""
        cost = EXTRA_COST if EXTRA_COST in self.objectives else COST
        return self.best(cost, self.lateness, "late_jobs", MOVES, among=among)

    def calm(self, yardsticks: Yardsticks, among: Sequence[Solution] = ()) -> Solution:
        """The least late, where each upset must pay for itself. It is never later than waiting.

        If the extra cost leads, it is the cheapest in that way, and then the least late of those
        that cost as much. If nothing was lost since the earlier plan, nothing moves.
        """
        if not counts_moves(self.objectives):
            return self.cheapest(among) if self.lead == EXTRA_COST else self.punctual()
        plans = among or self.solutions
        marks = {self.lateness: yardsticks.lateness or Yardsticks(), self.lead: yardsticks}
        calmest = self.best(MOVES, RESHUFFLES, *self.leads, among=plans)
        is_no_worse = all(
            calmest.objectives[name] <= mark.accepted * (1 + _NOISE) + _NOISE
            for name, mark in marks.items()
        )
        if is_no_worse and not calmest.objectives.get(MOVES):
            return calmest
        for name in self.leads:
            found = self._worth_its_upsets(plans, name, marks[name])
            plans = [plan for plan in plans if plan.objectives[name] == found.objectives[name]]
        return found

    def _worth_its_upsets(self, plans: Sequence[Solution], lead: str, mark: Yardsticks) -> Solution:
        made_late = max(plan.objectives.get(NEWLY_LATE, 0) for plan in self.solutions)
        prices = {NEWLY_LATE: _PRICE_OF_LATE_ORDERS / max(made_late, _FEWEST_MADE_LATE)}
        counted = [name for name in (RESHUFFLES, MOVES) if name in self.objectives]
        for name, price in zip(counted, _PRICES_OF_UPSETS, strict=False):
            most = max(plan.objectives[name] for plan in self.solutions)
            prices[name] = price / max(most, _FEWEST_RESTLESS)

        def cost(plan: Solution) -> tuple[float, ...]:
            upsets = [plan.objectives.get(name, 0) for name in prices]
            surcharge = sum(map(operator.mul, upsets, prices.values()))
            return (plan.objectives[lead] - mark.bound) * (1 + surcharge), *upsets

        return min(_at_most(plans, lead, mark.waiting) or plans, key=cost)


def first_rule(objectives: Sequence[str]) -> str:
    """The rule by which a planner picks where upsets do not count."""
    return CHEAPEST if lead_objective(objectives) == EXTRA_COST else PUNCTUAL


def lead_objective(objectives: Sequence[str]) -> str:
    """The objective that a planner puts first: the extra cost if it is first, or else lateness."""
    is_priced = objectives and objectives[0] == EXTRA_COST
    return EXTRA_COST if is_priced else lateness_objective(objectives)


def lateness_objective(objectives: Sequence[str]) -> str:
    """The one that measures lateness. If none does, the first stands in for it."""
    ranked = (*_LATENESS, *(name for name in objectives if name not in UPSETS), *reversed(UPSETS))
    return next((name for name in ranked if name in objectives), "")


def _least(solutions: Sequence[Solution], name: str) -> float:
    return min(solution.objectives[name] for solution in solutions)


def _at_most(solutions: Sequence[Solution], name: str, limit: float) -> list[Solution]:
    return [solution for solution in solutions if solution.objectives[name] <= limit]
