"""Cumulative resources: the work that runs at one time uses no more than their capacity.

Each has a profile of its use over time, as a step function.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.calendar import (
    next_window,
    next_working_time,
    window_after,
)
from paretoshop_services.engine.data import (
    MOST_STRETCHES,
    NEVER,
    Array,
    Kind,
    ShopArrays,
    Span,
    record,
)
from paretoshop_services.engine.jit import inline, signed, step, unsigned

# From `time` until the next step, `used` is in use.
_STEP = record(time="i8", used="i8")
# A resource's steps are steps[first : last + 1]. The first is at time zero, and the last at NEVER.
# `finger` is a step where work may be about to start.
_PROFILE = record(first="i8", last="i8", finger="i8")


class Usage(NamedTuple):
    steps: Array
    profiles: Array


def new_usage(shop: ShopArrays) -> Usage:
    """The profiles of the materials come after those of the resources."""
    room = (shop.resources["most_steps"] + 4) * (shop.resources["kind"] == Kind.CUMULATIVE)
    room = np.append(room, shop.materials["most_steps"] + 4)
    profiles = np.zeros(len(room), _PROFILE)
    profiles["first"] = profiles["finger"] = room.cumsum() - room
    return Usage(np.zeros(room.sum(), _STEP), profiles)


@inline
def clear_usage(shop: ShopArrays, usage: Usage) -> None:
    for profile in usage.profiles[len(shop.machines) :]:
        profile.last = profile.first + 1
        usage.steps[profile.first].used = 0
        usage.steps[profile.last].time, usage.steps[profile.last].used = NEVER, 0


@inline
def has_needs(mode: Any) -> bool:
    """Of any kind."""
    return bool((mode.need_stop > mode.first_need) | mode.has_crew)


@inline
def needs_first_resource(shop: ShopArrays, mode: Any, other: Any) -> bool:
    """Whether a mode needs the first one that the other needs."""
    found = False
    if other.need_stop > other.first_need:
        for listed in range(mode.first_need, mode.need_stop):
            found |= shop.needs[listed].resource == shop.needs[other.first_need].resource
    return found


@inline
def end_of_shortage(
    shop: ShopArrays, usage: Usage, needs: Array, user: Any, span: Span, work: int
) -> tuple[int, bool]:
    """When the last shortage that some work would meet is over, or its start if it meets none.

    Also whether it is sure to meet none from then on. `user` is a mode or a phase, which has a
    calendar and some of these `needs`.
    """
    over, is_sure = span[0], True
    for listed in range(user.first_need, user.need_stop):
        need, was = needs[listed], over
        resource, profile = shop.resources[need.resource], usage.profiles[need.resource]
        if shop.has_breaks or resource.window_stop > resource.first_window + 1:
            pauses = span[1] - span[0] != work
            over = _last_shortage(shop, usage, user.calendar, need, (over, span[1]), pauses)
            is_sure &= over == was
        else:
            room = (shop.windows[resource.first_window].capacity | resource.guards) - need.amount
            over = _first_fit(usage.steps, profile, room, resource.guards, over, span[1] - span[0])
            is_sure &= over == was or listed == user.first_need
    return over, is_sure and over < NEVER


@inline
def _is_short(left: int, guards: int) -> bool:
    """Whether a subtraction has borrowed from one of the guard bits."""
    return left & guards != guards


@inline
def _first_fit(steps: Array, profile: Any, room: int, guards: int, start: int, work: int) -> int:
    """Where no calendar has a say, the work slides on past each shortage in one scan."""
    at = found = step_at(steps, profile, min(start, NEVER - 1))
    while steps[unsigned(at)].time < min(start + work, NEVER):
        is_short = _is_short(room - steps[unsigned(at)].used, guards)
        at += 1
        start, found = (steps[unsigned(at)].time, at) if is_short else (start, found)
    profile.finger = found
    return start


@inline
def _last_shortage(
    shop: ShopArrays, usage: Usage, calendar: int, need: Any, span: Span, pauses: bool
) -> int:
    """When the last one of a resource ends, of those that work in this span would meet."""
    steps, windows, (time, end) = usage.steps, shop.windows, span
    resource, profile, over = shop.resources[need.resource], usage.profiles[need.resource], time
    at = profile.finger = step_at(steps, profile, time)
    index, cycles = window_after(windows, shop.buckets, resource, time)
    while time < end:
        window, change = windows[unsigned(index)], steps[unsigned(at + 1)].time
        close = window.close + cycles * resource.period
        until = min(close, change)
        left = (window.capacity | resource.guards) - need.amount - steps[unsigned(at)].used
        if _is_short(left, resource.guards):
            resumes = next_working_time(shop, calendar, time) if pauses else time
            over = until if resumes < until else over
        if until == close:
            index, cycles = next_window(resource, index, cycles)
        time, at = until, at + (until == change)
    return over


@inline
def peak_use(shop: ShopArrays, usage: Usage, calendar: int, resource: int, span: Span) -> Span:
    """The most of a resource that is used in a span's working time, and until when it last is."""
    steps, profile, peak, until = usage.steps, usage.profiles[resource], 0, NEVER
    at = profile.finger = step_at(steps, profile, span[0])
    while steps[unsigned(at)].time < span[1]:
        own, end = steps[unsigned(at)], steps[unsigned(at + 1)].time
        if own.used >= max(peak, 1):
            is_met = own.time <= span[0] or not shop.has_breaks
            if is_met or next_working_time(shop, calendar, own.time) < min(end, span[1]):
                peak, until = own.used, end
        at += 1
    return peak, until


