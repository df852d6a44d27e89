"""A stretch of a large schedule, searched by itself, so that a move costs no more than in a small
shop and tasks can work side by side.

What comes before the window is fixed. What comes after is known only by its borders: each has a
latest time, past which some job suffers, and a price, which is the gain of a tick sooner.
"""

import numpy as np

from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.search.annealing.state import BORDER, State

_LEAST_OVERSHOOT_PRICE, _SPREAD = 2.0, 0.7
# In typical durations. Beyond that, other paths are critical, and a price would promise too much.
_MOST_GAIN = 3


def narrowed(shop: ShopArrays, whole: State, first: int, stop: int) -> State:
    """The state of the ranks from `first` up to `stop`. The guides of `whole` must be current."""
    order, nodes, lanes, status = whole.order, whole.nodes, whole.lanes, whole.status
    if shop.has_needs:
        # Latest starts know nothing of resources, so no delay is sure to be harmless.
        whole.guides["latest"][order[stop:]] = nodes["start"][order[stop:]]
    machines = nodes["machine"][order]
    queued = ~shop.machines["unlimited"][machines]
    ranks = np.flatnonzero(queued[:first])
    used, last = np.unique(machines[ranks[::-1]], return_index=True)
    lanes["entry"][used] = order[ranks[::-1][last]]
    ranks = stop + np.flatnonzero(queued[stop:])
    used, next_up = np.unique(machines[ranks], return_index=True)
    exits = lanes["exit"][used] = order[ranks[next_up]]
    guides = whole.guides[exits]
    lanes["exit_price"][used] = guides["price"] * (guides["cause"] == nodes["prev"][exits])
    lanes["exit_floor"][used] = nodes["start"][exits] - int(_MOST_GAIN * shop.typical_duration)
    lanes["opened_at"] = -1

    running = nodes["end"][order[:first]] > nodes["start"][order[max(0, first - 1)]]
    inside = np.zeros(len(shop.jobs), bool)
    inside[shop.operations["job"][order[first:stop]]] = True
    status["first"], status["stop"], status["jobs_inside"] = first, stop, inside.sum()
    status["earliest_running"] = np.append(running, True).argmax()
    jobs = np.concatenate([shop.jobs[inside], shop.jobs[~inside]])
    borders = np.concatenate(
        [find(shop, whole, first, stop) for find in (_job_borders, _resource_borders)], dtype=BORDER
    )
    # A delay spreads beyond the paths that have a price, and the more so the more is late.
    at_stake = borders["price"].sum() + lanes["exit_price"].sum()
    status["overshoot_price"] = _LEAST_OVERSHOOT_PRICE + _SPREAD * at_stake
    return whole._replace(jobs=jobs, borders=borders)


def _job_borders(shop: ShopArrays, whole: State, first: int, stop: int) -> Array:
    count, entries, guides = len(whole.order), shop.operations, whole.guides
    owners = np.repeat(np.arange(count), entries["link_stop"] - entries["first_link"])
    onward = np.arange(len(owners)) >= entries["first_onward"][owners]
    tails = np.concatenate([np.arange(count), owners[onward]])
    heads = np.concatenate([guides["job_next"][:count], shop.links[onward]])
    rank = whole.nodes["rank"]
    is_inside = (first <= rank[tails]) & (rank[tails] < stop)
    crossing = is_inside & (rank[heads] >= stop)
    tails, heads = tails[crossing], heads[crossing]
    borders = np.zeros(len(tails), BORDER)
    borders["operation"], borders["latest"] = tails, np.minimum(guides["latest"][heads], NEVER)
    borders["price"] = guides["price"][heads] * (guides["cause"][heads] == tails)
    borders["floor"] = whole.nodes["done"][tails] - int(_MOST_GAIN * shop.typical_duration)
    return borders


def _resource_borders(shop: ShopArrays, whole: State, first: int, stop: int) -> Array:
    """Work that runs on past the window's end would take the resources of what starts there."""
    if not shop.has_needs or stop == len(whole.order):
        return np.zeros(0, BORDER)
    inside = whole.order[first:stop]
    holders = inside[shop.options["first_need"][whole.nodes["option"][inside]] > 0]
    nodes, borders = whole.nodes[holders], np.zeros(len(holders), BORDER)
    room = np.maximum(whole.nodes["start"][whole.order[stop]] - nodes["end"], 0)
    borders["operation"], borders["latest"] = holders, nodes["done"] + room
    return borders
