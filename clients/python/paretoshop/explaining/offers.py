"""A few plans of a front that really differ, each named for what it is good at."""

import math
from collections.abc import Iterator, Sequence

from paretoshop.explaining.spending import best_without_buying, steps_between
from paretoshop.runs.lineage import Offer
from paretoshop.runs.objectives import (
    COST,
    EXTRA_COST,
    MOVES,
    NEWLY_LATE,
    RESHUFFLES,
    TARDINESS,
    UPSETS,
    counts_moves,
    label_of,
)
from paretoshop.runs.picking import Front
from paretoshop.runs.result_data import ResultData, sparing_plan, yardsticks_of
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.figures import has_weights, in_words, money
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Shop
from paretoshop.shop.prices import prices_lateness

_MOST = 5
# Two plans really differ if some objective does by this share of its value.
_NOTICEABLE = 0.03
_LATER_AT_MOST = 0.5
_TIMELY, _UNMOVED = "New orders on time", "Nothing moves"
_CALM, _FAIR, _THRIFTY = "Calm repair", "Good all round", "Buys nothing"
# Each objective's name for the plan that is best in it, and for one that beats the chosen plan.
_NAMES = {
    TARDINESS: ("Least lateness", "Less lateness"),
    "late_jobs": ("Fewest late orders", "Fewer late orders"),
    "max_tardiness": ("Shortest worst delay", "Shorter worst delay"),
    "makespan": ("Earliest finish", "Earlier finish"),
    "total_setup": ("Least setup", "Less setup"),
    "total_flow_time": ("Least work in progress", "Less work in progress"),
    "total_workload": ("Least machine time", "Less machine time"),
    "critical_workload": ("Smoothest load", "Smoother load"),
    COST: ("Cheapest", "Cheaper"),
    EXTRA_COST: ("Least extra cost", "Less extra cost"),
    MOVES: ("Fewest moves", "Fewer moves"),
    RESHUFFLES: ("Fewest reshuffles", "Fewer reshuffles"),
    NEWLY_LATE: ("Fewest orders made late", "Fewer orders made late"),
}
_WEIGHTED = "Least weighted lateness", "Less weighted lateness"
_PRICED = "Most punctual", "More punctual"
_BESIDE_EXTRA_COST = "Least total cost", "Less total cost"
# These are true of a 0, however many plans have it.
_OF_ZERO = {
    TARDINESS: "All on time",
    "late_jobs": "All on time",
    NEWLY_LATE: "No order made late",
    MOVES: _UNMOVED,
    RESHUFFLES: "Nothing reshuffled",
}
# Each goes without saying where the other is 0.
_IMPLIED_BY = {NEWLY_LATE: "late_jobs", RESHUFFLES: MOVES}


def offers_of(result: ResultData, chosen: Solution) -> list[Offer]:
    """The chosen plan, the best in each objective, and compromises if there is room.

    Where the extra cost leads, they run from cheap to punctual.
    """
    front, shop = Front(result.solutions, result.objectives), result.shop
    yardsticks = yardsticks_of(result)
    timely = _with_new_orders_on_time(front, shop) if shop else []
    plans = [chosen]
    if timely and chosen.id not in {plan.id for plan in timely}:
        plans.append(front.calm(yardsticks, timely))
    if (spare := sparing_plan(result, chosen)) and spare is not plans[-1]:
        plans.append(spare)
    is_priced = front.lead == EXTRA_COST
    thrifty = best_without_buying(shop, front) if shop and is_priced else None
    if is_priced:
        _add_priced(front, plans, thrifty)
    else:
        _add_best(front, plans, _by_concern(front))
        plans += _compromises(front, plans)
    found, others = plans, sorted(plans[1:], key=lambda plan: plan.objectives[front.lateness])
    plans = [chosen, *(reversed(others) if is_priced else others)]
    is_calm = counts_moves(front.objectives) and chosen is front.calm(yardsticks)

    def virtues(plan: Solution) -> list[str]:
        own = [_UNMOVED] if plan.objectives.get(MOVES) == 0 else []
        own = own or [_CALM] * (is_calm and plan is chosen)
        own += [_THRIFTY] * (plan is thrifty)
        return own + [_TIMELY] * any(plan.id == each.id for each in timely)

    while True:
        naming, named = _Naming(front, plans, shop), dict[str, Solution]()
        for plan in plans:
            if names := [name for name in naming.of(plan, virtues(plan)) if name not in named]:
                named[names[0]] = plan
        if len(named) == len(plans):
            return [Offer(name, plan, plan is chosen) for name, plan in named.items()]
        # Nothing in its figures sets this one apart. Without it, another may be the best in one.
        plans.remove([plan for plan in found if plan in plans and plan not in named.values()][-1])


def _add_best(
    front: Front, plans: list[Solution], names: Sequence[str], among: Sequence[Solution] = ()
) -> None:
    for name in names:
        best = front.best(name, *front.leads, MOVES, among=among)
        if len(plans) < _MOST and _gains(best, front.best(name, among=plans), name):
            plans.append(best)


def _add_priced(front: Front, plans: list[Solution], thrifty: Solution | None) -> None:
    """The two ends, the plan that buys nothing, and what is worth its price between them."""

    def add_steps(most: int) -> None:
        for step in steps_between(front, plans):
            if len(plans) < most and all(_differ(step, p, front.leads) for p in plans):
                plans.append(step)

    _add_best(front, plans, front.leads)
    if thrifty and thrifty not in plans and len(plans) < _MOST:
        plans.append(thrifty)
    if not counts_moves(front.objectives):
        add_steps(min(len(plans) + 1, _MOST))
    # A plan that is dearer or later than all of these is no use, whatever else it is good at.
    worst = {name: max(plan.objectives[name] for plan in plans) for name in front.leads}
    fair = [p for p in front.solutions if all(p.objectives[n] <= worst[n] for n in worst)]
    for name in _by_concern(front):
        _add_best(front, plans, [name], () if name in UPSETS else fair)
    add_steps(_MOST)