@inline
def use(
    shop: ShopArrays, usage: Usage, needs: Array, user: Any, span: Span, work: int, sign: int
) -> None:
    """Take what a mode or a phase needs while it works, or with a `sign` of -1 give it back."""
    for listed in range(user.first_need, user.need_stop):
        need = needs[listed]
        if span[1] - span[0] > work and shop.calendars[user.calendar].pauses_alone:
            use_while_working(shop, usage, user.calendar, need.resource, span, sign * need.amount)
        elif span[0] < span[1]:
            profile = usage.profiles[need.resource]
            add_use(usage.steps, profile, span[0], span[1], sign * need.amount)


@step
def use_while_working(
    shop: ShopArrays, usage: Usage, calendar: int, resource: int, span: Span, amount: int
) -> None:
    """From a time at which the calendar works."""
    row, (start, end) = shop.calendars[calendar], span
    index, cycles = window_after(shop.windows, shop.buckets, row, start)
    stretches = MOST_STRETCHES
    while start < end:
        stretches -= 1
        until = min(end, shop.windows[index].close + cycles * row.period) if stretches else end
        add_use(usage.steps, usage.profiles[resource], start, until, amount)
        if until == end:
            return
        index, cycles = next_window(row, index, cycles)
        start = shop.windows[index].open + cycles * row.period


@inline
def step_at(steps: Array, profile: Any, time: int) -> int:
    """The last step at or before `time`. It is sought from the end, where it mostly is."""
    low, high, stride = profile.last - 1, profile.last, 1
    while steps[unsigned(low)].time > time:
        low, high, stride = max(profile.first, low - stride), low, stride + (stride >> 1) + 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if steps[unsigned(middle)].time <= time else (low, middle)
    return signed(low)


@step
def add_use(steps: Array, profile: Any, start: int, end: int, amount: int) -> None:
    first = min(profile.finger, profile.last - 1)
    if not steps[unsigned(first)].time <= start < steps[unsigned(first + 1)].time:
        first = step_at(steps, profile, start)
    first = stop = _split(steps, profile, first, start)
    while steps[unsigned(stop + 1)].time <= end:
        stop += 1
    stop = _split(steps, profile, stop, end)
    for at in range(first, stop):
        steps[unsigned(at)].used += amount
    # A step that changes nothing goes, or taking and giving back would fill the array.
    for at in (stop, first):
        if at > profile.first and steps[unsigned(at)].used == steps[unsigned(at - 1)].used:
            for later in range(at, profile.last):
                steps[unsigned(later)] = steps[unsigned(later + 1)]
            profile.last -= 1


@inline
def _split(steps: Array, profile: Any, at: int, time: int) -> int:
    """The step that begins at `time`, which lies within the step `at`."""
    if steps[unsigned(at)].time == time:
        return at
    for later in range(profile.last, at - 1, -1):
        steps[unsigned(later + 1)] = steps[unsigned(later)]
    profile.last += 1
    steps[unsigned(at + 1)].time = time
    return at + 1
