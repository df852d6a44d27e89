"""Which holds a schedule needs, when a search takes it up and must be free to move its work."""

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.constraints.batch import rides
from paretoshop_services.engine.constraints.skills import copy_staff
from paretoshop_services.engine.data import NEVER, Array, ShopArrays, Span
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed
from paretoshop_services.engine.schedule import (
    Schedule,
    vacate,
)
from paretoshop_services.engine.scores import BREACH
from paretoshop_services.engine.settling import release, settle


def with_needed_holds(shop: ShopArrays, rows: Chromosomes, starts: Array) -> Chromosomes:
    """The rows, with work held to `starts` where that keeps the schedule from falling apart.

    With crews, that is work which would else start sooner, and might take another's people. With
    longest waits, it is all that is awaited, if the first row breaks one without.
    """
    if shop.has_crews:
        holds = np.maximum(rows.holds, starts)
        for row, (order, choice, least, staff) in enumerate(zip(*rows, strict=True)):
            schedule = schedule_of(shop, order, choice, holds[row], staff)
            _loosen(shop, schedule, least)
            holds[row] = schedule.operations["hold"]
        return rows._replace(holds=holds)
    if not (shop.has_max_waits and schedule_of(shop, *rows.take([0]).row(0)).scores[BREACH]):
        return rows
    is_awaited = np.roll(shop.flows["max_wait"] < NEVER, -1)
    return rows._replace(holds=np.maximum(rows.holds, starts * is_awaited))


@kernel
def _loosen(shop: ShopArrays, schedule: Schedule, least: Array) -> None:
    """Lower to `least` each hold without which its operation starts all the same."""
    shop, schedule = by_reference(shop), by_reference(schedule)
    nodes, staffing = schedule.nodes, schedule.staffing
    vacate(shop, schedule)
    for rank, leader in enumerate(schedule.order):
        if rides(shop, nodes, leader):
            continue
        member, node = signed(leader), nodes[leader]
        while member == leader or rides(shop, nodes, member):
            nodes[member].hold, member = least[member], signed(nodes[member].next)
        span = node.start, node.end
        start, end, last = settle(shop, schedule, signed(leader), signed(0))
        if start != span[0]:
            _set_span(nodes, signed(leader), last, (start, end))
            release(shop, schedule, schedule.order[rank : rank + 1])
            _set_span(nodes, signed(leader), last, span)
            copy_staff(shop, leader, staffing.kept, staffing.staff)
            node.hold = span[0]
            settle(shop, schedule, signed(leader), signed(0))


@inline
def _set_span(nodes: Array, leader: int, last: int, span: Span) -> None:
    while True:
        nodes[leader].start, nodes[leader].end = span
        if leader == last:
            return
        leader = signed(nodes[leader].next)
