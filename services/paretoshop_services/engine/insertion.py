"""Put operations into the idle gaps of a schedule, where they delay nothing that is in it.

To do so for a whole list is the serial schedule generation scheme.
"""

from paretoshop_services.engine.constraints.batch import (
    batch_led_by,
)
from paretoshop_services.engine.constraints.max_wait import (
    needed_end,
)
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.constraints.skills import copy_staff
from paretoshop_services.engine.data import NEVER, RIDER, Array, ShopArrays, Span
from paretoshop_services.engine.gaps import (
    ANY_MODE,
    Gap,
    Surcharges,
    best_place,
    last_ended_by,
    modes_of,
)
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed, step, unsigned
from paretoshop_services.engine.objectives import score_schedule
from paretoshop_services.engine.schedule import (
    Schedule,
    clear,
    prefer_staff,
    put_in,
    sentinel_of,
    set_mode,
    sort_by_start,
    take_out,
    tell_staff,
)
from paretoshop_services.engine.timing import (
    ALL_BUT_SUMS,
    CUMULATIVE,
    HANDOVER,
    PRECEDENCE,
    earliest,
    last_slot,
    slot_of,
)

# While a whole schedule is built, gaps further back than this are left, to keep the time linear.
_OPERATIONS_IN_REACH = 160
_MODE_BITS = 8  # `append` tries only the fastest 256 modes
_MOST_COST = (NEVER >> _MODE_BITS) - 1
_MOST_RETURNS = 200  # for each operation of a chain


@kernel
def insert_all(
    shop: ShopArrays,
    schedule: Schedule,
    order: Array,
    choice: Array,
    holds: Array,
    staff: Array,
    surcharges: Surcharges,
) -> None:
    """Fill and score the schedule. It sorts `order`, and completes `choice` and `staff`."""
    shop, schedule = by_reference(shop), by_reference(schedule)
    prefer_staff(shop, schedule, staff)
    is_built_anew = True
    for given in choice:
        is_built_anew &= given == ANY_MODE
    fill(shop, schedule, order, choice, holds, surcharges, is_built_anew)
    for operation in range(len(choice)):
        choice[operation] = schedule.nodes[operation].mode
    tell_staff(schedule, staff)
    score_schedule(shop, schedule)
    sort_by_start(shop, schedule, order)


@step
def fill(
    shop: ShopArrays,
    schedule: Schedule,
    order: Array,
    choice: Array,
    holds: Array,
    surcharges: Surcharges,
    leaves_old_gaps: bool,
) -> None:
    clear(shop, schedule)
    place_pins(shop, schedule, order, choice)
    for operation in order:
        insert(shop, schedule, signed(operation), choice, holds, surcharges)
        if leaves_old_gaps and not (
            shop.has_max_waits and operation < shop.flows[operation].inserted_by
        ):
            queue = schedule.queues[schedule.nodes[operation].queue]
            queue.length += 1
            if queue.length >= _OPERATIONS_IN_REACH:
                queue.oldest = schedule.nodes[queue.oldest].next


@inline
def place_pins(shop: ShopArrays, schedule: Schedule, order: Array, choice: Array) -> None:
    """Pinned operations take their places before any other."""
    if shop.has_pinned_starts:
        for operation in order:
            if is_pinned(shop.operations[operation]):
                modes = modes_of(shop, operation, signed(choice[operation]))
                chosen, gap = _pinned_place(shop, schedule, signed(operation), modes)
                put_in(shop, schedule, signed(operation), chosen, gap.before, (gap.start, gap.end))


@inline
def insert(
    shop: ShopArrays,
    schedule: Schedule,
    operation: int,
    choice: Array,
    holds: Array,
    surcharges: Surcharges,
) -> None:
    """Put an operation, whose predecessors have had their turn, into its best gap."""
    if shop.has_max_waits:
        _insert_chain(shop, schedule, operation, choice, holds, surcharges)
    else:
        bounds = holds[operation], signed(0)
        _insert_one(shop, schedule, operation, signed(choice[operation]), bounds, surcharges)


@inline
def inserted_at(shop: ShopArrays, turn: int) -> Span:
    """The range of the operations that `insert` puts in at the turn of this one."""
    if not shop.has_max_waits:
        return turn, turn + 1
    flow = shop.flows[turn]
    return signed(flow.chain_first), signed(flow.chain_stop) * (flow.inserted_by == turn)


@inline
def withdraw(shop: ShopArrays, schedule: Schedule, operation: int) -> None:
    """Undo `insert`, the last first."""
    first, stop = inserted_at(shop, operation)
    for member in range(stop - 1, first - 1, -1):
        if is_pinned(shop.operations[member]):
            _keep_behind(shop, schedule, member, 0)
        else:
            take_out(shop, schedule, member)
            copy_staff(shop, member, schedule.staffing.kept, schedule.staffing.staff)


