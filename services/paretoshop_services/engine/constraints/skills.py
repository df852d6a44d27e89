"""People: each seat of a phase is filled, shift by shift, by somebody who has its skill.

A person is a cumulative resource. Who fills a seat is no choice of mode, which would multiply the
modes. It is settled as the work is timed: by a bipartite matching among those who are free, which
keeps whoever had the post before. So a schedule with its staff can always be made again as it was.
"""

from typing import Any, NamedTuple

import numpy as np

from paretoshop_services.engine.constraints.calendar import next_working_time, window_after
from paretoshop_services.engine.constraints.cumulative import Usage, peak_use, use_while_working
from paretoshop_services.engine.data import NEVER, VACANT, Array, ShopArrays, Span, record
from paretoshop_services.engine.jit import inline, signed, step, unsigned

# Of a resource, while the team numbered `team` is formed: how much of it is `left`, and a time
# before which no later start would leave more.
_CANDIDATE = record(team="i8", left="i8", until="i8")
# `reached` lists seats in the order of a breadth-first search. A seat's person could make way, and
# take the seat that it `leads_to`.
_SEAT = record(person="u4", reached="u4", leads_to="u4")


class Staffing(NamedTuple):
    staff: Array  # for each post. One that is not in use still has its last person
    kept: Array  # what that goes back to if a change is undone
    setups: Array  # for each operation, the setup for which it holds its setup's needs
    candidates: Array  # scratch, as is the next
    seats: Array


def new_staffing(shop: ShopArrays) -> Staffing:
    staff = shop.planned_staff.copy()
    staff[shop.overtime_posts] = shop.offers["is_bought"]
    return Staffing(
        staff,
        staff.copy(),
        np.zeros(len(shop.posts), np.int64),
        np.zeros(shop.has_skill.shape[1], _CANDIDATE),
        np.zeros(len(shop.seats), _SEAT),
    )


@inline
def end_of_wait_for_people(
    shop: ShopArrays, usage: Usage, staffing: Staffing, phase: Any, span: Span
) -> int:
    """A phase's start if it finds a team in each shift. Else a time before which it cannot."""
    start = _first_staffed(shop, phase, span[0]) if phase.seat_stop > phase.first_seat else span[1]
    while start < span[1]:
        shift = shift_at(shop, phase, start, span[1])
        _open_seats(staffing, phase)
        later = _fill_seats(shop, usage, staffing, phase, shift)
        if later > start:
            return later
        start = _resumption(shop, phase, shift[1])
    return span[0]


@step
def use_people(
    shop: ShopArrays,
    usage: Usage,
    staffing: Staffing,
    phase: Any,
    span: Span,
    posts: Span,
    sign: int,
) -> None:
    """Choose and take the people for a phase's `posts`, or with a `sign` of -1 give them back."""
    seats, post = signed(phase.seat_stop) - phase.first_seat, posts[0]
    start = _first_staffed(shop, phase, span[0])
    # Only a mirror image, whose setups are others, can run out of posts.
    while start < span[1] and post < post + seats <= posts[1]:
        shift = shift_at(shop, phase, start, span[1])
        if sign > 0:
            form_team(shop, usage, staffing, phase, shift, post, posts)
            for seat in range(seats):
                staffing.staff[post + seat] = staffing.seats[seat].person
        for person in staffing.staff[post : post + seats]:
            if person != VACANT:
                amount = sign * shop.person
                use_while_working(shop, usage, phase.staffed, unsigned(person), shift, amount)
        start, post = _resumption(shop, phase, shift[1]), post + seats


@inline
def form_team(
    shop: ShopArrays,
    usage: Usage,
    staffing: Staffing,
    phase: Any,
    shift: Span,
    post: int,
    posts: Span,
) -> int:
    """In `staffing.seats`. Returns the shift's start, or if one stays vacant, when to try again."""
    _open_seats(staffing, phase)
    _seat_the_preferred(shop, usage, staffing, phase, shift, post, posts)
    return _fill_seats(shop, usage, staffing, phase, shift)


@inline
def copy_staff(shop: ShopArrays, operation: int, source: Array, target: Array) -> None:
    if operation < len(shop.posts):
        for post in range(shop.posts[operation].first, shop.posts[operation].stop):
            target[post] = source[post]


@inline
def prefer_planned_staff(shop: ShopArrays, staffing: Staffing, operation: int) -> None:
    for post in range(shop.posts[operation].first, shop.posts[operation].stop):
        if shop.planned_staff[post] != VACANT:
            staffing.staff[post] = shop.planned_staff[post]


@inline
def has_other_staff(shop: ShopArrays, staffing: Staffing, operation: int) -> bool:
    """Than its kept self."""
    differs = False
    if shop.has_crews:
        for post in range(shop.posts[operation].first, shop.posts[operation].stop):
            differs |= staffing.staff[post] != staffing.kept[post]
    return differs


@inline
def shares_staff(shop: ShopArrays, staff: Array, operation: int, other: int) -> bool:
    """Whether the other has one of the first people of an operation's setup or run."""
    own, shares = shop.posts[operation], False
    for post in (own.first, own.first_running):
        if post < own.stop and staff[post] != VACANT:
            for theirs in range(shop.posts[other].first, shop.posts[other].stop):
                shares |= staff[theirs] == staff[post]
    return shares


