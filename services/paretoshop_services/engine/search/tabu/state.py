"""What a tabu search carries between moves: its caps, its bans and the move it will make."""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER, SCORES, Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.random_numbers import below, seeded, uniform
from paretoshop_services.engine.search.tabu.graph import Graph

NO_MOVE = 1e300
NOBODY = 2**32 - 1
_BANNED = 1e18
_TIE = 0.01
_SHORTEST_BAN = 3

_STATUS = record(
    clock="i8",  # moves made
    longest="i8",  # the critical path
    machine_cap="i8",
    total_room="i8",  # the total workload's cap less its value
    overloaded="i8",  # a machine above its cap, or -1
    excess="i8",  # workload above the caps, in all
    to_beat="i8",  # a banned move is allowed if it keeps the caps and its path gets below this
    penalty="f8",  # the price of a tick of excess
    workload_weight="f8",  # the price of a tick of workload
    path_length="i8",
    shortest_ban="i8",
    least_lateness="i8",  # in a plant: the best so far, and the move that reached it
    improved_at="i8",
)
# `operation` takes `option` behind `after`. In a swap, `partner` then takes its old place.
_MOVE = record(
    cost="f8", operation="u4", option="u4", after="u4", partner="u4", partner_option="u4"
)


class State(NamedTuple):
    """The bans hold the move at which they lapse, and grow linearly with the shop."""

    status: Array
    move: Array
    scores: Array
    caps: Array
    option_bans: Array
    pair_bans: Array  # hashed: a collision only bans a little too much
    path: Array  # a critical path, and room for as many other operations
    rng: Array


def new_state(shop: ShopArrays, caps: Array, workload_weight: float, seed: int) -> State:
    operations = len(shop.operations)
    status = np.zeros(1, _STATUS)
    status["shortest_ban"], status["least_lateness"] = _SHORTEST_BAN, NEVER
    status["penalty"], status["workload_weight"] = 1, workload_weight
    return State(
        status,
        np.zeros(1, _MOVE),
        np.zeros(SCORES, np.int64),
        caps.copy(),
        np.zeros(len(shop.options), np.uint32),
        np.zeros(1 << (16 * operations + 1024).bit_length(), np.uint32),
        np.zeros(2 * operations, np.uint32),
        seeded(seed),
    )


@inline
def is_promising(move: Any, cost: float) -> bool:
    promising: bool = cost < move.cost + _TIE
    return promising


@inline
def propose(
    move: Any, rng: Array, cost: float, banned: bool, operation: int, option: int, after: int
) -> bool:
    """Keep the move if it is the cheapest so far. Ties, and banned moves, are drawn by lot."""
    lot = uniform(rng)
    cost = _BANNED * (1 + lot) if banned else cost - _TIE * lot
    if cost >= move.cost:
        return False
    move.cost, move.operation, move.option, move.after = cost, operation, option, after
    move.partner = NOBODY
    return True


@inline
def pair_slot(pair_bans: Array, before: int, after: int) -> np.uint32:
    """Where `pair_bans` keeps the ban on running `before` ahead of `after`."""
    return np.uint32((np.int64(before) * 40503 + np.int64(after)) & (len(pair_bans) - 1))


@step
def ban_undoing(graph: Graph, state: State, operation: int, option: int, after: int) -> None:
    """Before a move is made, forbid for a while the machine it leaves or the pairs it reverses."""
    status, node = state.status[0], graph.nodes[operation]
    until = status.clock + status.shortest_ban + below(state.rng, 4 + status.path_length // 5)
    if option != node.option:
        state.option_bans[node.option] = until
        return
    target = graph.nodes[after].slot + 1
    for slot in range(min(target, node.slot + 1), max(target, signed(node.slot))):
        other = graph.sequence[slot]
        first, second = (operation, other) if slot > node.slot else (other, operation)
        state.pair_bans[pair_slot(state.pair_bans, first, second)] = until
