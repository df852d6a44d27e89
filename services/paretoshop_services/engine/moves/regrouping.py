"""The edits of which moves among batches are made.

They read the kept schedule, which earlier edits of the same move may have outdated. That can only
make a move a poor one: its timing splits any batch that is not allowed.
"""

from paretoshop_services.engine.constraints.batch import (
    Batch,
    batch_led_by,
    has_room,
    in_role,
    is_compatible,
    leader_of,
    rides,
)
from paretoshop_services.engine.data import LEADER, NO_MODE, RIDER, Array, ShopArrays, Span
from paretoshop_services.engine.edits import (
    change_mode,
    hold_until,
    is_movable,
    put_ahead,
    put_between,
)
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.moves.places import last_started_by, mode_in
from paretoshop_services.engine.random_numbers import below
from paretoshop_services.engine.schedule import Schedule

NO_BATCH = -1
# The rows of a neighbourhood's `lists`.
MOVERS, STAYERS, HOSTS = range(3)
_BATCHES_TRIED = 3
_MODES_TRIED = 8

# Two neighbours in a queue.
Between = tuple[int, int]


@step
def form(
    shop: ShopArrays, schedule: Schedule, members: Array, settled: int, queue: int, place: Between
) -> None:
    """Make one batch of some operations in a queue that they all can use.

    The first `settled` are in it already. If none is, the batch goes to `place`.
    """
    nodes, leader, first = schedule.nodes, NO_BATCH, NO_BATCH
    for index in range(len(members)):
        member = signed(members[index])
        if nodes[member].queue != queue:
            change_mode(shop, schedule, member, mode_in(shop, member, queue))
        if leader == NO_BATCH or _length(shop, nodes, member) > _length(shop, nodes, leader):
            leader = member
        if index < settled:
            first = member if first == NO_BATCH or nodes[member].rank < nodes[first].rank else first
            continue
        if first == NO_BATCH:
            put_between(shop, schedule, member, place[0], place[1], False)
        else:
            put_ahead(shop, schedule, member, first)
        hold_until(schedule, member, 0)
        first = member
    if leader != first:
        put_ahead(shop, schedule, leader, first)
    for each in members:
        choice = in_role(shop, nodes[each].mode, LEADER if each == leader else RIDER)
        if choice != nodes[each].mode:
            change_mode(shop, schedule, signed(each), choice)


@inline
def list_batch(kept: Array, batch: Batch, absent: int, into: Array) -> int:
    """Write its members, but for one that is `absent`, and count them."""
    member, count = batch.leader, 0
    while True:
        into[count] = member
        count += member != absent
        if member == batch.last:
            return count
        member = signed(kept[member].next)


@step
def batch_near(shop: ShopArrays, schedule: Schedule, queue: int, time: int) -> int:
    """The leader of the last that starts by then. It may be the queue's sentinel."""
    return leader_of(shop, schedule.kept, last_started_by(schedule, queue, time))


@inline
def place_behind(shop: ShopArrays, schedule: Schedule, leader: int) -> Between:
    """Right behind a batch, or behind a sentinel."""
    last = leader
    while rides(shop, schedule.kept, schedule.kept[last].next):
        last = signed(schedule.kept[last].next)
    return last, signed(schedule.kept[last].next)


@step
def place_in_batch(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, movers: Array, time: int
) -> Span:
    """Take some operations out of their batches, and into one that starts soon after `time`.

    The first chooses the machine, and those that cannot follow it stay. Returns a likely span.
    """
    kept, operation, hosts = schedule.kept, signed(movers[0]), neighbourhood.lists[HOSTS]
    entry, best, host, span, least = shop.operations[operation], NO_MODE, NO_BATCH, (time, time), 0
    for choice in range(
        signed(entry.first_mode), min(entry.mode_stop, entry.first_mode + _MODES_TRIED)
    ):
        mode = shop.modes[choice]
        if mode.role == RIDER:
            leader = _first_host(shop, schedule, operation, choice, time)
            if leader == NO_BATCH:
                continue
            start, end, work = kept[leader].start, kept[leader].end, 0
        else:
            leader, ahead = NO_BATCH, batch_near(shop, schedule, signed(mode.queue), time - 1)
            start = time if ahead == operation else max(time, kept[ahead].end)
            end, work = start + mode.duration, mode.duration
        cost = end + below(neighbourhood.rng, 1 + 2 * work)
        if best == NO_MODE or cost < least:
            best, host, span, least = choice, leader, (start, end), cost
    queue, settled = signed(shop.modes[best].queue), 0
    if host != NO_BATCH:
        settled = list_batch(kept, batch_led_by(shop, kept, host), operation, hosts)
    count = settled
    for mover in movers:
        is_hosted = leader_of(shop, kept, mover) == host and mover != operation
        if not is_hosted and mode_in(shop, mover, queue) != NO_MODE:
            _hand_over(shop, schedule, signed(mover))
            hosts[count] = mover
            count += 1
    change_mode(shop, schedule, operation, best)
    ahead = batch_near(shop, schedule, queue, time - 1) if host == NO_BATCH else host
    form(shop, schedule, hosts[:count], settled, queue, place_behind(shop, schedule, ahead))
    return span


@inline
def _first_host(
    shop: ShopArrays, schedule: Schedule, operation: int, choice: int, time: int
) -> int:
    kept = schedule.kept
    ahead = batch_near(shop, schedule, signed(shop.modes[choice].queue), time - 1)
    leader = place_behind(shop, schedule, ahead)[1]
    for _ in range(_BATCHES_TRIED):
        if not is_movable(schedule, leader):
            break
        batch = batch_led_by(shop, kept, leader)
        if leader == leader_of(shop, kept, operation):
            return leader if batch.last != leader else NO_BATCH
        if is_compatible(shop, kept, leader, operation, choice) and has_room(
            shop, batch, operation, choice
        ):
            return leader
        leader = signed(kept[batch.last].next)
    return NO_BATCH


@inline
def _hand_over(shop: ShopArrays, schedule: Schedule, operation: int) -> None:
    """If it leads a batch that it is to leave, the next member does."""
    heir, nodes = signed(schedule.kept[operation].next), schedule.nodes
    leads = shop.modes[nodes[operation].mode].role == LEADER
    if leads and rides(shop, schedule.kept, heir) and is_movable(schedule, heir):
        change_mode(shop, schedule, heir, in_role(shop, nodes[heir].mode, LEADER))


@inline
def _length(shop: ShopArrays, nodes: Array, operation: int) -> int:
    return signed(shop.modes[nodes[operation].mode].duration)
