"""What a mode holds beyond the named needs of its run: people, and all that its setup needs.

A setup is as late as it can be, so the start says when it is. If it lacks something, the start is
put off.
"""

from typing import Any

from paretoshop_services.engine.constraints.calendar import fit_before
from paretoshop_services.engine.constraints.cumulative import Usage, end_of_shortage, use
from paretoshop_services.engine.constraints.setup import setup_end, setup_phase, setup_start
from paretoshop_services.engine.constraints.skills import (
    Staffing,
    end_of_wait_for_people,
    use_people,
)
from paretoshop_services.engine.data import NEVER, RUNNING, ShopArrays, Span
from paretoshop_services.engine.jit import inline, signed, step


@inline
def holds_in_setup(shop: ShopArrays, mode: Any) -> bool:
    if not mode.has_crew:
        return False
    phase = setup_phase(shop, mode)
    return bool(phase.need_stop > phase.first_need or phase.seat_stop > phase.first_seat)


@step
def end_of_wait_for_crew(
    shop: ShopArrays, usage: Usage, staffing: Staffing, mode: Any, span: Span, setup: int
) -> int:
    """A run's start if it and its setup find their crew. Else a time before which they cannot."""
    if setup and holds_in_setup(shop, mode):
        phase, before = setup_phase(shop, mode), _setup_span(shop, mode, span[0], setup)
        later = end_of_shortage(shop, usage, shop.phase_needs, phase, before, setup)[0]
        if later == before[0]:
            later = end_of_wait_for_people(shop, usage, staffing, phase, before)
        if later > before[0]:
            return setup_end(shop, mode, later, setup) if later < NEVER else NEVER
    return end_of_wait_for_people(shop, usage, staffing, shop.phases[mode.phases + RUNNING], span)


@step
def use_crew(
    shop: ShopArrays,
    usage: Usage,
    staffing: Staffing,
    operation: int,
    mode: Any,
    span: Span,
    sign: int,
) -> None:
    """Take it, before the run's named needs, or with a `sign` of -1 give it back."""
    posts, setup = shop.posts[operation], staffing.setups[operation]
    first, middle, stop = signed(posts.first), signed(posts.first_running), signed(posts.stop)
    if setup and holds_in_setup(shop, mode):
        phase, before = setup_phase(shop, mode), _setup_span(shop, mode, span[0], setup)
        use_people(shop, usage, staffing, phase, before, (first, middle), sign)
        use(shop, usage, shop.phase_needs, phase, before, setup, sign)
    running = shop.phases[mode.phases + RUNNING]
    use_people(shop, usage, staffing, running, span, (middle, stop), sign)


@inline
def earliest_use(shop: ShopArrays, start: int) -> int:
    """Work that starts no sooner than `start` holds nothing before this time."""
    earliest = start
    for setup in shop.longest_setups:
        earliest = min(earliest, fit_before(shop, setup.calendar, start, setup.work, True)[0])
    return earliest


@inline
def is_past(shop: ShopArrays, start: int, time: int) -> bool:
    """Whether work that starts no sooner than `start` holds nothing before a time."""
    return start >= time and earliest_use(shop, start) >= time


@inline
def _setup_span(shop: ShopArrays, mode: Any, start: int, setup: int) -> Span:
    """It is empty for pinned work that is not yet timed, and has too little time before it."""
    begin = setup_start(shop, mode, start, setup)
    return (begin if begin >= 0 else start), start
