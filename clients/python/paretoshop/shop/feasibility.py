"""The feasibility check: each operation can run somewhere, and the pins can be kept together.

Pins are held against each other as if machines had no breaks. A stricter check would refuse shops
that users have stored, and the search finds out the rest.
"""

from itertools import product

from paretoshop.errors import InputError
from paretoshop.shop import limits
from paretoshop.shop.bookings import Bookings, Cause, Clash, Slot
from paretoshop.shop.calendar import Mode, obeys_pins
from paretoshop.shop.forward_pass import ForwardPass
from paretoshop.shop.network import Network
from paretoshop.shop.parts import ShopData
from paretoshop.shop.places import operation_place
from paretoshop.shop.precedence import with_ancestors

_NEVER_IN_ITS_SHIFTS = "and never has that in the machine's shifts; let their shifts meet"


def check_feasibility(shop: ShopData) -> None:
    network = Network(shop)
    for number in range(len(network.operations)):
        if not network.usable_modes(number):
            raise _error(network, number, _why_unusable(network, number))
    if shop.transports:
        _check_trips(network)
    pins = {
        number: network.calendar.ticks(operation.pinned_start)
        for number, operation in enumerate(network.operations)
        if operation.pinned_start is not None
    }
    if pins:
        _check_ready_in_time(network, pins)
        _check_side_by_side(network, pins)


def _check_trips(network: Network) -> None:
    """A longest wait must leave time for the way. After begun work, a plan does what it can."""
    for number, operation in enumerate(network.operations):
        longest, giver = network.max_wait(number), network.previous(number)
        if longest is None or giver is None or network.has_begun(giver):
            continue
        ways = product(network.operations[giver].options, operation.options)
        least = network.waits[giver] + min(network.trip(a, number, b) for a, b in ways)
        if least > longest and not network.operations[giver].transfer_share:
            cause = (
                f"its longest wait is {operation.max_wait}, but its job takes at least"
                f" {network.calendar.units(least)} to get there; change one of them"
            )
            raise _error(network, number, cause)


def _check_ready_in_time(network: Network, pins: dict[int, int]) -> None:
    alone = ForwardPass(Bookings(network, relaxed=True), deliveries=False)
    for number in with_ancestors(network.before, pins):
        if number in pins and pins[number] < (ready := alone.ready(number)):
            job = network.jobs[number]
            awaited = (network.jobs[n] for n in network.before[number] if alone.done[n] == ready)
            last = next(awaited, job)
            subject = "its job" if last is job else f"job {last.name!r}, which it follows,"
            cause = (
                f"it is pinned to start at {network.operations[number].pinned_start}, but {subject}"
                f" cannot be ready before {network.calendar.units(ready)}; move or drop the pin"
            )
            raise _error(network, number, cause)
        alone.add(number)


def _check_side_by_side(network: Network, pins: dict[int, int]) -> None:
    """Book the pins that have no choice of machine, the earliest first."""
    machines, resources, pauses = Bookings(network, relaxed=True), Bookings(network), 0
    slots = [
        machines.slot_at(number, network.calendar.least_of(network.usable_modes(number)), start)
        for number, start in pins.items()
        if len({mode.machine for mode in network.usable_modes(number)}) == 1
    ]
    for slot in sorted(slots):
        mode = _sure_to_hold(network, slot)
        for phase, work in ((mode.setting_up, mode.setup), (mode.running, mode.duration)):
            pauses += (len(phase.needs) + sum(phase.skills.values())) * phase.time.pauses_in(work)
        if pauses > limits.MAX_WINDOWS:
            cause = f"pinned work pauses over {limits.MAX_WINDOWS:,} times; check the unit"
            raise _error(network, slot.number, cause)
        paused = resources.slot_at(slot.number, mode, slot.start)
        if clash := machines.clash(slot, None) or resources.shortage(paused):
            raise _error(network, slot.number, _why_clashing(resources, paused, clash))
        machines.book(slot)
        resources.book(paused)


def _sure_to_hold(network: Network, slot: Slot) -> Mode:
    """Less the phases whose times depend on a choice: of an option, or of the rest of a batch."""
    mode = slot.mode
    if any(each.running.time != mode.running.time for each in network.usable_modes(slot.number)):
        mode = mode._replace(running=network.calendar.phases.without_needs(mode.machine))
    return mode._replace(setup=0) if mode.machine in network.calendar.batch_capacity else mode


