"""People on the floor: they serve the work that was planned first, and are never idle while any
that they could do is waiting. That is preemptive-resume priority.

A plan starts work only when it will have people to its end. A floor that did so would leave a
setter idle for hours because the last setup ran a second over.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.calendar import next_working_time, window_after
from paretoshop_services.engine.constraints.cumulative import Usage, add_use, step_at
from paretoshop_services.engine.constraints.skills import form_team, shift_at
from paretoshop_services.engine.data import NEVER, VACANT, Array, ShopArrays, Span, record
from paretoshop_services.engine.jit import inline, signed, step, unsigned
from paretoshop_services.engine.schedule import Schedule

_BOOKING = record(start="i8", end="i8", amount="i8", resource="i8")


class Crews(NamedTuple):
    """`bookings[: booked[0]]` is all that was taken, so that the latest can be given back."""

    bookings: Array
    booked: Array


def new_crews(shop: ShopArrays) -> Crews:
    return Crews(np.zeros(shop.resources["most_steps"].sum(), _BOOKING), np.zeros(1, np.int64))


@step
def serve(
    shop: ShopArrays,
    schedule: Schedule,
    crews: Crews,
    phase: Any,
    posts: Span,
    time: int,
    work: int,
) -> Span:
    """Do a phase's work from `time` on, whenever it has all that it needs. Returns its span."""
    usage, staffing, start = schedule.usage, schedule.staffing, NEVER
    seats, post, shift_end = signed(phase.seat_stop) - phase.first_seat, posts[0], -NEVER
    while work:
        time = next_working_time(shop, phase.calendar, time)
        until, is_met = min(time + work, _window_end(shop, phase.calendar, time)), True
        for need in shop.phase_needs[phase.first_need : phase.need_stop]:
            left, change = _left_at(shop, usage, signed(need.resource), time)
            until, is_met = min(until, change), is_met and left >= need.amount
        staffed = next_working_time(shop, phase.staffed, time) if seats else NEVER
        if staffed > time:
            until = min(until, staffed)
        elif is_met:
            if 0 <= shift_end <= time:
                post = min(post + seats, posts[1] - seats)
            shift_end = shift_at(shop, phase, time, NEVER)[1]
            until = min(until, shift_end, _window_end(shop, phase.staffed, time))
            later = form_team(shop, usage, staffing, phase, (time, time + 1), post, posts)
            is_met = later == time
            until = min(
                until, _team_changes(shop, schedule, seats, post, time) if is_met else later
            )
        if is_met:
            for need in shop.phase_needs[phase.first_need : phase.need_stop]:
                _book(usage, crews, signed(need.resource), (time, until), need.amount)
            for seat in staffing.seats[: seats * (staffed == time)]:
                _book(usage, crews, signed(seat.person), (time, until), shop.person)
            start, work = min(start, time), work - (until - time)
        time = until
    return start, time


@step
def give_back(usage: Usage, crews: Crews, count: int) -> None:
    """All but the first `count` bookings."""
    while crews.booked[0] > count:
        crews.booked[0] -= 1
        booking = crews.bookings[crews.booked[0]]
        profile = usage.profiles[booking.resource]
        add_use(usage.steps, profile, booking.start, booking.end, -booking.amount)


@inline
def _team_changes(shop: ShopArrays, schedule: Schedule, seats: int, post: int, time: int) -> int:
    """When one of the team is called away, or somebody who was planned may be free again."""
    change, staffing = NEVER, schedule.staffing
    for seat in range(seats):
        for person in (signed(staffing.seats[seat].person), signed(staffing.staff[post + seat])):
            if person != VACANT:
                change = min(change, _left_at(shop, schedule.usage, person, time)[1])
    return change


@step
def _left_at(shop: ShopArrays, usage: Usage, resource: int, time: int) -> Span:
    """How much of a resource is free, and until when."""
    at = step_at(usage.steps, usage.profiles[resource], time)
    index = window_after(shop.windows, shop.buckets, shop.resources[resource], time)[0]
    left = shop.windows[unsigned(index)].capacity - usage.steps[at].used
    return left, min(usage.steps[at + 1].time, _window_end(shop, unsigned(resource), time))


@inline
def _window_end(shop: ShopArrays, calendar: int, time: int) -> int:
    row = shop.calendars[calendar]
    index, cycles = window_after(shop.windows, shop.buckets, row, time)
    return signed(shop.windows[unsigned(index)].close + cycles * row.period)


@step
def _book(usage: Usage, crews: Crews, resource: int, span: Span, amount: int) -> None:
    """Each booking adds at most two steps. No plant's trials come near the room for them."""
    profile, is_last = usage.profiles[resource], resource + 1 == len(usage.profiles)
    stop = len(usage.steps) if is_last else usage.profiles[resource + 1].first
    if crews.booked[0] < len(crews.bookings) and 2 * profile.last + 8 < profile.first + stop:
        add_use(usage.steps, profile, span[0], span[1], amount)
        booking = crews.bookings[crews.booked[0]]
        booking.start, booking.end, booking.amount = span[0], span[1], amount
        booking.resource = resource
        crews.booked[0] += 1
