"""A schedule as a graph, in which each operation follows one of its job and one of its machine.

Past the operations come stand-in nodes, so that every operation has all four neighbours: a source
for each machine, a source for each job, and one sink. An operation on an unlimited machine is in no
queue: it follows that machine's source and leads to the sink.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.search.tabu.paths import is_unlimited
from paretoshop_services.engine.search.tabu.plant import Plant

_NODE = record(
    end="i8",  # its earliest end
    tail="i8",  # the longest path from its start to the end of the schedule
    duration="i8",
    job_prev="u4",
    job_next="u4",
    prev="u4",  # on its machine
    next="u4",
    machine="u4",
    option="u4",
    slot="u4",  # its place in `sequence`
    rank="u4",  # its place in `order`
    marked="u4",  # scratch, and 0 between steps
    fastest="u4",  # its first option
)
# A machine's operations are sequence[source + 1 : sink], between its source and the sink.
_LANE = record(load="i8", source="u4", sink="u4")
# Ends from rank `first` on, and tails up to rank `last`, are out of date.
_STALE = record(first="i8", last="i8")


class Graph(NamedTuple):
    """`order` is always a topological order of the operations."""

    nodes: Array
    order: Array
    sequence: Array
    lanes: Array
    stale: Array
    spare: Array


def new_graph(shop: ShopArrays, order: Array, choice: Array) -> Graph:
    """The graph of a chromosome, with every time out of date."""
    count, machines, jobs = len(order), len(shop.machines), len(shop.jobs)
    sources, sink = count + np.arange(machines), count + machines + jobs
    nodes = np.zeros(sink + 1, _NODE)
    nodes["end"][sink - jobs : sink] = np.maximum(shop.jobs["release"], shop.now)
    nodes["end"][sink], nodes["rank"][sink] = NEVER, count
    nodes["machine"][sources] = np.arange(machines)

    operations = nodes[:count]
    operations["option"], operations["fastest"] = choice, shop.operations["first_option"]
    operations["machine"] = shop.options["machine"][choice]
    operations["duration"] = shop.options["duration"][choice]
    operations["rank"][order] = np.arange(count)
    operations["job_prev"][1:], operations["job_next"] = np.arange(count - 1), np.arange(count) + 1
    operations["job_prev"][shop.jobs["first"]] = np.arange(sink - jobs, sink)
    operations["job_next"][shop.jobs["stop"] - 1] = sink

    # Each lane has room for every operation that its machine can run.
    room = np.bincount(shop.options["machine"], minlength=machines) + 2
    lanes = np.zeros(machines, _LANE)
    lanes["source"] = nodes["slot"][sources] = room.cumsum() - room
    lanes["sink"] = lanes["source"] + 1
    sequence = np.full(room.sum(), sink, np.uint32)
    sequence[lanes["source"]] = sources
    nodes["next"][sources] = sink
    stale = np.array([(0, count - 1)], _STALE)
    return Graph(nodes, order.copy(), sequence, lanes, stale, np.zeros(count, np.uint32))


@step
def link_machines(graph: Graph, plant: Plant | None) -> None:
    """Finish a new graph: queue the operations on their machines."""
    for operation in graph.order:
        lane = graph.lanes[graph.nodes[operation].machine]
        _insert(graph, plant, operation, graph.sequence[lane.sink - 1])


@inline
def first_slot_ending_after(graph: Graph, machine: int, time: int) -> int:
    """The first slot of a machine whose node ends after `time`. It may be the sink's."""
    low = unsigned(graph.lanes[machine].source)
    count = graph.lanes[machine].sink - low
    # Written without a branch on the comparison, which no processor could predict.
    while count > 1:
        half = count >> unsigned(1)
        middle = unsigned(low + half)
        low = middle if graph.nodes[graph.sequence[middle]].end <= time else low
        count -= half
    return signed(low) + 1


