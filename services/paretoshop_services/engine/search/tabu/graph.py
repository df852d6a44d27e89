"""The disjunctive graph, in which each operation follows one of its job and one of its queue.

Past the operations come stand-in nodes, so that every operation has all four neighbours: one sink,
a source for each queue, and a source for each job. The first two have the numbers of the general
schedule's origin and sentinels. In a segment, each queue and each job also has a sink of its own.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.precedence import is_tied_to_marked
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, record
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.search.tabu.exact_times import ExactTimes

_NODE = record(
    end="i8",  # its earliest end
    tail="i8",  # the longest path from its start to the end of the schedule
    duration="i8",
    job_prev="u4",
    job_next="u4",
    prev="u4",  # in its queue
    next="u4",
    queue="u4",
    mode="u4",
    slot="u4",  # its place in `sequence`
    rank="u4",  # its place in `order`
    marked="u4",  # scratch, and 0 between steps
    fastest="u4",  # its first mode
)
# A queue's operations are sequence[source + 1 : sink], between its source and the sink.
_QUEUE = record(load="i8", source="u4", sink="u4")
# Ends from rank `first` on, and tails up to rank `last`, are out of date.
_STALE = record(first="i8", last="i8")


class Graph(NamedTuple):
    """`order` is always a topological order of the operations."""

    nodes: Array
    order: Array
    sequence: Array
    queues: Array
    machines: int  # the first so many queues are machines'
    exits: Array  # in a segment, the last operation of each job
    stale: Array
    spare: Array


def new_graph(
    shop: ShopArrays, order: Array, choice: Array, borders: tuple[Array, Array, Array] | None = None
) -> Graph:
    """The graph of a chromosome, with empty queues.

    A segment has `borders`: the head and the tail of each queue, and the tail of each job.
    """
    count = sink = len(order)
    sources = sink + 1 + np.arange(len(shop.queues))
    job_sources = sources[-1] + 1 + np.arange(len(shop.jobs))
    heads, *tails = borders or (0, np.zeros(0), np.zeros(0))
    sinks = job_sources[-1] + 1 + np.arange(sum(map(len, tails)))
    queue_sinks, job_sinks = np.split(sinks, [len(sources)]) if borders else (sink, sink)
    nodes = np.zeros(job_sources[-1] + 1 + len(sinks), _NODE)
    nodes["end"][sources], nodes["tail"][sinks] = heads, np.concatenate(tails)
    nodes["end"][job_sources] = np.maximum(shop.jobs["release"], shop.now)
    nodes["end"][[sink, *sinks]], nodes["rank"][[sink, *sinks]] = NEVER, count

    operations = nodes[:count]
    operations["mode"], operations["fastest"] = choice, shop.operations["first_mode"]
    operations["queue"] = shop.modes["queue"][choice]
    operations["duration"] = shop.modes["duration"][choice]
    operations["job_prev"][1:], operations["job_next"] = np.arange(count - 1), np.arange(count) + 1
    operations["job_prev"][shop.jobs["first"]] = job_sources
    operations["job_next"][shop.jobs["stop"] - 1] = job_sinks

    # Each queue has room for every operation that can join it.
    room = np.bincount(shop.modes["queue"], minlength=len(sources)) + 2
    queues = np.zeros(len(sources), _QUEUE)
    queues["source"] = nodes["slot"][sources] = room.cumsum() - room
    queues["sink"] = queues["source"] + 1
    sequence = np.full(room.sum(), sink, np.uint32)
    sequence[queues["source"]] = sources
    sequence[queues["sink"]] = queue_sinks
    exits = (shop.jobs["stop"] - 1)[: len(tails[1])].astype(np.uint32)
    stale, spare = np.zeros(1, _STALE), np.zeros(count, np.uint32)
    return Graph(nodes, order.copy(), sequence, queues, len(shop.machines), exits, stale, spare)


@step
def requeue(modes: Array, graph: Graph) -> None:
    """Put the operations into their queues anew, as `order` has them. A new graph needs this."""
    nodes, sequence = graph.nodes, graph.sequence
    for queue in graph.queues:
        nodes[sequence[queue.source]].next = sequence[queue.source + 1] = sequence[queue.sink]
        queue.load, queue.sink = 0, queue.source + 1
    for rank, operation in enumerate(graph.order):
        nodes[operation].rank = rank
        _insert(modes, graph, operation, sequence[graph.queues[nodes[operation].queue].sink - 1])
    graph.stale[0].first, graph.stale[0].last = 0, len(graph.order) - 1


@inline
def first_slot_ending_after(graph: Graph, queue: int, time: int) -> int:
    """The first slot of a queue whose node ends after `time`. It may be the sink's."""
    low = unsigned(graph.queues[queue].source)
    count = graph.queues[queue].sink - low
    # Written without a branch on the comparison, which no processor could predict.
    while count > 1:
        half = count >> unsigned(1)
        middle = unsigned(low + half)
        low = middle if graph.nodes[graph.sequence[middle]].end <= time else low
        count -= half
    return signed(low) + 1