@inline
def shift_at(shop: ShopArrays, phase: Any, start: int, end: int) -> Span:
    """From `start` to the next change of shift, or to `end`."""
    shifts = shop.calendars[phase.shifts]
    index, cycles = window_after(shop.windows, shop.buckets, shifts, start)
    return start, min(end, signed(shop.windows[unsigned(index)].close + cycles * shifts.period))


@inline
def _resumption(shop: ShopArrays, phase: Any, time: int) -> int:
    return next_working_time(shop, phase.staffed, time) if shop.has_breaks else time


@inline
def _first_staffed(shop: ShopArrays, phase: Any, start: int) -> int:
    """A phase may start in overtime."""
    return start if phase.staffed == phase.calendar else _resumption(shop, phase, start)


@inline
def _open_seats(staffing: Staffing, phase: Any) -> None:
    """Begin a new team. No person has the number VACANT, so that row counts the teams."""
    staffing.candidates[VACANT].team += 1
    for seat in range(phase.seat_stop - phase.first_seat):
        staffing.seats[seat].person = VACANT


@inline
def _seat_the_preferred(
    shop: ShopArrays,
    usage: Usage,
    staffing: Staffing,
    phase: Any,
    shift: Span,
    post: int,
    posts: Span,
) -> None:
    """Whoever has the post, then whoever had the seat in the shift before, then the planned staff
    of any shift, and then the kept.
    """
    seats, vacant = signed(phase.seat_stop) - phase.first_seat, 0
    for seat in range(seats):
        vacant += not _offer(shop, usage, staffing, phase, shift, seat, staffing.staff[post + seat])
    for seat in range(seats if vacant else 0):
        if post > posts[0]:
            _offer(shop, usage, staffing, phase, shift, seat, staffing.staff[post + seat - seats])
        for planned in range(posts[0] + seat, posts[1], seats):
            _offer(shop, usage, staffing, phase, shift, seat, shop.planned_staff[planned])
        _offer(shop, usage, staffing, phase, shift, seat, staffing.kept[post + seat])


@inline
def _offer(
    shop: ShopArrays,
    usage: Usage,
    staffing: Staffing,
    phase: Any,
    shift: Span,
    seat: int,
    person: int,
) -> bool:
    """Seat the person, if the seat is vacant and the person able and free."""
    if staffing.seats[seat].person != VACANT:
        return False
    if not shop.has_skill[shop.seats[phase.first_seat + seat], person]:
        return False
    candidate = _candidate(shop, usage, staffing, phase, shift, unsigned(person))
    if candidate.left < shop.person:
        return False
    candidate.left -= shop.person
    staffing.seats[seat].person = person
    return True


@step
def _fill_seats(shop: ShopArrays, usage: Usage, staffing: Staffing, phase: Any, shift: Span) -> int:
    """Those that are vacant. Returns the shift's start, or if one stays so, when to try again."""
    for seat in range(phase.seat_stop - phase.first_seat):
        if staffing.seats[seat].person == VACANT:
            later = _augment(shop, usage, staffing, phase, shift, signed(seat))
            if later > shift[0]:
                return later
    return shift[0]


@inline
def _augment(
    shop: ShopArrays, usage: Usage, staffing: Staffing, phase: Any, shift: Span, vacant: int
) -> int:
    """Fill a seat, if need be by moving others to other seats (Kuhn, 1955).

    If that fails, the team lacks one of the people that it has tried, until one of them is free.
    """
    seats, skills = staffing.seats, shop.seats[phase.first_seat : phase.seat_stop]
    seats[0].reached, reached, turn, later = vacant, 1, 0, NEVER
    while turn < reached:
        seat = signed(seats[turn].reached)
        turn += 1
        for row in range(shop.skills[skills[seat]].first, shop.skills[skills[seat]].stop):
            person = shop.able[row]
            candidate = _candidate(shop, usage, staffing, phase, shift, person)
            later = min(later, candidate.until)
            if candidate.left >= shop.person:
                candidate.left -= shop.person
                while person != VACANT:
                    person, seats[seat].person = seats[seat].person, person
                    seat = signed(seats[seat].leads_to)
                return shift[0]
        for other in range(len(skills)):
            is_new = shop.has_skill[skills[seat], seats[other].person]
            for earlier in range(reached if is_new else 0):
                is_new &= skills[seats[earlier].reached] != skills[other]
            if is_new:
                seats[reached].reached, seats[other].leads_to = other, seat
                reached += 1
    return min(later, shift_at(shop, phase, shift[0], NEVER)[1])


@inline
def _candidate(
    shop: ShopArrays, usage: Usage, staffing: Staffing, phase: Any, shift: Span, person: int
) -> Any:
    candidate, team = staffing.candidates[person], staffing.candidates[VACANT].team
    if candidate.team == team:
        return candidate
    index, _ = window_after(shop.windows, shop.buckets, shop.resources[person], shift[0])
    left, until = shop.windows[unsigned(index)].capacity, NEVER
    for listed in range(phase.first_need, phase.need_stop):
        left -= shop.phase_needs[listed].amount * (shop.phase_needs[listed].resource == person)
    if left >= shop.person:
        used, until = peak_use(shop, usage, phase.staffed, person, shift)
        left -= used
    candidate.team, candidate.left, candidate.until = team, left, until
    return candidate