@step
def _insert_chain(
    shop: ShopArrays,
    schedule: Schedule,
    turn: int,
    choice: Array,
    holds: Array,
    surcharges: Surcharges,
) -> None:
    """Operations that longest waits tie together go in at one turn, so that none is built upon.

    If one waits too long, the one before it is taken out again, and must end later.
    """
    flow, nodes, least_ends = shop.flows[turn], schedule.nodes, schedule.key
    if turn < flow.inserted_by and not is_pinned(shop.operations[turn]):
        set_mode(shop, nodes[turn], shop.operations[turn].first_mode)
        nodes[turn].start = nodes[turn].end = last_awaited(shop, nodes, turn)[1]
    if turn != flow.inserted_by:
        return
    operation, returns_left = (
        signed(flow.chain_first),
        _MOST_RETURNS * (flow.chain_stop - flow.chain_first),
    )
    for member in range(flow.chain_first, flow.chain_stop):
        least_ends[member] = 0
    while operation < flow.chain_stop:
        bounds = holds[operation], least_ends[operation]
        _insert_one(shop, schedule, operation, signed(choice[operation]), bounds, surcharges)
        end = needed_end(shop, nodes, operation) if operation > flow.chain_first else 0
        if not (end and returns_left):
            operation += 1
            continue
        if not is_pinned(shop.operations[operation]):
            take_out(shop, schedule, operation)
        operation, returns_left = operation - 1, returns_left - 1
        take_out(shop, schedule, operation)
        least_ends[operation] = end


@step
def _insert_one(
    shop: ShopArrays,
    schedule: Schedule,
    operation: int,
    choice: int,
    bounds: Span,
    surcharges: Surcharges,
) -> None:
    """`bounds` are its least start and end."""
    ready = last_awaited(shop, schedule.nodes, operation)[1]
    if is_pinned(shop.operations[operation]):
        if ready > schedule.nodes[operation].start:
            _keep_behind(shop, schedule, operation, ready)
        return
    modes, bounds = modes_of(shop, operation, choice), (max(ready, bounds[0]), bounds[1])
    chosen, gap = best_place(shop, schedule, operation, modes, bounds, surcharges)
    put_in(shop, schedule, operation, chosen, gap.before, (gap.start, gap.end))


@inline
def append(shop: ShopArrays, schedule: Schedule, operation: int, surcharges: Surcharges) -> None:
    """As `insert` with any mode, but only at the end of a queue, which is several times quicker."""
    ready = last_awaited(shop, schedule.nodes, operation)[1]
    if shop.has_breaks or shop.has_needs or shop.has_handovers:
        _append(shop, schedule, operation, ready, surcharges, PRECEDENCE)
    else:
        _append(shop, schedule, operation, ready, surcharges, PRECEDENCE | ALL_BUT_SUMS)


@inline
def _append(
    shop: ShopArrays,
    schedule: Schedule,
    operation: int,
    ready: int,
    surcharges: Surcharges,
    relaxed: int,
) -> None:
    # With the mode in the low bits of its cost, the choice takes no branch to mispredict.
    entry, least = shop.operations[operation], NEVER
    for number in range(min(entry.mode_stop - entry.first_mode, 1 << _MODE_BITS)):
        slot = last_slot(shop, schedule, operation, unsigned(entry.first_mode + number))
        end = earliest(shop, schedule, slot, ready, relaxed, least >> _MODE_BITS)[1]
        work = shop.modes[slot.mode].duration
        surcharge = surcharges.work * work + surcharges.setup * slot.setup
        if shop.has_option_costs:
            surcharge += shop.premiums[slot.mode]
        least = min(least, min(end + int(surcharge), _MOST_COST) << _MODE_BITS | signed(number))
    chosen = unsigned(entry.first_mode + least % (1 << _MODE_BITS))
    slot = last_slot(shop, schedule, operation, chosen)
    start, end, _ = earliest(shop, schedule, slot, ready, relaxed, NEVER)
    put_in(shop, schedule, slot.operation, slot.mode, slot.before, (start, end))


@inline
def _pinned_place(
    shop: ShopArrays, schedule: Schedule, operation: int, modes: tuple[int, int]
) -> tuple[int, Gap]:
    """The first mode whose queue is free at the pin or has a batch there, or else the last."""
    choice = modes[0]
    while True:
        start, end = _span_alone(shop, schedule, operation, choice, 0)
        before = last_ended_by(schedule, shop.modes[choice].queue, start)
        after = signed(schedule.nodes[before].next)
        node = schedule.nodes[after]
        if shop.modes[choice].role == RIDER and node.start == start and node.end > start:
            return choice, Gap(batch_led_by(shop, schedule.nodes, after).last, start, node.end, 0)
        if choice + 1 == modes[1] or node.start >= end:
            return choice, Gap(signed(before), start, end, 0)
        choice += 1


@inline
def _keep_behind(shop: ShopArrays, schedule: Schedule, operation: int, ready: int) -> None:
    """Time a pinned operation from `ready` on. If it misses its pin, the order must still hold."""
    node = schedule.nodes[operation]
    node.start, node.end = _span_alone(shop, schedule, operation, signed(node.mode), ready)


@step
def _span_alone(
    shop: ShopArrays, schedule: Schedule, operation: int, choice: int, ready: int
) -> Span:
    slot = slot_of(operation, choice, sentinel_of(schedule, shop.modes[choice].queue), 0)
    start, end, _ = earliest(shop, schedule, slot, ready, PRECEDENCE | CUMULATIVE | HANDOVER, NEVER)
    return start, end
