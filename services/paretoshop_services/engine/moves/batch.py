"""Move an operation, or its whole batch, among the batches of a machine.

It joins one, and may push out a member that is in its way. Or it makes a new one, beside another or
in its place. What is pushed out goes to where the newcomer was.
"""

from paretoshop_services.engine.constraints.batch import (
    Batch,
    batch_led_by,
    has_room,
    in_role,
    is_compatible,
    leader_of,
)
from paretoshop_services.engine.constraints.precedence import last_awaited
from paretoshop_services.engine.data import LEADER, NEVER, NO_MODE, Array, ShopArrays
from paretoshop_services.engine.edits import change_mode, is_movable
from paretoshop_services.engine.jit import inline, signed, step
from paretoshop_services.engine.moves.chain import bring_along
from paretoshop_services.engine.moves.neighbourhood import Neighbourhood
from paretoshop_services.engine.moves.places import mode_in
from paretoshop_services.engine.moves.regrouping import (
    HOSTS,
    MOVERS,
    NO_BATCH,
    STAYERS,
    batch_near,
    form,
    list_batch,
    place_behind,
)
from paretoshop_services.engine.objectives import completion_of
from paretoshop_services.engine.random_numbers import below, spread_out, uniform
from paretoshop_services.engine.schedule import Schedule
from paretoshop_services.engine.scores import MAKESPAN