class _Naming:
    """Names that are true of the figures as they are shown, with the chosen plan first."""

    def __init__(self, front: Front, plans: Sequence[Solution], shop: Shop | None) -> None:
        self._objectives, self._plans, self._shop = _by_concern(front), plans, shop
        self._front, self._of_lateness = front, _NAMES[TARDINESS]
        if shop and has_weights(shop):
            self._of_lateness = _PRICED if prices_lateness(shop) else _WEIGHTED
        self._of_zero = dict(_OF_ZERO)
        if shop and shop.left_out:
            self._of_zero |= dict.fromkeys((TARDINESS, "late_jobs"), "Planned orders on time")
        if shop and not all(job.weight for job in shop.jobs):
            # An order that weighs nothing may be late all the same.
            del self._of_zero[TARDINESS]

    def of(self, plan: Solution, virtues: list[str]) -> Iterator[str]:
        """The names that it may have, best first."""
        others, chosen = [each for each in self._plans if each is not plan], self._plans[0]
        for name in self._objectives:
            if plan.objectives.get(_IMPLIED_BY.get(name, "")) == 0:
                continue
            if name in self._of_zero and not plan.objectives[name]:
                if plan is chosen or chosen.objectives[name]:
                    virtues.append(self._of_zero[name])
            elif all(self._beats(plan, other, name) for other in others):
                virtues.append(self._names(name)[0])
        if virtues:
            yield _joined(list(dict.fromkeys(virtues))[:2])
        lead, lateness = self._front.lead, self._front.lateness
        if (
            lead == EXTRA_COST
            and self._beats(plan, chosen, lateness)
            and self._beats(chosen, plan, lead)
        ):
            more = money(self._shop, plan.objectives[lead] - chosen.objectives[lead])
            yield f"{self._names(lateness)[1]} for {more} more"
        unsaid = [name for name in self._objectives if self._of_zero.get(name) not in virtues]
        gains = [name for name in unsaid if self._beats(plan, chosen, name)]
        gains.sort(key=lambda name: plan.objectives[name] / chosen.objectives[name])
        yield from (_joined([*virtues[:1], self._names(name)[1]]) for name in gains)
        if plan is chosen:
            yield _FAIR

    def _beats(self, plan: Solution, other: Solution, name: str) -> bool:
        own, others = plan.objectives[name], other.objectives[name]
        if self._shop and in_words(self._shop, name, own) == in_words(self._shop, name, others):
            return False
        return own < others

    def _names(self, objective: str) -> tuple[str, str]:
        if objective == TARDINESS:
            return self._of_lateness
        if objective == COST and self._front.lead == EXTRA_COST:
            return _BESIDE_EXTRA_COST
        words = label_of(objective).lower()
        return _NAMES.get(objective, (f"Least {words}", f"Less {words}"))


def _by_concern(front: Front) -> list[str]:
    first = (*front.leads, NEWLY_LATE, RESHUFFLES, MOVES)
    return list(dict.fromkeys([*filter(front.objectives.__contains__, first), *front.objectives]))


def _with_new_orders_on_time(front: Front, shop: Shop) -> list[Solution]:
    """In a replan that has schedules, the plans with no new order late, unless all are so."""
    new = [
        (job.name, job.due)
        for job in shop.jobs
        if job.due is not None
        and all(step.planned_start is None and step.pinned_start is None for step in job.operations)
    ]
    if not new or not counts_moves(front.objectives):
        return []
    ends = ((plan, Timetable(shop, plan).completions) for plan in front.solutions)
    timely = [plan for plan, end in ends if all(end.get(job, math.inf) <= due for job, due in new)]
    return timely if len(timely) < len(front.solutions) else []


def _compromises(front: Front, offered: Sequence[Solution]) -> list[Solution]:
    """Plans that lie far from all the others."""
    plans, lateness = list(offered), [plan.objectives[front.lead] for plan in offered]
    # A plan that is much later than the chosen one is different, and of little use.
    limit = lateness[0] + (max(lateness) - lateness[0]) * _LATER_AT_MOST
    candidates = [plan for plan in front.solutions if plan.objectives[front.lead] <= limit]

    def stands_out(plan: Solution) -> bool:
        return all(any(_gains(plan, other, name) for name in front.objectives) for other in plans)

    while len(plans) < _MOST and (candidates := list(filter(stands_out, candidates))):
        points = list(map(front.scaled, plans))
        plans.append(
            max(candidates, key=lambda c: min(math.dist(front.scaled(c), p) for p in points))
        )
    return plans[len(offered) :]


def _gains(plan: Solution, over: Solution, name: str) -> bool:
    """Whether it is better by enough to notice. One late order fewer always is."""
    margin = 0 if name in ("late_jobs", NEWLY_LATE) else _NOTICEABLE
    return plan.objectives[name] < over.objectives[name] * (1 - margin)


def _differ(plan: Solution, other: Solution, names: Sequence[str]) -> bool:
    """Whether the two are noticeably apart in each of these."""
    return all(_gains(plan, other, name) or _gains(other, plan, name) for name in names)


def _joined(virtues: Sequence[str]) -> str:
    return ", ".join(virtues).capitalize()
