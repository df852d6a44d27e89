"""What a search found, and how to pick from it. `paretoshop.Result` adds the files."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from paretoshop.errors import InputError
from paretoshop.runs.objectives import MOVES, NEWLY_LATE, TARDINESS, counts_moves
from paretoshop.runs.picking import (
    BALANCED,
    CALM,
    CHEAPEST,
    PUNCTUAL,
    RULES,
    Front,
    Yardsticks,
    first_rule,
    lateness_objective,
    lead_objective,
)
from paretoshop.runs.shop_changes import StandingChange
from paretoshop.runs.solutions import Progress, Solution
from paretoshop.shop.model import Shop

_IDS_SHOWN = 12


@dataclass(frozen=True, slots=True, kw_only=True)
class ResultData:
    """A run's front, sorted by its objectives, with what is needed to read it.

    `chosen` is the id of the solution that was picked when the result was saved, and `pick_rule`
    the rule or objective that a replan picks by. `planning` is true for a result of `plan` and its
    replans. `previous` is the solution that a replan started from. `width`, `focus` and `max` are
    the run's settings, which with its seed and generations make it again.

    A replan has its `standing_changes`, the objectives of simply `waiting`, and the lateness that
    was `accepted` with the earlier plan.
    """

    solutions: Sequence[Solution]
    objectives: Sequence[str]
    algorithm: str
    seed: int
    generations: int
    seconds: float
    stop_reason: str
    evaluations: int = 0
    lower_bounds: Mapping[str, float] = field(default_factory=dict)
    history: Sequence[Progress] = field(default=(), repr=False)
    shop: Shop | None = None
    chosen: int | None = None
    pick_rule: str = ""
    planning: bool = False
    previous: Solution | None = field(default=None, repr=False)
    width: int | None = None
    focus: str | None = None
    max: Mapping[str, float] = field(default_factory=dict)
    standing_changes: Sequence[StandingChange] = ()
    waiting: Mapping[str, float] = field(default_factory=dict)
    accepted: float | None = None

    def __post_init__(self) -> None:
        for name in ("solutions", "objectives", "history", "standing_changes"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for solution in self.solutions:
            object.__setattr__(solution, "_shop", self.shop)

    @property
    def proved(self) -> bool:
        """Whether a solution meets the lower bound of every objective, so none can be better."""
        return any(
            all(s.objectives[name] == self.lower_bounds.get(name) for name in self.objectives)
            for s in self.solutions
        )

    @property
    def breaks(self) -> str | None:
        """The rule for breaks that `plan` chose, "pause" or "fit". Any other result has none."""
        if not (self.planning and self.shop):
            return None
        return "pause" if self.shop.pause_over_breaks else "fit"

    def pick(self, choice: str | int | None = None) -> Solution:
        """The solution with this id, the best in this objective, or the choice of this rule.

        "balanced" lies nearest to the best of every objective, when each is scaled to its range on
        the front. It also settles ties. "punctual" gives up at most 5% of the least lateness for
        fewer late jobs. "calm" upsets an earlier plan only where that pays, and is never later than
        simply waiting. "cheapest" has the least extra cost, and then the least lateness. The
        default is `chosen`, else `pick_rule`, else one of these three after `plan`, and else
        "balanced".
        """
        if not self.solutions:
            raise InputError("the front is empty, so there is no solution to pick", field="pick")
        if choice is None:
            choice = _default_rule(self) if self.chosen is None else self.chosen
        front = Front(self.solutions, self.objectives)
        if choice == BALANCED:
            return front.balanced()
        if choice == PUNCTUAL:
            return front.punctual(self.waiting.get(front.lateness, math.inf))
        if choice == CHEAPEST:
            return front.cheapest()
        if choice == CALM:
            return front.calm(yardsticks_of(self))
        if isinstance(choice, str) and choice in self.objectives:
            return front.best(choice, *front.leads, MOVES) if self.planning else front.best(choice)
        for solution in self.solutions:
            if str(solution.id) == str(choice):
                return solution
        rules = RULES if self.planning else [BALANCED]
        ids = ", ".join(str(solution.id) for solution in self.solutions[:_IDS_SHOWN])
        raise InputError(
            f"cannot pick {choice!r:.60}: choose {', '.join([*rules, *self.objectives])} or the id"
            f" of a solution ({ids}{', ...' if len(self.solutions) > _IDS_SHOWN else ''})",
            field="pick",
        )


def yardsticks_of(result: ResultData) -> Yardsticks:
    before = result.previous.objectives if result.previous else {}

    def of(name: str) -> Yardsticks:
        accepted, waiting = before.get(name, math.inf), result.waiting.get(name, math.inf)
        return Yardsticks(result.lower_bounds.get(name, 0), accepted, waiting)

    lead = of(lead_objective(result.objectives))
    if result.accepted is not None:
        lead = lead._replace(accepted=result.accepted)
    name = lateness_objective(result.objectives)
    lateness = of(name)
    if name == TARDINESS and result.shop and result.previous:
        # What was late and has left the shop since is no allowance for other orders.
        lateness = lateness._replace(accepted=min(lateness.accepted, _as_planned(result.shop)))
    return lead._replace(lateness=lateness)


def _as_planned(shop: Shop) -> float:
    """The weighted lateness that an earlier plan gave the shop's orders."""
    return sum(
        job.weight * max(0, job.planned_finish - job.due)
        for job in shop.jobs
        if job.due is not None and job.planned_finish is not None
    )


def rule_behind(result: ResultData, pick: str | int | None = None) -> str:
    """The rule or objective by which to pick again, from a later front, as `pick` does here."""
    if isinstance(pick, str) and pick in (*RULES, *result.objectives):
        return pick
    default = _default_rule(result)
    if result.planning or not result.solutions:
        return default
    # An id, or a file that records no rule, shows one if it is the best in some objective.
    picked, rules = result.pick(pick), (default, *result.objectives)
    return next((rule for rule in rules if result.pick(rule) is picked), default)


def _default_rule(result: ResultData) -> str:
    usual = CALM if counts_moves(result.objectives) else first_rule(result.objectives)
    return result.pick_rule or (usual if result.planning else BALANCED)


def sparing_plan(result: ResultData, plan: Solution) -> Solution | None:
    """The solution that makes the fewest orders late, if those are fewer than `plan` does."""
    if NEWLY_LATE not in result.objectives:
        return None
    front = Front(result.solutions, result.objectives)
    fewest = front.best(NEWLY_LATE).objectives[NEWLY_LATE]
    if fewest >= plan.objectives[NEWLY_LATE]:
        return None
    among = [each for each in front.solutions if each.objectives[NEWLY_LATE] == fewest]
    return front.calm(yardsticks_of(result), among)