@step
def move_among_batches(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> bool:
    mix, rng, kept, entry = (
        neighbourhood.mix[0],
        neighbourhood.rng,
        schedule.kept,
        shop.operations[operation],
    )
    home = batch_led_by(shop, kept, leader_of(shop, kept, operation))
    if entry.has_begun or not is_movable(schedule, home.leader):
        return False
    choice = in_role(
        shop, entry.first_mode + below(rng, entry.mode_stop - entry.first_mode), LEADER
    )
    time = _draw_time(shop, schedule, neighbourhood, operation)
    near = batch_near(shop, schedule, signed(shop.modes[choice].queue), time)
    is_whole, lot = uniform(rng) < mix.whole_batch, uniform(rng)
    if lot < mix.joining:
        host = _draw_host(shop, schedule, neighbourhood, operation, choice, near)
        if host == NO_BATCH:
            return False
        moved, time = (
            _join(shop, schedule, neighbourhood, (operation, choice), home, host, is_whole),
            kept[host].start,
        )
    else:
        displaces = lot > 1 - mix.displacing and near != home.leader and is_movable(schedule, near)
        moved = _open(
            shop, schedule, neighbourhood, (operation, choice), home, near, is_whole, displaces
        )
        time = kept[near].start if displaces else max(time, kept[near].end)
    if shop.has_max_waits and moved:
        end = time + shop.modes[choice].duration
        bring_along(shop, schedule, neighbourhood, neighbourhood.lists[MOVERS, :moved], end)
    return moved > 0


@inline
def _draw_time(
    shop: ShopArrays, schedule: Schedule, neighbourhood: Neighbourhood, operation: int
) -> int:
    """Often one that would keep its job on time. Else near its own, or at times far from it."""
    rng, kept = neighbourhood.rng, schedule.kept
    job, start = shop.jobs[shop.operations[operation].job], kept[operation].start
    ready = max(shop.now, last_awaited(shop, kept, operation)[1])
    leeway = start + job.due - completion_of(kept, job) - ready
    if 0 <= leeway < NEVER // 2 and uniform(rng) < neighbourhood.mix[0].on_time:
        return ready + int((leeway + 1) * uniform(rng))
    span = schedule.status[0].kept_scores[MAKESPAN] - shop.now
    farthest = (
        4.0
        if uniform(rng) < neighbourhood.mix[0].nearby
        else max(4.0, 2 * span / shop.typical_duration)
    )
    shift = int(shop.typical_duration * (spread_out(rng, farthest) - 1))
    return max(ready, start + (shift if below(rng, 2) else -1 - shift))


@inline
def _draw_host(
    shop: ShopArrays,
    schedule: Schedule,
    neighbourhood: Neighbourhood,
    operation: int,
    choice: int,
    near: int,
) -> int:
    """The leader of a batch from `near` on that the operation could join: mostly one with room."""
    rng, kept, own = neighbourhood.rng, schedule.kept, leader_of(shop, schedule.kept, operation)
    needs_room = uniform(rng) >= neighbourhood.mix[0].evicting
    leader = near if is_movable(schedule, near) else place_behind(shop, schedule, near)[1]
    for _ in range(1 + int(spread_out(rng, neighbourhood.mix[0].farthest))):
        if not is_movable(schedule, leader):
            break
        suits = leader != own and is_compatible(shop, kept, leader, operation, choice)
        if suits and needs_room:
            suits = has_room(shop, batch_led_by(shop, kept, leader), operation, choice)
        if suits:
            return leader
        leader = place_behind(shop, schedule, leader)[1]
    return NO_BATCH


@inline
def _join(
    shop: ShopArrays,
    schedule: Schedule,
    neighbourhood: Neighbourhood,
    mover: tuple[int, int],
    home: Batch,
    host: int,
    is_whole: bool,
) -> int:
    """The mover is an operation and its new mode. Returns how many came, which MOVERS lists."""
    (operation, choice), kept, lists = mover, schedule.kept, neighbourhood.lists
    movers, stayers, hosts = lists[MOVERS], lists[STAYERS], lists[HOSTS]
    target, queue = batch_led_by(shop, kept, host), signed(shop.modes[choice].queue)
    settled, staying = (
        list_batch(kept, target, NO_BATCH, hosts),
        list_batch(kept, home, operation, stayers),
    )
    evicted = NO_BATCH
    if (
        not has_room(shop, target, operation, choice)
        or uniform(neighbourhood.rng) < neighbourhood.mix[0].trading
    ):
        index, settled = below(neighbourhood.rng, settled), settled - 1
        evicted, hosts[index] = signed(hosts[index]), hosts[settled]
    hosts[settled], movers[0], moved = operation, operation, 1
    if evicted != NO_BATCH and not _fit_together(shop, hosts[: settled + 1], queue):
        return 0
    if is_whole:
        for index in range(staying - 1, -1, -1):
            hosts[settled + moved] = movers[moved] = stayers[index]
            if _fit_together(shop, hosts[: settled + moved + 1], queue):
                moved, staying = moved + 1, staying - 1
                stayers[index] = stayers[staying]
    change_mode(shop, schedule, operation, choice)
    form(shop, schedule, hosts[: settled + moved], settled, queue, (signed(kept[host].prev), host))
    stayers[staying] = evicted
    is_traded = evicted != NO_BATCH and _fit_together(
        shop, stayers[: staying + 1], signed(kept[operation].queue)
    )
    _reform(shop, schedule, home, stayers[: staying + is_traded], staying)
    if evicted != NO_BATCH and not is_traded:
        _send_to(shop, schedule, stayers[staying : staying + 1], queue, kept[operation].start)
    return moved


@inline
def _open(
    shop: ShopArrays,
    schedule: Schedule,
    neighbourhood: Neighbourhood,
    mover: tuple[int, int],
    home: Batch,
    near: int,
    is_whole: bool,
    displaces: bool,
) -> int:
    """Make a batch behind the one that `near` leads, or in its place. Returns as `_join` does."""
    (operation, choice), kept, lists = mover, schedule.kept, neighbourhood.lists
    movers, stayers, hosts = lists[MOVERS], lists[STAYERS], lists[HOSTS]
    queue, staying = signed(shop.modes[choice].queue), list_batch(kept, home, operation, stayers)
    movers[0], moved = operation, 1
    if is_whole:
        for index in range(staying - 1, -1, -1):
            movers[moved] = stayers[index]
            if _fit_together(shop, movers[: moved + 1], queue):
                moved, staying = moved + 1, staying - 1
                stayers[index] = stayers[staying]
    place = place_behind(shop, schedule, near)
    if displaces or (near == home.leader and below(neighbourhood.rng, 2)):
        place = signed(kept[near].prev), near
    change_mode(shop, schedule, operation, choice)
    _reform(shop, schedule, home, stayers[:staying], staying)
    form(shop, schedule, movers[:moved], 0, queue, place)
    if displaces:
        displaced = hosts[: list_batch(kept, batch_led_by(shop, kept, near), NO_BATCH, hosts)]
        left = signed(kept[operation].queue)
        queue = left if _fit_together(shop, displaced, left) else queue
        _send_to(shop, schedule, displaced, queue, kept[operation].start)
    return moved


@inline
def _reform(
    shop: ShopArrays, schedule: Schedule, home: Batch, members: Array, settled: int
) -> None:
    kept = schedule.kept
    place = signed(kept[home.leader].prev), signed(kept[home.last].next)
    form(shop, schedule, members, settled, signed(kept[home.leader].queue), place)


@inline
def _send_to(shop: ShopArrays, schedule: Schedule, members: Array, queue: int, time: int) -> None:
    """As a batch of their own."""
    ahead = batch_near(shop, schedule, queue, time)
    before, after = place_behind(shop, schedule, ahead)
    if schedule.nodes[ahead].queue != queue and is_movable(schedule, ahead):
        before = signed(schedule.kept[ahead].prev)
    form(shop, schedule, members, 0, queue, (before, after))


@step
def _fit_together(shop: ShopArrays, members: Array, queue: int) -> bool:
    """Whether some operations could be one batch in a queue."""
    size, length, limit = 0, 0, NEVER
    for member in members:
        choice, flow = mode_in(shop, member, queue), shop.flows[member]
        if choice == NO_MODE or flow.family != shop.flows[members[0]].family:
            return False
        size, limit = size + flow.size, min(limit, flow.max_duration)
        length = max(length, shop.modes[choice].duration)
    capacity = shop.stations[shop.queues[queue].machine].batch_capacity
    return len(members) == 1 or (size <= capacity and length <= limit)
