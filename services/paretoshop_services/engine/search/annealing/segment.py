"""A segment of a large schedule, searched by itself, so that a move costs no more than in a small
shop and tasks can work side by side. It is a decomposition in time.

What comes before the segment is fixed. What comes after is known only by its borders: each has a
latest time, past which some job suffers, and a price, which is the gain of a tick sooner.
"""

import numpy as np

from paretoshop_services.engine.constraints.setup import setup_end
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import inline
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.search.annealing.state import BORDER, EXIT, Annealing

_LEAST_OVERSHOOT_PRICE, _SPREAD = 2.0, 0.7
# In typical durations. Beyond that, other paths are critical, and a price would promise too much.
_MOST_GAIN = 3


def narrowed(shop: ShopArrays, whole: Annealing, first: int, stop: int) -> Annealing:
    """For the ranks from `first` up to `stop`. The guides of `whole` must be current."""
    schedule, guides, status = whole.schedule, whole.neighbourhood.guides, whole.status
    order, nodes = schedule.order, schedule.nodes
    if shop.has_batches:
        first, stop = _between_batches(nodes["start"][order], first, stop)
    if shop.has_needs or shop.is_tied:
        # Latest starts know nothing of resources, so no delay is sure to be harmless.
        guides["latest"][order[stop:]] = nodes["start"][order[stop:]]
    earlier = order[:first]
    entries = earlier[nodes["rank"][nodes["next"][earlier]] >= first]
    schedule.queues["entry"][nodes["queue"][entries]] = entries
    running = nodes["end"][earlier] > nodes["start"][order[max(0, first - 1)]]
    running |= bool(len(shop.longest_setups))  # Those reach back into the past.
    schedule.status["first"], schedule.status["stop"] = first, stop
    schedule.status["earliest_running"] = np.append(running, True).argmax()

    inside = np.zeros(len(shop.jobs), bool)
    inside[shop.operations["job"][order[first:stop]]] = True
    jobs, exits = np.concatenate([shop.jobs[inside], shop.jobs[~inside]]), _exits(shop, whole, stop)
    found = _edge_borders(shop, whole, first, stop), _resource_borders(shop, schedule, first, stop)
    borders = np.concatenate(found, dtype=BORDER)
    # A delay spreads beyond the paths that have a price, and the more so the more is late.
    at_stake = borders["price"].sum() + exits["price"].sum()
    status["jobs_inside"] = inside.sum()
    status["overshoot_price"] = _LEAST_OVERSHOOT_PRICE + _SPREAD * at_stake
    return whole._replace(jobs=jobs, borders=borders, exits=exits)


@inline
def border_cost(state: Annealing) -> float:
    """What the jobs and the resources hand on to the work after the segment."""
    cost = 0.0
    for border in state.borders:
        end = state.schedule.nodes[border.operation].end
        cost += border.price * max(end, border.floor)
        cost += state.status[0].overshoot_price * max(0, end - border.latest)
    return cost


@inline
def exit_cost(shop: ShopArrays, state: Annealing) -> float:
    """What the machines hand on."""
    cost, nodes = 0.0, state.schedule.nodes
    for exit_ in state.exits:
        after, guide = nodes[exit_.operation], state.neighbourhood.guides[exit_.operation]
        ready = setup_end(shop, shop.modes[after.mode], nodes[after.prev].end, after.setup)
        cost += exit_.price * (max(ready, exit_.floor) - after.start)
        cost += state.status[0].overshoot_price * max(0, ready - max(guide.latest, after.start))
    return cost


@inline
def price_borders(state: Annealing) -> None:
    nodes, guides = state.schedule.nodes, state.neighbourhood.guides
    for border in state.borders:
        is_passed = nodes[border.operation].end > border.latest
        guides[border.operation].price += border.price + is_passed
    for exit_ in state.exits:
        last = nodes[exit_.operation].prev
        is_passed = nodes[last].end > guides[exit_.operation].latest
        guides[last].price += exit_.price + is_passed


def _between_batches(starts: Array, first: int, stop: int) -> tuple[int, int]:
    """Nearly the same ranks, where no members of a batch lie on both sides."""
    first = int(np.searchsorted(starts, starts[first]))
    stop = len(starts) if stop == len(starts) else int(np.searchsorted(starts, starts[stop]))
    return first, max(stop, int(np.searchsorted(starts, starts[first], "right")))


def _exits(shop: ShopArrays, whole: Annealing, stop: int) -> Array:
    """Of the machines' own queues, since the segment can change no other."""
    later = whole.schedule.order[stop:]
    queues, firsts = np.unique(whole.schedule.nodes["queue"][later], return_index=True)
    operations = later[firsts[queues < len(shop.machines)]]
    nodes, guides = whole.schedule.nodes[operations], whole.neighbourhood.guides[operations]
    exits = np.zeros(len(operations), EXIT)
    exits["operation"] = operations
    exits["price"] = guides["price"] * (guides["cause"] == nodes["prev"])
    exits["floor"] = nodes["start"] - int(_MOST_GAIN * shop.typical_duration)
    return exits


def _edge_borders(shop: ShopArrays, whole: Annealing, first: int, stop: int) -> Array:
    nodes, ranks, edges = whole.schedule.nodes, whole.schedule.nodes["rank"], shop.edges_by_tail
    is_inside = (first <= ranks[edges["tail"]]) & (ranks[edges["tail"]] < stop)
    edges = edges[is_inside & (ranks[edges["head"]] >= stop)]
    tails, guides = edges["tail"], whole.neighbourhood.guides[edges["head"]]
    borders = np.zeros(len(edges), BORDER)
    borders["operation"], borders["latest"] = tails, guides["latest"] - edges["lag"]
    if shop.has_transfers:
        borders["latest"] = np.maximum(borders["latest"], nodes["end"][tails])
    borders["price"] = guides["price"] * (guides["cause"] == tails)
    borders["floor"] = nodes["end"][tails] - int(_MOST_GAIN * shop.typical_duration)
    return borders


def _resource_borders(shop: ShopArrays, schedule: Schedule, first: int, stop: int) -> Array:
    """Work that runs on past the segment's end would keep resources or stock from the next."""
    if not (shop.has_needs or shop.has_stock) or stop == len(schedule.order):
        return np.zeros(0, BORDER)
    inside = schedule.order[first:stop]
    modes = shop.modes[schedule.nodes["mode"][inside]]
    users = inside[
        (modes["need_stop"] > modes["first_need"])
        | modes["has_crew"]
        | np.isin(inside, shop.movers)
    ]
    borders, next_start = (
        np.zeros(len(users), BORDER),
        schedule.nodes["start"][schedule.order[stop]],
    )
    borders["operation"] = users
    borders["latest"] = np.maximum(schedule.nodes["end"][users], next_start)
    return borders
