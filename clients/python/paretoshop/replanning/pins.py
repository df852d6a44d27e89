"""Whether pins can be kept beside the work that is booked, and if not, why.

Only what is sure to be impossible is found here. Whether the rest fits, the search finds out.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.replanning.bookings import Bookings, Cause, Floor, Slot
from paretoshop.shop.history import Key
from paretoshop.shop.precedence import with_ancestors
from paretoshop.shop.words import moment

_CAUSES = {
    Cause.STARTS_IN_BREAK: "{machine!r} does not work then; it could start at {retry}",
    Cause.RUNS_INTO_BREAK: "it would run into a break of {machine!r}",
    Cause.MACHINE_TAKEN: "{machine!r} is taken by {other}, which has begun or is pinned",
    Cause.NO_TIME_FOR_SETUP: "its setup on {machine!r} cannot be done before {retry}",
    Cause.RESOURCE_SHORT: "beside begun and pinned work, {resource!r} is short until {retry}",
}


def refusal(key: Key, reason: str) -> InputError:
    return InputError(f"job {key[0]!r}, operation {key[1]!r} cannot go there: {reason}")


def obstacle_to(bookings: Bookings, slot: Slot, setup_from: int | None) -> str:
    """What rules the slot out on its machine, or nothing."""
    if not (clash := bookings.clash(slot, setup_from)):
        return ""
    return _CAUSES[clash.cause].format(
        machine=slot.machine,
        retry="" if clash.cause is Cause.RUNS_INTO_BREAK else when(bookings.floor, clash.retry),
        other="" if clash.operation is None else bookings.floor.name(clash.operation),
        resource=clash.resource,
    )


def too_early(bookings: Bookings, pinned: Collection[int]) -> Iterator[tuple[Slot, str]]:
    """Those of these booked operations whose jobs cannot be ready, and why. Each is cancelled.

    Each free operation is run as early as the bookings allow, as if no other were in its way.
    """
    floor, done = bookings.floor, dict[int, int]()
    for number in with_ancestors(floor.before, pinned):
        last = max(floor.before[number], key=done.__getitem__, default=None)
        release = floor.calendar.ticks(floor.jobs[number].release)
        ready = max(release, 0 if last is None else done[last])
        if number in pinned and (slot := bookings.slots[number]).start < ready:
            bookings.cancel(number)
            if last is None or ready == release:
                yield slot, f"its job is not released until {when(floor, ready)}"
            else:
                cause = f"which cannot be done before {when(floor, ready)}"
                yield slot, f"it follows {floor.name(last)}, {cause}"
        if number in bookings.slots:
            done[number] = floor.done(bookings.slots[number])
        else:
            free = replace(floor.operations[number], pinned_start=None)
            slots = (
                bookings.earliest(number, machine, max(ready, floor.now))
                for machine in floor.calendar.usable_options(free)
            )
            done[number] = min(map(floor.done, slots), default=ready)


def when(floor: Floor, ticks: int) -> str:
    return moment(floor.shop, floor.calendar.units(ticks))
