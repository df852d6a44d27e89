"""Moves along a machine: an operation goes ahead of what it waits for, or that goes behind it."""

from paretoshop_services.engine.constraints.precedence import last_to_be_done
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline, signed
from paretoshop_services.engine.random_numbers import below, spread_out, uniform
from paretoshop_services.engine.search.annealing.edits import carry, hold_until, is_movable
from paretoshop_services.engine.search.annealing.estimates import cost_of_swapping
from paretoshop_services.engine.search.annealing.state import State
from paretoshop_services.engine.timing import setup_time

_IN_SPITE_OF_ITS_JOB = 0.06
_EARLIER, _IN_A_RUN, _TIDY = 0.4, 0.7, 0.3
_LONGEST_RUN = 20.0
_FARTHEST_FOR_A_RESOURCE = 32.0  # places in the list


@inline
def shift(shop: ShopArrays, state: State, operation: int) -> bool:
    """It moves alone, with a run of its neighbours, or in exchange for the one that it passes."""
    status, ahead = state.status[0], _draw_obstacle(shop, state, operation)
    if not is_movable(status, state, ahead) or state.kept[ahead].rank >= state.kept[operation].rank:
        return False
    rng, earlier, run, exchanges = status.rng, uniform(status.rng) < _EARLIER, 1, False
    near, passed = (operation, ahead) if earlier else (ahead, operation)
    far = near
    if ahead == state.kept[operation].prev:
        if shop.has_setups and uniform(rng) < _IN_A_RUN:
            far, run = _run_from(shop, state, near, earlier)
        if uniform(rng) < status.mix.far:
            passed = _far_place(shop, state, (near, far), passed, earlier)
            exchanges = passed not in (ahead, operation) and uniform(rng) < status.mix.exchange
        left = (passed if earlier else far), ahead
        right = operation, (far if earlier else passed)
        if not exchanges and cost_of_swapping(shop, state, left, right) > status.allowance:
            return False
    if earlier and status.is_non_regular:
        lead = int(spread_out(rng, 8 * shop.typical_duration))
        hold_until(shop, state, near, state.nodes[near].hold - lead)
    if not carry(shop, state, far, passed, run, uniform(rng) < _TIDY):
        return False
    return not exchanges or carry(shop, state, passed, ahead if earlier else operation, 1, True)


@inline
def _draw_obstacle(shop: ShopArrays, state: State, operation: int) -> int:
    """What an operation might gain to pass: on its machine, or in the wait for a resource."""
    rng, node, guide = state.status[0].rng, state.kept[operation], state.guides[operation]
    waits_for_job = guide.cause == last_to_be_done(shop, state.kept, operation, node.job_prev)
    if waits_for_job and guide.price > 0 and uniform(rng) > _IN_SPITE_OF_ITS_JOB:
        return len(state.order)
    if not shop.has_needs or guide.cause == node.prev:
        return signed(node.prev)
    if waits_for_job or not below(rng, 3):
        rank = node.rank - int(spread_out(rng, _FARTHEST_FOR_A_RESOURCE))
        return signed(state.order[max(0, rank)])
    return signed(guide.cause)


@inline
def _run_from(shop: ShopArrays, state: State, near: int, later: bool) -> tuple[int, int]:
    """The far end and the length of a run on one machine: often the rest of a batch."""
    status, kept = state.status[0], state.kept
    length, far, run = int(spread_out(status.rng, _LONGEST_RUN)) + 1, near, 1
    if uniform(status.rng) < status.mix.closing:
        return _run_that_leaves_least_setup(shop, state, near, later, length)
    by_batch = below(status.rng, 2)
    while run < length:
        beyond = signed(kept[far].next if later else kept[far].prev)
        if not is_movable(status, state, beyond):
            break
        second = kept[beyond if later else far]
        if by_batch and second.setup > shop.options[second.option].setup:
            break
        far, run = beyond, run + 1
    return far, run


@inline
def _run_that_leaves_least_setup(
    shop: ShopArrays, state: State, near: int, later: bool, longest: int
) -> tuple[int, int]:
    status, kept = state.status[0], state.kept
    noise = status.mix.noise * shop.typical_duration * uniform(status.rng)
    stays = signed(kept[near].prev if later else kept[near].next)
    far, best, least = near, (near, 1), 2.0**62
    for run in range(1, longest + 1):
        beyond = signed(kept[far].next if later else kept[far].prev)
        before, after = (stays, beyond) if later else (beyond, stays)
        added = noise * uniform(status.rng) - kept[beyond if later else far].setup
        if after < len(state.order):
            option = shop.options[kept[after].option]
            added += setup_time(shop.setups, kept[before].setup_row, option)
        if added < least:
            best, least = (far, run), added
        if not is_movable(status, state, beyond):
            break
        far = beyond
    return best


@inline
def _far_place(
    shop: ShopArrays, state: State, ends: tuple[int, int], passed: int, earlier: bool
) -> int:
    """An operation further along the machine to pass. With setups, one that adds little."""
    status, kept, options, setups = state.status[0], state.kept, shop.options, shop.setups
    first, last = ends if earlier else (ends[1], ends[0])
    best, least = passed, 2.0**62
    noise = status.mix.noise * shop.typical_duration * uniform(status.rng)
    for _ in range(int(spread_out(status.rng, status.mix.farthest))):
        passed = signed(kept[passed].prev if earlier else kept[passed].next)
        if not is_movable(status, state, passed):
            break
        added = 0.0
        if shop.has_setups:
            before = kept[kept[passed].prev] if earlier else kept[passed]
            after = passed if earlier else signed(kept[passed].next)
            added = noise * uniform(status.rng)
            added += setup_time(setups, before.setup_row, options[kept[first].option])
            if after < len(state.order):
                added += setup_time(setups, kept[last].setup_row, options[kept[after].option])
                added -= kept[after].setup
        if added <= least:
            best, least = passed, added
    return best
