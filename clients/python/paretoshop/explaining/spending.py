"""The plans of a front by what they buy: nothing, or each step towards being on time."""

import math
from collections.abc import Sequence

from paretoshop.runs.picking import Front
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.bill import buys_anything
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Shop
from paretoshop.shop.network import Network


def best_without_buying(shop: Shop, front: Front) -> Solution | None:
    """None if all plans buy something or none does, and if they lack their schedules."""
    if not all(plan.schedule for plan in front.solutions):
        return None
    network = Network(shop)
    thrifty = [p for p in front.solutions if not buys_anything(Timetable(shop, p, network))]
    if 0 < len(thrifty) < len(front.solutions):
        return front.cheapest(thrifty)
    return None


def steps_between(front: Front, offered: Sequence[Solution]) -> list[Solution]:
    """The bargains between the cheapest and the least late of those offered, the best first.

    A bargain gains at least as great a share of the way from one to the other as it pays, and no
    other plan beats it in both.
    """
    cost, lateness = front.lead, front.lateness
    cheap = front.best(cost, lateness, among=offered).objectives
    punctual = front.best(lateness, cost, among=offered).objectives
    if cheap[lateness] == punctual[lateness]:
        return []

    def way(plan: Solution, name: str) -> float:
        return (plan.objectives[name] - cheap[name]) / (punctual[name] - cheap[name])

    steps, most = [], 0.0
    for plan in sorted(front.solutions, key=lambda p: (p.objectives[cost], p.objectives[lateness])):
        paid, gained = way(plan, cost), way(plan, lateness)
        if 0 < paid <= gained and most < gained < 1:
            steps.append(plan)
        most = max(most, gained)
    return sorted(steps, key=lambda plan: math.hypot(way(plan, cost), 1 - way(plan, lateness)))
