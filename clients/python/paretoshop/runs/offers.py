"""A few plans of a front that really differ, each named for what it is good at."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from paretoshop.runs.figures import completions
from paretoshop.runs.objectives import label_of
from paretoshop.runs.picking import MOVES, Front
from paretoshop.runs.solutions import Solution
from paretoshop.shop.model import Shop

_MOST = 5
# Two plans really differ if some objective does by this share of its value.
_NOTICEABLE = 0.03
_LATER_AT_MOST = 0.5
_DEGREES = ("", "Even ")
_TIMELY, _CALM = "New orders on time", "Calm repair"
# Each objective's name for the plan that is best in it, and for one that is merely better.
_NAMES = {
    "total_tardiness": ("Least lateness", "Less lateness"),
    "late_jobs": ("Fewest late orders", "Fewer late orders"),
    "max_tardiness": ("Shortest worst delay", "Shorter worst delay"),
    "makespan": ("Earliest finish", "Earlier finish"),
    "total_setup": ("Least setup", "Less setup"),
    "total_flow_time": ("Least work in progress", "Less work in progress"),
    "total_workload": ("Least machine time", "Less machine time"),
    "critical_workload": ("Smoothest load", "Smoother load"),
    MOVES: ("Fewest moves", "Fewer moves"),
}
_OF_MOVES = (_CALM, *_NAMES[MOVES])


class Offer(NamedTuple):
    """A plan that is worth a look, with a name that says why."""

    name: str
    solution: Solution
    is_chosen: bool


def offers(front: Front, chosen: Solution, shop: Shop | None, is_calm: bool) -> list[Offer]:
    """The chosen plan, the best in each objective, and compromises if there is room."""
    plans, virtues = [chosen], defaultdict[int, list[str]](list)

    def offer(plan: Solution, virtue: str) -> None:
        if all(plan.id != other.id for other in plans):
            plans.append(plan)
        virtues[plan.id].append(virtue)

    for name in front.objectives:
        best, nearest = front.best(name, front.lead, MOVES), front.best(name, among=plans)
        if nearest.objectives[name] == best.objectives[name]:
            offer(nearest, _names(name)[0])
        elif _gains(best, nearest, name):
            offer(best, _names(name)[0])
        elif name == front.lead:
            offer(nearest, f"Nearly the {_names(name)[0]}")
    if is_calm and _NAMES[MOVES][0] not in virtues[chosen.id]:
        offer(chosen, _CALM)
    timely = _with_new_orders_on_time(front.solutions, shop) if shop else []
    if 0 < len(timely) < len(front.solutions):
        is_chosen = any(plan is chosen for plan in timely)
        offer(chosen if is_chosen else Front(timely, front.objectives).calm(shop, None), _TIMELY)
    for name, own in _compromises(front, plans).items():
        own.sort(key=lambda plan: -plan.objectives[name])
        for plan, degree in zip(own, _DEGREES, strict=False):
            offer(plan, degree + _names(name)[1])
    plans[1:] = sorted(plans[1:], key=lambda plan: plan.objectives[front.lead])
    return [Offer(_joined(virtues[plan.id]), plan, plan is chosen) for plan in plans]


def _with_new_orders_on_time(plans: Sequence[Solution], shop: Shop) -> list[Solution]:
    """In a replan that has schedules, the plans in which no order that is new is late."""
    new = [
        (job.name, job.due)
        for job in shop.jobs
        if job.due is not None
        and all(step.planned_start is None and step.pinned_start is None for step in job.operations)
    ]
    if not new or MOVES not in plans[0].objectives:
        return []
    ends = ((plan, completions(shop, plan.schedule)) for plan in plans)
    return [plan for plan, end in ends if all(end.get(job, math.inf) <= due for job, due in new)]


def _compromises(front: Front, offered: Sequence[Solution]) -> dict[str, list[Solution]]:
    """Plans that lie far from all the others, under the objective in which they gain most."""
    chosen, plans = offered[0], list(offered)
    lateness = [plan.objectives[front.lead] for plan in offered]
    # A plan that is much later than the chosen one is different, and of little use.
    limit = lateness[0] + (max(lateness) - lateness[0]) * _LATER_AT_MOST
    candidates = [plan for plan in front.solutions if plan.objectives[front.lead] <= limit]
    found: dict[str, list[Solution]] = defaultdict(list)

    def stands_out(plan: Solution) -> bool:
        if not all(any(_gains(plan, other, name) for name in front.objectives) for other in plans):
            return False
        name = _greatest_gain(front, plan, chosen)
        return len(found[name]) < len(_DEGREES) and all(
            _gains(plan, other, name) or _gains(other, plan, name) for other in found[name]
        )

    while len(plans) < _MOST and (candidates := list(filter(stands_out, candidates))):
        points = list(map(front.scaled, plans))
        plan = max(candidates, key=lambda c: min(math.dist(front.scaled(c), p) for p in points))
        plans.append(plan)
        found[_greatest_gain(front, plan, chosen)].append(plan)
    return found


def _greatest_gain(front: Front, plan: Solution, over: Solution) -> str:
    def share(name: str) -> float:
        return 1 - plan.objectives[name] / over.objectives[name]

    return max((name for name in front.objectives if _gains(plan, over, name)), key=share)


def _gains(plan: Solution, over: Solution, name: str) -> bool:
    """Whether it is better by enough to notice. One late order fewer always is."""
    margin = 0 if name == "late_jobs" else _NOTICEABLE
    return plan.objectives[name] < over.objectives[name] * (1 - margin)


def _names(objective: str) -> tuple[str, str]:
    words = label_of(objective).lower()
    return _NAMES.get(objective, (f"Least {words}", f"Less {words}"))


def _joined(virtues: Sequence[str]) -> str:
    """The two that say most. In a replan, those are its moves and its new orders."""
    ranked = sorted(virtues, key=lambda virtue: (virtue not in _OF_MOVES, virtue != _TIMELY))
    return ", ".join(ranked[:2]).capitalize() or "Good all round"
