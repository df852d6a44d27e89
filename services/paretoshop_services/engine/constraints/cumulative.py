"""Cumulative resources: the work that runs at one time uses no more than their capacity.

Each has a profile of its use over time, as a step function.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.calendar import next_window, window_after
from paretoshop_services.engine.data import MOST_STRETCHES, NEVER, Array, Kind, ShopArrays, record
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
    return bool(mode.need_stop > mode.first_need)


@inline
def needs_resource(shop: ShopArrays, mode: Any, resource: int) -> bool:
    found = False
    for listed in range(mode.first_need, mode.need_stop):
        found |= shop.needs[listed].resource == resource
    return found


@inline
def end_of_shortage(
    shop: ShopArrays, usage: Usage, mode: Any, start: int, end: int
) -> tuple[int, bool]:
    """When the last shortage that this work would meet is over, or `start` if it meets none.

    Also whether the work is sure to meet none from then on.
    """
    over, is_sure = start, True
    for listed in range(mode.first_need, mode.need_stop):
        need, was = shop.needs[listed], over
        resource, profile = shop.resources[need.resource], usage.profiles[need.resource]
        if shop.has_breaks or resource.window_stop > resource.first_window + 1:
            over = _last_shortage(shop, usage, mode, need, over, (start, end))
            is_sure &= over == was
        else:
            room = (shop.windows[resource.first_window].capacity | resource.guards) - need.amount
            over = _first_fit(usage.steps, profile, room, resource.guards, over, end - start)
            is_sure &= over == was or listed == mode.first_need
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
    shop: ShopArrays, usage: Usage, mode: Any, need: Any, over: int, span: tuple[int, int]
) -> int:
    """When the last one of a resource ends, of those from `over` on that this work would meet."""
    steps, windows, buckets, (start, end) = usage.steps, shop.windows, shop.buckets, span
    machine, unbroken = shop.machines[mode.machine], end - start == mode.duration
    resource, profile, time = shop.resources[need.resource], usage.profiles[need.resource], over
    at = profile.finger = step_at(steps, profile, time)
    index, cycles = window_after(windows, buckets, resource, time)
    while time < end:
        window, change = windows[unsigned(index)], steps[unsigned(at + 1)].time
        close = window.close + cycles * resource.period
        until = min(close, change)
        left = (window.capacity | resource.guards) - need.amount - steps[unsigned(at)].used
        if _is_short(left, resource.guards):
            resumes = time if unbroken else _next_working_time(windows, buckets, machine, time)
            over = until if resumes < until else over
        if until == close:
            index, cycles = next_window(resource, index, cycles)
        time, at = until, at + (until == change)
    return over


@inline
def use(shop: ShopArrays, usage: Usage, mode: Any, start: int, end: int, sign: int) -> None:
    """Take what the mode needs while it works, or with a `sign` of -1 give it back."""
    if not has_needs(mode):
        return
    machine, index, cycles = shop.machines[mode.machine], 0, 0
    stretches = MOST_STRETCHES if machine.pauses_alone and end - start > mode.duration else 1
    if stretches > 1:
        index, cycles = window_after(shop.windows, shop.buckets, machine, start)
    while start < end:
        stretches -= 1
        until = min(end, shop.windows[index].close + cycles * machine.period) if stretches else end
        for listed in range(mode.first_need, mode.need_stop):
            need = shop.needs[listed]
            add_use(usage.steps, usage.profiles[need.resource], start, until, sign * need.amount)
        if until == end:
            return
        index, cycles = next_window(machine, index, cycles)
        start = shop.windows[index].open + cycles * machine.period


@inline
def _next_working_time(windows: Array, buckets: Array, machine: Any, time: int) -> int:
    index, cycles = window_after(windows, buckets, machine, time)
    return max(time, signed(windows[unsigned(index)].open + cycles * machine.period))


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
