"""Precedence with time lags: releases, a job's order with its waits, and links between jobs."""

from typing import Any, TypeVar

from paretoshop_services.engine.constraints.transfer import first_transfer, is_fed
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, unsigned

_Time = TypeVar("_Time", int, float)


@inline
def edges_into(shop: ShopArrays, operation: int) -> range:
    """Their rows in `edges`."""
    return range(shop.operations[operation].first_in, shop.operations[operation].in_stop)


@inline
def links_into(shop: ShopArrays, operation: int) -> range:
    """The same, less the edge of its own job."""
    entry = shop.operations[operation]
    return range(unsigned(entry.first_in + 1), entry.in_stop)


@inline
def edges_out_of(shop: ShopArrays, operation: int) -> range:
    """Their rows in `edges_by_tail`."""
    return range(shop.operations[operation].first_out, shop.operations[operation].out_stop)


@inline
def job_edge(shop: ShopArrays, operation: int) -> Any:
    """From its job's previous operation, or from the origin."""
    # Without links there is one edge for each operation, which spares a look-up.
    return shop.edges[shop.operations[operation].first_in if shop.has_links else operation]


@inline
def last_awaited(shop: ShopArrays, nodes: Array, operation: int) -> tuple[int, int]:
    """The predecessor that lets an operation start last, and when it does, but for transport."""
    edge = job_edge(shop, operation)
    awaited, ready = edge.tail, nodes[edge.tail].end + edge.lag
    if is_fed(shop, operation):
        ready = first_transfer(shop, nodes[edge.tail], signed(operation), edge.lag)
    if shop.has_links:
        for row in links_into(shop, operation):
            link = shop.edges[row]
            if nodes[link.tail].end + link.lag > ready:
                awaited, ready = link.tail, nodes[link.tail].end + link.lag
    return awaited, ready


@inline
def latest_end(
    shop: ShopArrays, starts: Array, operation: int, deadline: _Time, handover: int
) -> _Time:
    """When an operation must end, at most by `deadline`, for its successors to keep `starts`.

    It takes `handover` longer than its lag for its own job to go on.
    """
    for row in edges_out_of(shop, operation):
        edge = shop.edges_by_tail[row]
        deadline = min(
            deadline, starts[edge.head] - edge.lag - handover * (edge.head == operation + 1)
        )
    return deadline


@inline
def is_tied_to_marked(shop: ShopArrays, nodes: Array, operation: int, going_later: bool) -> bool:
    """Whether one of its predecessors is marked, or if not `going_later` one of its successors."""
    marks = 0
    if going_later:
        for row in edges_into(shop, operation):
            marks += nodes[shop.edges[row].tail].marked
    else:
        for row in edges_out_of(shop, operation):
            marks += nodes[shop.edges_by_tail[row].head].marked
    return marks > 0


@inline
def count_predecessors(shop: ShopArrays, operation: int) -> int:
    is_first = job_edge(shop, operation).tail == len(shop.operations)
    return signed(len(edges_into(shop, operation))) - signed(is_first)
