"""A segment of a large plain schedule, as a small shop of its own.

The work before it gives each job and each machine a head, and the work after it a tail. So every
path through the segment has its true length, and a move need not walk the rest of the graph.
"""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import by_reference, kernel
from paretoshop_services.engine.search.tabu.graph import Graph, new_graph, refresh_paths, requeue


class Segment(NamedTuple):
    """`operations` are the numbers that its own have in the whole shop."""

    shop: ShopArrays
    graph: Graph
    operations: Array


@kernel
def _time(modes: Array, graph: Graph) -> None:
    graph = by_reference(graph)
    requeue(modes, graph)
    refresh_paths(graph)


def segment_of(shop: ShopArrays, order: Array, choice: Array, ranks: slice) -> Segment:
    whole = new_graph(shop, order, choice)
    _time(shop.modes, whole)
    nodes, members = whole.nodes, np.sort(order[ranks])
    owners, firsts = np.unique(shop.operations["job"][members], return_index=True)
    jobs, before, after = shop.jobs[owners], order[: ranks.start], order[ranks.stop :]
    jobs["first"], jobs["stop"] = firsts, np.append(firsts[1:], len(members))
    jobs["release"] = nodes["end"][nodes["job_prev"][members[firsts]]]
    job_tails = nodes["tail"][nodes["job_next"][members[jobs["stop"] - 1]]]
    heads, tails = np.zeros((2, len(shop.queues)), np.int64)
    np.maximum.at(heads, nodes["queue"][before], nodes["end"][before])
    np.maximum.at(tails, nodes["queue"][after], nodes["tail"][after])
    part = shop._replace(jobs=jobs, operations=shop.operations[members])
    own_order = np.searchsorted(members, order[ranks]).astype(np.uint32)
    graph = new_graph(part, own_order, nodes["mode"][members], (heads, tails, job_tails))
    return Segment(part, graph, members)