@step
def relocate(
    modes: Array, graph: Graph, exact: ExactTimes | None, operation: int, mode: int, after: int
) -> None:
    """Give an operation a mode, and the place behind `after`. This must close no cycle."""
    nodes, stale = graph.nodes, graph.stale[0]
    node = nodes[operation]
    queue = graph.queues[node.queue]
    queue.load -= modes[node.mode].load
    queue.sink -= 1
    for slot in range(node.slot, queue.sink + unsigned(1)):
        graph.sequence[slot] = graph.sequence[slot + unsigned(1)]
        nodes[graph.sequence[slot]].slot = slot
    nodes[node.prev].next, nodes[node.next].prev = node.next, node.prev

    node.mode, node.queue = mode, modes[mode].queue
    node.duration = modes[mode].duration
    _insert(modes, graph, operation, after)

    old_rank = signed(node.rank)
    if nodes[node.prev].rank > old_rank:
        _restore_order(graph, exact, old_rank, signed(nodes[node.prev].rank))
    elif nodes[node.next].rank < old_rank:
        _restore_order(graph, exact, old_rank, signed(nodes[node.next].rank))
    stale.first, stale.last = min(stale.first, old_rank), max(stale.last, old_rank)


@inline
def _insert(modes: Array, graph: Graph, operation: int, after: int) -> None:
    nodes = graph.nodes
    node, queue = nodes[operation], graph.queues[nodes[operation].queue]
    node.slot, node.prev, node.next = nodes[after].slot + 1, after, nodes[after].next
    queue.load += modes[node.mode].load
    for slot in range(signed(queue.sink), node.slot - 1, -1):
        moved = graph.sequence[unsigned(slot)]
        graph.sequence[unsigned(slot + 1)] = moved
        nodes[moved].slot = slot + 1
    queue.sink += 1
    graph.sequence[node.slot] = operation
    nodes[node.next].prev = nodes[after].next = operation


@inline
def _restore_order(graph: Graph, exact: ExactTimes | None, origin: int, passed: int) -> None:
    """Carry the operation at rank `origin` past rank `passed`, with all that it pushes along."""
    nodes, order, stale = graph.nodes, graph.order, graph.stale[0]
    direction = 1 if passed > origin else -1
    carried, free = 0, origin
    for rank in range(origin, passed + direction, direction):
        operation = order[unsigned(rank)]
        node = nodes[operation]
        by_job = node.job_prev if direction > 0 else node.job_next
        by_queue = node.prev if direction > 0 else node.next
        pushed = (rank == origin) | (nodes[by_job].marked | nodes[by_queue].marked != 0)
        if exact is not None and exact.shop.has_links:
            pushed |= is_tied_to_marked(exact.shop, nodes, operation, direction > 0)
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
    """The fast path: update the stale ends and tails of a plain shop, where each is one sum."""
    nodes, order, stale = graph.nodes, graph.order, graph.stale[0]
    for rank in range(stale.first, len(order)):
        node = nodes[order[unsigned(rank)]]
        node.end = max(nodes[node.job_prev].end, nodes[node.prev].end) + node.duration
    for rank in range(stale.last, -1, -1):
        node = nodes[order[unsigned(rank)]]
        node.tail = max(nodes[node.job_next].tail, nodes[node.next].tail) + node.duration
    stale.first, stale.last = len(order), -1
