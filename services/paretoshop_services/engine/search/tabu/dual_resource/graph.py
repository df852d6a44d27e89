"""The disjunctive graph, in which each operation is in two queues: a machine's and a worker's.

It has two sides, forward in time and backward. What one side has before an operation, the other has
after it. Each side has its own topological order, by start.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, step, unsigned

FORWARD, BACKWARD = SIDES = 0, 1
# A mode as two queues. One that needs nobody has a copy of its machine's as the second.
_WAY = record(duration="i8", machine="u4", worker="u4", mode="u4")
# An operation as one side sees it, with the three before it. Past the operations come stand-ins:
# one for each queue, which is linked to the last in it, and one for each job.
_NODE = record(
    reach="i8",  # the longest path up to its end
    reduced="i8",  # the same, without the operation on trial
    in_job="u4",
    on_machine="u4",
    for_worker="u4",
    rank="u4",  # its place in the order from 1, and 0 for a stand-in
)


class Graph(NamedTuple):
    ways: Array  # for each mode
    chosen: Array  # for each operation, its way
    nodes: Array  # these two have a row for each side
    orders: Array
    lasts: Array  # scratch: for each queue, the last operation that a pass has met


def new_graph(shop: ShopArrays, order: Array, choice: Array) -> Graph:
    """It must be surveyed from its forward side."""
    count, queues, modes = len(order), len(shop.queues), shop.modes
    ways = np.zeros(len(modes), _WAY)
    ways["duration"], ways["mode"] = modes["duration"], np.arange(len(modes))
    ways["machine"], ways["worker"] = modes["queue"], queues + modes["queue"]
    is_needy = modes["need_stop"] > modes["first_need"]
    ways["worker"][is_needy] = 2 * queues + shop.needs["resource"][modes["first_need"][is_needy]]
    lasts = np.zeros(2 * queues + len(shop.resources), np.uint32)
    jobs = count + len(lasts) + np.arange(len(shop.jobs))
    forward, backward = nodes = np.zeros((2, jobs[-1] + 1), _NODE)
    forward["in_job"][1:count], backward["in_job"][:count] = range(count - 1), range(1, count + 1)
    forward["in_job"][shop.jobs["first"]] = backward["in_job"][shop.jobs["stop"] - 1] = jobs
    forward["reach"][jobs] = forward["reduced"][jobs] = np.maximum(shop.jobs["release"], shop.now)
    return Graph(ways, ways[choice], nodes, np.array([order, order[::-1]]), lasts)


@step
def survey(graph: Graph, side: int) -> None:
    """Work out both sides from the order of one."""
    order = graph.orders[side]
    _trace(graph, graph.nodes[side], order, 0, 1)
    _trace(graph, graph.nodes[1 - side], order, len(order) - 1, -1)
    for each in SIDES:
        _sort_by_start(graph, graph.nodes[each], graph.orders[each])


@inline
def move_up(graph: Graph, side: int, operation: int, mode: int, place: int) -> None:
    """Give an operation a mode, and a place in one side's order that is no later than its own."""
    order, graph.chosen[operation] = graph.orders[side], graph.ways[mode]
    for later in range(graph.nodes[side, operation].rank - 1, place, -1):
        order[later] = order[later - 1]
    order[place] = operation


@inline
def begin_a_pass(graph: Graph) -> None:
    for queue in range(len(graph.lasts)):
        graph.lasts[queue] = len(graph.chosen) + queue


@inline
def _trace(graph: Graph, nodes: Array, order: Array, place: int, stride: int) -> None:
    lasts, count = graph.lasts, len(order)
    begin_a_pass(graph)
    for _ in range(count):
        operation = order[unsigned(place)]
        node, way = nodes[operation], graph.chosen[operation]
        node.on_machine, node.for_worker = lasts[way.machine], lasts[way.worker]
        lasts[way.machine] = lasts[way.worker] = operation
        free = max(nodes[node.on_machine].reach, nodes[node.for_worker].reach)
        node.reach = node.reduced = max(free, nodes[node.in_job].reach) + way.duration
        place += stride
    for queue in range(len(lasts)):
        nodes[count + queue].on_machine = nodes[count + queue].for_worker = lasts[queue]


@inline
def _sort_by_start(graph: Graph, nodes: Array, order: Array) -> None:
    """By insertion, since it is nearly sorted. All work takes time, so the order is topological."""
    chosen, latest = graph.chosen, -1
    for turn in range(len(order)):
        operation, place = order[turn], turn
        start = nodes[operation].reach - chosen[operation].duration
        while start < latest and place:
            other = order[unsigned(place - 1)]
            if nodes[other].reach - chosen[other].duration <= start:
                break
            order[unsigned(place)], nodes[other].rank = other, place + 1
            place -= 1
        order[unsigned(place)], nodes[operation].rank = operation, place + 1
        latest = max(latest, start)
