"""The rule that a shop's breaks, capacities and pins leave room for its work."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from paretoshop.shop import limits
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.parts import Operation, ShopData
from paretoshop.shop.places import Place, operation_place
from paretoshop.shop.precedence import predecessors, with_ancestors


class _Pin(NamedTuple):
    """An operation whose start and machine are both settled."""

    start: int
    duration: int
    place: Place
    machine: str
    operation: Operation


def check_room(shop: ShopData, calendar: ShopCalendar) -> None:
    steps = [
        (job, i, step) for i, job in enumerate(shop.jobs) for step in range(len(job.operations))
    ]
    operations = [operation for job in shop.jobs for operation in job.operations]
    options = list(map(calendar.usable_options, operations))
    for number, usable in enumerate(options):
        if not usable:
            raise operation_place(*steps[number]).error(_no_room(operations[number], calendar))
    pinned = [number for number, each in enumerate(operations) if each.pinned_start is not None]
    if not pinned:
        return
    before, done, pins = predecessors(shop), [0] * len(steps), []
    for number in with_ancestors(before, pinned):
        operation, job = operations[number], steps[number][0]
        ready = max([calendar.ticks(job.release), *(done[other] for other in before[number])])
        duration = min(options[number].values())
        if operation.pinned_start is None:
            start = max(ready, calendar.ticks(shop.now))
        else:
            start, place = calendar.ticks(operation.pinned_start), operation_place(*steps[number])
            if start < ready:
                last = next((steps[n][0] for n in before[number] if done[n] == ready), job)
                subject = "its job" if last is job else f"job {last.name!r}, which it follows,"
                raise place.error(
                    f"it is pinned to start at {operation.pinned_start}, but {subject} cannot be"
                    f" ready before {calendar.units(ready)}; move or drop the pin"
                )
            if len(options[number]) == 1:
                pins.append(_Pin(start, duration, place, next(iter(options[number])), operation))
        done[number] = start + duration + calendar.ticks(operation.wait)
    _check_machines(shop, pins)
    _check_resources(calendar, pins)


def _check_machines(shop: ShopData, pins: list[_Pin]) -> None:
    unlimited = {machine.name for machine in shop.machines if machine.unlimited}
    queue = sorted(pins, key=lambda pin: (pin.machine, pin[:3]))
    for earlier, later in pairwise(pin for pin in queue if pin.machine not in unlimited):
        if earlier.machine == later.machine and later.start < earlier.start + earlier.duration:
            cause = f"its pin overlaps that of {earlier.place.label} on {later.machine!r}"
            raise later.place.error(cause)


def _check_resources(calendar: ShopCalendar, pins: list[_Pin]) -> None:
    changes: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
    windows = 0
    for number, pin in enumerate(pins):
        time = calendar.working_time[pin.machine]
        for name, amount in calendar.needs(pin.operation, pin.machine).items():
            windows += pin.duration * (len(time.windows) - time.cycle_first) // time.cycle_work
            if windows > limits.MAX_WINDOWS:
                cause = f"pinned work pauses over {limits.MAX_WINDOWS:,} times; check the unit"
                raise pin.place.error(cause)
            for a, b in time.windows_between(pin.start, time.end_of_work(pin.start, pin.duration)):
                changes[name] += [(a, amount, number), (b, -amount, number)]
    for name, events in changes.items():
        holders: dict[int, None] = {}
        held = 0
        for (at, change, number), (until, _, _) in pairwise(sorted(events)):
            held += change
            if change > 0:
                holders[number] = None
            else:
                del holders[number]
            for since, _, there in calendar.capacity[name].between(at, until):
                if held > there:
                    *others, last = (pins[holder].place for holder in holders)
                    raise last.error(
                        f"with its pin and that of {others[-1].label}, pinned work needs"
                        f" {held / calendar.amount_scale:g} of {name!r} at {calendar.units(since)},"
                        f" and there is {there / calendar.amount_scale:g}; move or drop a pin"
                    )


def _no_room(operation: Operation, calendar: ShopCalendar) -> str:
    pin = operation.pinned_start
    for machine, time in operation.options.items():
        allowed = operation.pinned_machine in ("", machine)
        if allowed and calendar.fits_breaks(operation, machine, calendar.ticks(time)):
            otherwise = (
                f"and can never have that for all of its {time}; split it or lengthen a shift"
                if pin is None
                else f"and lacks that from its pinned start ({pin}); move or drop the pin"
            )
            words = calendar.need_in_words(calendar.needs(operation, machine), otherwise)
            return f"on {machine!r} it needs {words}"
    if pin is not None:
        return f"its pinned start ({pin}) runs into a break; move or drop the pin"
    return (
        "it can never fit between two breaks of a machine that may run it;"
        " split it, lengthen a shift, or let operations pause over breaks"
    )