def _why_clashing(bookings: Bookings, slot: Slot, clash: Clash) -> str:
    """Its mode is usable, so only other pinned work can be in its way."""
    network, calendar = bookings.network, bookings.network.calendar
    if clash.cause is Cause.SKILL_SHORT:
        rivals = {clash.operation} - {slot.number}
        other = "".join(f" and that of {network.name(n)}" for n in rivals if n is not None)
        return (
            f"with its pin{other}, pinned work needs more people with the skill {clash.resource!r}"
            f" at {calendar.units(clash.since)} than are free; move or drop a pin"
        )
    if clash.operation is not None:
        return f"its pin overlaps that of {network.name(clash.operation)} on {slot.mode.machine!r}"
    resource, time = clash.resource, clash.since
    rival = next(
        other
        for other in reversed(bookings.slots.values())
        for name, start, end, _ in bookings.uses(other.number)
        if name == resource and start <= time < end
    )
    profile = bookings.profiles[resource]
    phase = slot.mode.setting_up if time < slot.start else slot.mode.running
    needed = (profile.at(time) + phase.needs[resource]) / calendar.amount_scale
    there = profile.capacity.at(time) / calendar.amount_scale
    return (
        f"with its pin and that of {network.name(rival.number)}, pinned work needs {needed:g} of"
        f" {resource!r} at {calendar.units(time)}, and there is {there:g}; move or drop a pin"
    )


def _why_unusable(network: Network, number: int) -> str:
    calendar, operation = network.calendar, network.operations[number]
    pin = operation.pinned_start
    allowed = [mode for mode in calendar.modes(operation) if obeys_pins(operation, mode)]
    if not any(calendar.fits_batch(operation, mode) for mode in allowed):
        return _why_no_batch(network, number, allowed)
    for mode in (mode for mode in allowed if calendar.fits_batch(operation, mode)):
        if not mode.setting_up.recurs:
            needs = calendar.phases.in_words(mode.setting_up, _NEVER_IN_ITS_SHIFTS)
            return f"its setup on {mode.machine!r} needs {needs}"
        if calendar.fits_breaks(
            operation, mode._replace(running=calendar.phases.running(mode.machine))
        ):
            time = calendar.units(mode.duration)
            otherwise = (
                f"and can never have that for all of its {time}; split it or lengthen a shift"
                if pin is None
                else f"and lacks that from its pinned start ({pin}); move or drop the pin"
            )
            needs = calendar.phases.in_words(mode.running, otherwise)
            return f"on {mode.machine!r} it needs {needs}"
    if pin is not None and all(_is_unmanned(network, mode, pin) for mode in allowed):
        return f"its pinned start ({pin}) is when nobody is there to start it; move or drop the pin"
    if pin is not None:
        return f"its pinned start ({pin}) runs into a break; move or drop the pin"
    return (
        "it can never fit between two breaks of a machine that may run it;"
        " split it, lengthen a shift, or let operations pause over breaks"
        + " on a machine that is not unbroken"
        * network.shop.pause_over_breaks
    )


def _is_unmanned(network: Network, mode: Mode, time: float) -> bool:
    calendar = network.calendar
    is_open = calendar.working_time[mode.machine].is_open_at(calendar.ticks(time))
    return mode.machine in calendar.unattended and not is_open


def _why_no_batch(network: Network, number: int, modes: list[Mode]) -> str:
    calendar, operation = network.calendar, network.operations[number]
    largest = max((mode.machine for mode in modes), key=calendar.batch_capacity.__getitem__)
    if calendar.parts(operation.size) > calendar.batch_capacity[largest]:
        return (
            f"its size is {operation.size}, and the largest machine that may run it, {largest!r},"
            f" holds {network.machines[largest].batch_capacity}; split the order"
        )
    return (
        f"it takes longer than its longest time in a batch ({operation.max_duration}); correct one"
    )


def _error(network: Network, number: int, cause: str) -> InputError:
    job = network.jobs[number]
    step = number - network.jobs.index(job)
    return operation_place(job, network.shop.jobs.index(job), step).error(cause)
