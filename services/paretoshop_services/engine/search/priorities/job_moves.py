"""Moves on an order of the jobs: two swap, or one goes past others.

They come in sweeps from the end of the order to its start. So each finds the jobs before it
dispatched already, whether the last move stayed or not.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.precedence import edges_into, edges_out_of
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, unsigned
from paretoshop_services.engine.random_numbers import below, spread_out, uniform

_MOVES_IN_A_SWEEP = 24
# The share of the sweeps that leave alone the turns after the last job that costs anything.
_AIMED = 0.9
_SWAPS, _NEAR, _RUNS = 0.3, 0.4, 0.3  # shares of the moves
# The first jobs fill the shop and the last ones empty it, so more depends on them.
_AT_AN_END = 0.4
_LONGEST_RUN = 8.0


class JobMoves(NamedTuple):
    sweep: Array  # each move's first turn times the count of jobs, plus its last turn
    made: Array  # one count, of all moves
    carried: Array  # scratch
    marks: Array  # by job, and False between moves


def new_job_moves(jobs: int) -> JobMoves:
    sweep, made = np.zeros(_MOVES_IN_A_SWEEP, np.int64), np.zeros(1, np.int64)
    return JobMoves(sweep, made, np.zeros(jobs, np.uint32), np.zeros(jobs, bool))


@inline
def _draw_sweep(moves: JobMoves, rng: Array, values: Array) -> None:
    span = jobs = len(moves.marks)
    is_aimed, drawn = uniform(rng) < _AIMED, 0
    while is_aimed and span > 1 and values[span - 1] == values[-1]:
        span -= 1
    while drawn < len(moves.sweep):
        one = _draw_turn(rng, span)
        other = _draw_turn(rng, jobs)
        if uniform(rng) < _NEAR:
            other = one + int(spread_out(rng, float(jobs))) * (2 * below(rng, 2) - 1)
        if one != other and 0 <= other < jobs:
            move, place = min(one, other) * jobs + max(one, other), drawn
            while place and moves.sweep[place - 1] < move:
                moves.sweep[place] = moves.sweep[place - 1]
                place -= 1
            moves.sweep[place] = move
            drawn += 1


@inline
def make_move(
    shop: ShopArrays, order: Array, moves: JobMoves, rng: Array, values: Array
) -> tuple[int, int]:
    """Returns the first and the last turn that it may have changed. There must be two jobs.

    `values` are the objective's, as each turn came and at the end.
    """
    number = moves.made[0] % _MOVES_IN_A_SWEEP
    moves.made[0] += 1
    if number == 0:
        _draw_sweep(moves, rng, values)
    low, high = divmod(moves.sweep[number], len(order))
    if uniform(rng) < _SWAPS:
        order[low], order[high] = order[high], order[low]
        return low, high
    run = 1
    if shop.has_setups and uniform(rng) < _RUNS:
        run = min(high - low, 1 + int(spread_out(rng, _LONGEST_RUN)))
    origin, target = (low, high) if below(rng, 2) else (high, low)
    _carry(shop, order, moves, origin, target, run)
    return low, high


@inline
def _draw_turn(rng: Array, turns: int) -> int:
    if uniform(rng) >= _AT_AN_END:
        return below(rng, turns)
    depth = int(spread_out(rng, float(turns))) - 1
    return depth if below(rng, 2) else turns - 1 - depth


@inline
def _carry(
    shop: ShopArrays, order: Array, moves: JobMoves, origin: int, target: int, run: int
) -> None:
    """Take a run of jobs just past another. An assembly takes its parts along, and they take it."""
    direction, carried, free = 1 if target > origin else -1, 0, origin
    for turn in range(origin, target + direction, direction):
        job = order[unsigned(turn)]
        if carried < run or (shop.has_links and _is_tied(shop, moves.marks, job, direction > 0)):
            moves.carried[carried], moves.marks[job] = job, True
            carried += 1
        else:
            order[unsigned(free)] = job
            free += direction
    for job in moves.carried[:carried]:
        order[unsigned(free)], moves.marks[job] = job, False
        free += direction


@inline
def _is_tied(shop: ShopArrays, marks: Array, job: int, going_later: bool) -> bool:
    """Whether it waits for a marked job, or if not `going_later` one waits for it."""
    is_tied = False
    for operation in range(signed(shop.jobs[job].first), signed(shop.jobs[job].stop)):
        for row in edges_into(shop, operation) if going_later else edges_out_of(shop, operation):
            other = shop.edges[row].tail if going_later else shop.edges_by_tail[row].head
            is_tied |= other < len(shop.operations) and marks[shop.operations[other].job]
    return is_tied
