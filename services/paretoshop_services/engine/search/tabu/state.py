"""What a tabu search carries between moves: its tabu lists, and the move that it will make."""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.random_numbers import below, seeded, uniform
from paretoshop_services.engine.scores import SCORES
from paretoshop_services.engine.search.epsilon_constraints import FIRST_PENALTY
from paretoshop_services.engine.search.tabu.graph import Graph

NO_MOVE = 1e300
NOBODY = 2**32 - 1
_TABU = 1e18
_TIE = 0.01
# A tenure is the shortest, plus a lot up to the spread, which grows with the critical path.
SHORTEST_TENURE, _TENURE_SPREAD, _OPERATIONS_PER_TENURE = 3, 4, 5
# The hash table of tabu pairs has at least this size, and more for each operation.
_LEAST_PAIRS, _PAIRS_PER_OPERATION, _HASH_FACTOR = 1024, 16, 40503

_STATUS = record(
    moves="i8",
    longest="i8",  # the critical path
    most_load="i8",  # the critical workload's ε
    total_room="i8",  # the total workload's ε less its value
    overloaded="i8",  # a machine above `most_load`, or -1
    excess="i8",  # workload above those, in all
    aspiration="i8",  # a tabu move is allowed if it has no excess and its path gets below this
    penalty="f8",  # the price of a tick of excess
    workload_weight="f8",  # the price of a tick of workload
    path_length="i8",
    shortest_tenure="i8",
    least_lateness="i8",  # with exact times: the best so far, and the move that reached it
    improved_at="i8",
)
# `operation` takes `mode` behind `after`. In a swap, `partner` then takes its old place.
_MOVE = record(cost="f8", operation="u4", mode="u4", after="u4", partner="u4", partner_mode="u4")


class TabuState(NamedTuple):
    """The tabu lists hold the move at which each tenure ends, and grow linearly with the shop."""

    status: Array
    move: Array
    scores: Array
    tabu_modes: Array
    tabu_pairs: Array  # hashed: a collision only forbids a little too much
    path: Array  # a critical path, and room for as many other operations
    rng: Array


def new_tabu_state(shop: ShopArrays, workload_weight: float, seed: int) -> TabuState:
    operations = len(shop.operations)
    status = np.zeros(1, _STATUS)
    status["shortest_tenure"], status["least_lateness"] = SHORTEST_TENURE, NEVER
    status["penalty"], status["workload_weight"] = FIRST_PENALTY, workload_weight
    return TabuState(
        status,
        np.zeros(1, _MOVE),
        np.zeros(SCORES, np.int64),
        np.zeros(len(shop.modes), np.uint32),
        np.zeros(1 << (_PAIRS_PER_OPERATION * operations + _LEAST_PAIRS).bit_length(), np.uint32),
        np.zeros(2 * operations, np.uint32),
        seeded(seed),
    )


@inline
def is_promising(move: Any, cost: float) -> bool:
    promising: bool = cost < move.cost + _TIE
    return promising


@inline
def cost_by_lot(rng: Array, cost: float, is_tabu: bool) -> float:
    """Ties are drawn by lot, and so are tabu moves, if there is no other."""
    lot = uniform(rng)
    return _TABU * (1 + lot) if is_tabu else cost - _TIE * lot


@inline
def propose(
    move: Any, rng: Array, cost: float, is_tabu: bool, operation: int, mode: int, after: int
) -> bool:
    """Keep the move if it is the cheapest so far."""
    cost = cost_by_lot(rng, cost, is_tabu)
    if cost >= move.cost:
        return False
    move.cost, move.operation, move.mode, move.after = cost, operation, mode, after
    move.partner = NOBODY
    return True


@inline
def pair_slot(tabu_pairs: Array, before: int, after: int) -> np.uint32:
    """Where `tabu_pairs` keeps the tenure for running `before` ahead of `after`."""
    return np.uint32((np.int64(before) * _HASH_FACTOR + np.int64(after)) & (len(tabu_pairs) - 1))


@step
def make_undoing_tabu(
    graph: Graph, state: TabuState, operation: int, mode: int, after: int
) -> None:
    """Before a move is made, forbid for a while the mode it leaves or the pairs it reverses."""
    status, node = state.status[0], graph.nodes[operation]
    spread = _TENURE_SPREAD + status.path_length // _OPERATIONS_PER_TENURE
    until = status.moves + status.shortest_tenure + below(state.rng, spread)
    if mode != node.mode:
        state.tabu_modes[node.mode] = until
        return
    target = graph.nodes[after].slot + 1
    for slot in range(min(target, node.slot + 1), max(target, signed(node.slot))):
        other = graph.sequence[slot]
        first, second = (operation, other) if slot > node.slot else (other, operation)
        state.tabu_pairs[pair_slot(state.tabu_pairs, first, second)] = until
