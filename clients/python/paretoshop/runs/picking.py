"""The rules that choose one solution of a front. They read objectives alone, never schedules."""

from collections.abc import Sequence

from paretoshop.runs.solutions import Solution
from paretoshop.shop.model import Shop

BALANCED, PUNCTUAL, CALM = RULES = ("balanced", "punctual", "calm")
MOVES = "moved_operations"

_LATENESS = ("total_tardiness", "late_jobs", "max_tardiness")
# The share of the least lateness that the punctual rule gives up for other gains.
_TOLERANCE = 0.05
# The share of the unstarted operations that the calm rule may move, if a repair needs fewer.
_MOVE_BUDGET = 0.2
# It stops moving operations once it has won this share of what the whole budget would win.
_ENOUGH = 0.8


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
        self.lead = lead_objective(objectives)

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

    def punctual(self) -> Solution:
        """Of the solutions that are nearly the least late, the one with the fewest late jobs."""
        limit = _least(self.solutions, self.lead) * (1 + _TOLERANCE)
        return self.best("late_jobs", among=_at_most(self.solutions, self.lead, limit))

    def calm(self, shop: Shop | None, earlier: Solution | None) -> Solution:
        """The fewest moves that win back most of what was lost since the `earlier` plan.

        It never moves an operation to do better than that plan did.
        """
        if MOVES not in self.objectives:
            return self.punctual()
        calmest = self.best(MOVES, self.lead)
        moves, lateness = calmest.objectives[MOVES], calmest.objectives[self.lead]
        if earlier and self.lead in earlier.objectives:
            accepted = earlier.objectives[self.lead]
        else:
            accepted = 0 if moves else lateness
        budget = max(moves, _MOVE_BUDGET * unstarted_operations(shop) if shop else 0)
        affordable = _at_most(self.solutions, MOVES, budget)
        goal = max(accepted, _least(affordable, self.lead))
        limit = goal + (1 - _ENOUGH) * max(0, lateness - goal)
        return self.best(MOVES, self.lead, among=_at_most(affordable, self.lead, limit))


def lead_objective(objectives: Sequence[str]) -> str:
    """The objective that a planner puts first: lateness, if it is among them."""
    ranked = (*_LATENESS, *(name for name in objectives if name != MOVES), MOVES)
    return next((name for name in ranked if name in objectives), "")


def unstarted_operations(shop: Shop) -> int:
    """How many operations of the earlier plan had not begun when the shop was replanned."""
    return sum(
        step.planned_start is not None and step.planned_start >= shop.now
        for job in shop.jobs
        for step in job.operations
    )


def _least(solutions: Sequence[Solution], name: str) -> float:
    return min(solution.objectives[name] for solution in solutions)


def _at_most(solutions: Sequence[Solution], name: str, limit: float) -> list[Solution]:
    return [solution for solution in solutions if solution.objectives[name] <= limit]
