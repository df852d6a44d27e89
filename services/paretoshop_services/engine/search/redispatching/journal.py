"""Operations that were taken out of a schedule and put in, so that all can be undone."""

from typing import NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.batch import in_role, own_setup, rides, role_of
from paretoshop_services.engine.constraints.handover import is_set_up_in_time, job_ready
from paretoshop_services.engine.constraints.overtime import trade
from paretoshop_services.engine.constraints.precedence import edges_out_of
from paretoshop_services.engine.constraints.skills import copy_staff
from paretoshop_services.engine.data import LEADER, Array, ShopArrays, Span, record
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.schedule import (
    Schedule,
    is_operation,
    occupy,
    put_in_queue,
    take_out,
)

# Where an operation was, with the setup for which it held a crew, unless it `was_put_in`.
_ENTRY = record(
    start="i8",
    end="i8",
    setup="i8",
    operation="i8",
    mode="i8",
    before="i8",
    after="i8",
    was_put_in="?",
)
# The offers of overtime that a move trades, once the journal has `made_at` entries.
MOST_TRADES = 4
_TRADES = record(offers=("i8", (MOST_TRADES,)), count="i8", made_at="i8", are_made="?")
# An operation is taken out and put in, and before that may have had a rider take its place.
_ENTRIES_FOR_AN_OPERATION = 4


class Journal(NamedTuple):
    entries: Array
    length: Array
    trades: Array


def new_journal(shop: ShopArrays) -> Journal:
    entries = np.zeros(_ENTRIES_FOR_AN_OPERATION * len(shop.operations), _ENTRY)
    return Journal(entries, np.zeros(1, np.int64), np.zeros(1, _TRADES))


@step
def remove(shop: ShopArrays, schedule: Schedule, journal: Journal, operation: int) -> bool:
    """Take an operation out. False if it leads a batch whose next member could not do so."""
    nodes, node = schedule.nodes, schedule.nodes[operation]
    heir = signed(node.next)
    if role_of(shop, nodes, operation) != LEADER or not rides(shop, nodes, heir):
        _take_out(shop, schedule, journal, operation)
        return True
    choice = in_role(shop, nodes[heir].mode, LEADER)
    is_as_long = shop.modes[choice].duration == shop.modes[node.mode].duration
    if not is_as_long or own_setup(shop, choice) != own_setup(shop, node.mode):
        return False
    _take_out(shop, schedule, journal, heir)
    _take_out(shop, schedule, journal, operation)
    _put_in(shop, schedule, heir, choice, signed(node.prev), (node.start, node.end), node.setup)
    note_put_in(journal, heir)
    return True


@step
def make_trades(shop: ShopArrays, schedule: Schedule, journal: Journal) -> None:
    """Or take them back. No work that depends on them may be in the schedule."""
    trades = journal.trades[0]
    for index in range(trades.count):
        trade(shop, schedule.staffing.staff, trades.offers[index])
    trades.made_at, trades.are_made = journal.length[0], not trades.are_made


@inline
def note_put_in(journal: Journal, operation: int) -> None:
    entry = journal.entries[journal.length[0]]
    entry.operation, entry.was_put_in = operation, True
    journal.length[0] += 1


@step
def leaves_the_rest(shop: ShopArrays, schedule: Schedule, journal: Journal) -> bool:
    """Whether all other work can keep its start, behind what was put in and what has gone."""
    nodes, held = schedule.nodes, schedule.staffing.setups
    for entry in journal.entries[: journal.length[0]]:
        if entry.was_put_in:
            for row in edges_out_of(shop, entry.operation):
                head = shop.edges_by_tail[row].head
                if (
                    job_ready(shop, nodes, head, nodes[head].mode, nodes[head].setup)
                    > nodes[head].start
                ):
                    return False
        elif is_operation(schedule, entry.after) and not rides(shop, nodes, entry.after):
            node = nodes[entry.after]
            if not is_set_up_in_time(
                shop, nodes, held, entry.after, nodes[node.prev].end, node.setup
            ):
                return False
    return True


@inline
def commit(shop: ShopArrays, schedule: Schedule, journal: Journal) -> None:
    for entry in journal.entries[: journal.length[0]]:
        copy_staff(shop, entry.operation, schedule.staffing.staff, schedule.staffing.kept)
    journal.length[0], journal.trades[0].count, journal.trades[0].are_made = 0, 0, False


@step
def roll_back(shop: ShopArrays, schedule: Schedule, journal: Journal) -> None:
    trades = journal.trades[0]
    _roll_back_to(shop, schedule, journal, trades.made_at * trades.are_made)
    if trades.are_made:
        make_trades(shop, schedule, journal)
        _roll_back_to(shop, schedule, journal, signed(0))
    trades.count = 0


@step
def _roll_back_to(shop: ShopArrays, schedule: Schedule, journal: Journal, length: int) -> None:
    while journal.length[0] > length:
        journal.length[0] -= 1
        entry = journal.entries[journal.length[0]]
        if entry.was_put_in:
            take_out(shop, schedule, entry.operation)
        else:
            copy_staff(shop, entry.operation, schedule.staffing.kept, schedule.staffing.staff)
            span = entry.start, entry.end
            _put_in(shop, schedule, entry.operation, entry.mode, entry.before, span, entry.setup)


@step
def _take_out(shop: ShopArrays, schedule: Schedule, journal: Journal, operation: int) -> None:
    entry, node = journal.entries[journal.length[0]], schedule.nodes[operation]
    entry.operation, entry.mode, entry.before, entry.after = (
        operation,
        node.mode,
        node.prev,
        node.next,
    )
    entry.start, entry.end, entry.was_put_in = node.start, node.end, False
    entry.setup = schedule.staffing.setups[operation] if shop.has_crews else 0
    journal.length[0] += 1
    take_out(shop, schedule, operation)


@step
def _put_in(
    shop: ShopArrays,
    schedule: Schedule,
    operation: int,
    choice: int,
    before: int,
    span: Span,
    held: int,
) -> None:
    """It holds its crew for the setup that it had, though its neighbour may not be back yet."""
    put_in_queue(shop, schedule, operation, choice, before, span)
    node = schedule.nodes[operation]
    setup, node.setup = node.setup, held
    occupy(shop, schedule, operation, span, 1)
    node.setup = setup
