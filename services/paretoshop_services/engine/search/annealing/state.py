"""A schedule as one list of operations, in order of start. Each machine keeps that order.

Any list in which each operation comes after all that it follows is a schedule, so no move can close
a cycle. Past the operations come stand-in nodes: a source for each machine, and one that is nobody.
"""

from typing import NamedTuple

import numpy as np

from paretoshop.runs.objectives import OBJECTIVE_TABLE, Unit
from paretoshop_services.engine.constraints.cumulative import Usage
from paretoshop_services.engine.data import (
    MAKESPAN,
    NEVER,
    NON_REGULAR,
    SCORE_NAMES,
    SCORES,
    TOTAL_FLOW_TIME,
    Array,
    Chromosomes,
    ShopArrays,
    Task,
    counts_due_dates,
    record,
)
from paretoshop_services.engine.decoding import time_row
from paretoshop_services.engine.schedule import new_timetable
from paretoshop_services.engine.search.annealing.mix import MIX, mix_for
from paretoshop_services.engine.search.holds import heeded, useful_holds

_NODE = record(
    start="i8",
    end="i8",
    done="i8",  # its end, plus its wait
    setup="i8",
    hold="i8",  # it does not start before this
    option="u4",
    setup_row="u4",
    job_prev="u4",
    prev="u4",  # on its machine
    next="u4",
    rank="u4",  # its place in `order`
    machine="u4",
    marked="u4",  # scratch, and 0 between steps
)
# What was known of the schedule a few moves ago. It guides moves, and no time relies on it.
_GUIDE = record(
    latest="i8",  # if it starts by then, no job suffers
    price="f8",  # what it gains to end a tick sooner
    deadline="i8",  # the latest end that its job and its links allow
    job_price="f8",  # the part of its price that is not of its machine's next operation
    job_next="u4",
    cause="u4",  # the operation that it waits for
)
# `entry` is the machine's last operation before the window, and `exit` its first after it. `last`
# and `onward` are the same for the stretch that a move touched, as of the move `opened_at`.
_LANE = record(
    load="i8",
    exit_price="f8",
    exit_floor="i8",  # to be ready for the exit sooner than this gains no more
    opened_at="i8",
    entry="u4",
    exit="u4",
    last="u4",
    onward="u4",
    marked="?",
    unlimited="?",
)
# An operation in the window that work after the window depends on. To be done before `floor`
# gains no more.
BORDER = record(floor="i8", latest="i8", price="f8", operation="u4")
_STATUS = record(
    first="i8",  # only the ranks from `first` up to `stop`, the window, may change
    stop="i8",
    earliest_running="i8",  # no operation before this rank holds a resource in the window
    jobs_inside="i8",
    low="i8",  # the move on trial touched the ranks from `low` to `high`
    high="i8",
    reach="i8",  # the last rank that is flagged
    reached_exits="?",
    noted="i8",
    critical="i8",
    changes="i8",  # since the guides were renewed
    clock="i8",
    is_non_regular="?",  # whether holds can serve an objective
    can_give_up="?",  # whether a move that delays something dear is sure to lose
    goal="i8",
    penalty="f8",
    allowance="f8",  # what the move on trial may cost, if that can be told before it is timed
    steepness="f8",  # the least that a tick past a latest start costs
    overshoot_price="f8",  # the cost of a tick past a border of the window
    workload_weight="f8",
    kept_cost="f8",
    kept_excess="f8",
    kept_exit="f8",
    rng=("u8", (1,)),
    scores=("i8", (SCORES,)),
    kept_scores=("i8", (SCORES,)),
    outside=("i8", (SCORES,)),  # the scores of the jobs that have nothing in the window
    caps=("i8", (SCORES,)),
    wanted=("i8", (SCORES,)),
    units=("f8", (SCORES,)),  # the ticks of cost in one of each score
    mix=MIX,
)
_DURATIONS_IN_A_COUNT = 2


class State(NamedTuple):
    """`nodes` and `order` are on trial. `kept` and `kept_order` are what they go back to."""

    status: Array
    nodes: Array
    kept: Array
    guides: Array
    order: Array
    kept_order: Array
    lanes: Array
    flags: Array  # by rank: the operations to time again
    noted: Array  # the nodes that differ from their kept selves
    critical: Array  # the operations that have a price
    spare: Array
    jobs: Array  # first those with an operation in the window
    borders: Array
    usage: Usage