@step
def relocate(
    options: Array, graph: Graph, plant: Plant | None, operation: int, option: int, after: int
) -> None:
    """Give an operation an option, and the place behind `after`. This must close no cycle."""
    nodes, stale = graph.nodes, graph.stale[0]
    node = nodes[operation]
    if not is_unlimited(plant, node.machine):
        lane = graph.lanes[node.machine]
        lane.load -= node.duration
        lane.sink -= 1
        for slot in range(node.slot, lane.sink + unsigned(1)):
            graph.sequence[slot] = graph.sequence[slot + unsigned(1)]
            nodes[graph.sequence[slot]].slot = slot
        nodes[node.prev].next, nodes[node.next].prev = node.next, node.prev

    node.option, node.machine = option, options[option].machine
    node.duration = options[option].duration
    _insert(graph, plant, operation, after)

    old_rank = signed(node.rank)
    if nodes[node.prev].rank > old_rank:
        _restore_order(graph, plant, old_rank, signed(nodes[node.prev].rank))
    elif nodes[node.next].rank < old_rank:
        _restore_order(graph, plant, old_rank, signed(nodes[node.next].rank))
    stale.first, stale.last = min(stale.first, old_rank), max(stale.last, old_rank)


@inline
def _insert(graph: Graph, plant: Plant | None, operation: int, after: int) -> None:
    nodes = graph.nodes
    node, lane = nodes[operation], graph.lanes[nodes[after].machine]
    node.slot, node.prev, node.next = nodes[after].slot + 1, after, nodes[after].next
    if is_unlimited(plant, node.machine):
        return
    lane.load += node.duration
    for slot in range(signed(lane.sink), node.slot - 1, -1):
        moved = graph.sequence[unsigned(slot)]
        graph.sequence[unsigned(slot + 1)] = moved
        nodes[moved].slot = slot + 1
    lane.sink += 1
    graph.sequence[node.slot] = operation
    nodes[node.next].prev = nodes[after].next = operation


@inline
def _restore_order(graph: Graph, plant: Plant | None, origin: int, passed: int) -> None:
    """Carry the operation at rank `origin` past rank `passed`, with all that it pushes along."""
    nodes, order, stale = graph.nodes, graph.order, graph.stale[0]
    direction = 1 if passed > origin else -1
    carried, free = 0, origin
    for rank in range(origin, passed + direction, direction):
        operation = order[unsigned(rank)]
        node = nodes[operation]
        by_job = node.job_prev if direction > 0 else node.job_next
        by_machine = node.prev if direction > 0 else node.next
        pushed = (rank == origin) | (nodes[by_job].marked | nodes[by_machine].marked != 0)
        if plant is not None:
            # Only links on the side that it comes from can be marked.
            entry = plant.shop.operations[operation]
            for link in range(entry.first_link, entry.link_stop):
                pushed |= nodes[plant.shop.links[link]].marked != 0
        if pushed:
            node.marked = 1
            graph.spare[carried] = operation
            carried += 1
        else:
            order[unsigned(free)], node.rank = operation, free
            free += direction
    for index in range(carried):
        operation = graph.spare[index]
        order[unsigned(free)], nodes[operation].rank, nodes[operation].marked = operation, free, 0
        free += direction
    stale.first = min(stale.first, passed)
    stale.last = max(stale.last, passed)


@step
def refresh_paths(graph: Graph) -> None:
    """Update the stale ends and tails, of a plain shop."""
    nodes, order, stale = graph.nodes, graph.order, graph.stale[0]
    for rank in range(stale.first, len(order)):
        node = nodes[order[unsigned(rank)]]
        node.end = max(nodes[node.job_prev].end, nodes[node.prev].end) + node.duration
    for rank in range(stale.last, -1, -1):
        node = nodes[order[unsigned(rank)]]
        node.tail = max(nodes[node.job_next].tail, nodes[node.next].tail) + node.duration
    stale.first, stale.last = len(order), -1
