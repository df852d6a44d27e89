"""The plans of a front by what they buy: nothing, or each step towards being on time."""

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
    """The plans that no other beats in both cost and lateness, within the range of those offered.

    The best bargain is first, which is the one nearest to the least of both.
    """
    cost, lateness = front.lead, front.lateness
    cheap = front.best(cost, lateness, among=offered).objectives
    punctual = front.best(lateness, cost, among=offered).objectives
    steps, least = [], cheap[lateness]
    for plan in sorted(front.solutions, key=lambda p: (p.objectives[cost], p.objectives[lateness])):
        own = plan.objectives
        if own[lateness] < least:
            least = own[lateness]
            if cheap[cost] < own[cost] < punctual[cost] and own[lateness] > punctual[lateness]:
                steps.append(plan)

    def distance(plan: Solution) -> float:
        paid = (plan.objectives[cost] - cheap[cost]) / (punctual[cost] - cheap[cost])
        left = (plan.objectives[lateness] - punctual[lateness]) / (
            cheap[lateness] - punctual[lateness]
        )
        return paid**2 + left**2

    return sorted(steps, key=distance)