def new_state(shop: ShopArrays, start: Chromosomes, task: Task, wanted: Array) -> State:
    """The state of a whole schedule. `start` has one row."""
    count, machines = len(shop.operations), len(shop.machines)
    (order,), (choice,), (holds,) = start
    table, order, scores = new_timetable(shop), order.copy(), np.empty(SCORES, np.int64)
    wanted = heeded(wanted, task.goal, task.caps)
    holds = useful_holds(shop, holds, wanted)
    time_row(shop, table, order, choice, holds, scores)
    nodes = _new_nodes(shop, order, choice, table.times)
    nodes["hold"][:count] = holds

    guides = np.zeros(len(nodes), _GUIDE)
    guides["latest"], guides["job_next"] = NEVER, np.arange(len(nodes)) + 1
    guides["job_next"][shop.jobs["stop"] - 1] = len(nodes) - 1
    lanes = np.zeros(machines, _LANE)
    lanes["load"], lanes["unlimited"] = table.lanes["load"], shop.machines["unlimited"]
    lanes["entry"], lanes["exit"] = count + np.arange(machines), len(nodes) - 1
    lanes["opened_at"] = -1
    return State(
        *(
            _new_status(shop, task, wanted, scores),
            nodes,
            nodes.copy(),
            guides,
            order,
            order.copy(),
            lanes,
        ),
        flags=np.zeros(count + 1, np.uint8),
        noted=np.zeros(3 * len(nodes), np.uint32),
        critical=np.zeros(count, np.uint32),
        spare=np.zeros(len(nodes), np.uint32),
        jobs=shop.jobs,
        borders=np.zeros(0, BORDER),
        usage=table.usage,
    )


def _new_status(shop: ShopArrays, task: Task, wanted: Array, scores: Array) -> Array:
    status = np.zeros(1, _STATUS)
    status["stop"], status["jobs_inside"], status["penalty"] = (
        len(shop.operations),
        len(shop.jobs),
        1,
    )
    status["goal"], status["caps"], status["wanted"] = task.goal, task.caps, wanted
    status["workload_weight"], status["rng"] = task.workload_weight, task.seed
    status["scores"], status["kept_scores"], status["units"] = scores, scores, _units(shop)
    status["mix"], status["is_non_regular"] = mix_for(shop), wanted[NON_REGULAR].any()
    # A later start may shorten a job, which no guide can tell.
    status["can_give_up"] = not wanted[TOTAL_FLOW_TIME]
    if task.goal == MAKESPAN or counts_due_dates(task.goal):
        # Latest starts know nothing of resources, so to be past one is all the worse.
        status["steepness"] = 1.0 if shop.has_needs else 0.2
    return status


def _new_nodes(shop: ShopArrays, order: Array, choice: Array, times: Array) -> Array:
    count, nobody = len(order), len(order) + len(shop.machines)
    nodes, options = np.zeros(nobody + 1, _NODE), shop.options[choice]
    operations, sources = nodes[:count], nodes[count:nobody]
    for name in ("start", "end", "done"):
        operations[name] = times[name]
    operations["option"], operations["rank"][order] = choice, np.arange(count)
    operations["machine"], operations["setup_row"] = options["machine"], options["setup_row"]
    operations["job_prev"][1:] = np.arange(count - 1)
    operations["job_prev"][shop.jobs["first"]] = nobody
    sources["setup_row"] = shop.machines["first_setup_row"]
    sources["end"] = 0 if shop.has_pinned_starts else shop.now

    queues = order[np.argsort(options["machine"][order], kind="stable")]
    queues = queues[~shop.machines["unlimited"][options["machine"][queues]]]
    follows = np.flatnonzero(np.diff(options["machine"][queues]) == 0)
    operations["prev"], nodes["next"] = count + options["machine"], nobody
    operations["prev"][queues[follows + 1]] = queues[follows]
    nodes["next"][operations["prev"][queues]] = queues
    rows = nodes["setup_row"][operations["prev"]]
    operations["setup"] = shop.setups[rows + options["setup_column"]] + options["setup"]
    return nodes


def _units(shop: ShopArrays) -> Array:
    weights = shop.jobs["weight"][shop.jobs["weight"] > 0]
    ticks = {
        Unit.TIME: 1.0,
        Unit.WEIGHTED_TIME: 1 / weights.mean() if len(weights) else 1.0,
        Unit.COUNT: _DURATIONS_IN_A_COUNT * shop.typical_duration,
    }
    return np.array(
        [ticks[row.unit] if (row := OBJECTIVE_TABLE.get(n)) else 0 for n in SCORE_NAMES]
    )
