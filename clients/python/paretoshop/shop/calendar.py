"""The one calendar: when each machine works, how much there is of each resource, and what fits."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, cast

from paretoshop.shop.capacity import capacity_of
from paretoshop.shop.parts import (
    Operation,
    Option,
    ShopData,
    detailed_options,
    has_begun,
)
from paretoshop.shop.phases import Phase, Phases
from paretoshop.shop.spans import FOREVER
from paretoshop.shop.ticks import (
    amount_scale,
    from_ticks,
    quantity_scale,
    scale_of,
    ticks_per_unit,
    to_ticks,
)
from paretoshop.shop.workforce import Workforce


class Mode(NamedTuple):
    """One way to run an operation, in ticks.

    `option` is its index among the operation's options. `setup` is the operation's own plus the
    option's, and 0 on an unlimited machine. `running` has the needs of the operation, the option
    and the machine, and `setting_up` their setup needs. `cost` is the option's, in money.
    """

    option: int
    machine: str
    duration: int
    setup: int
    running: Phase
    setting_up: Phase
    cost: float = 0

    @property
    def needs(self) -> Mapping[str, int]:
        """The named resources that it uses while it works."""
        return self.running.needs


# Twice as quick as calling `Mode`, which counts in a shop of 50,000 operations.
_as_mode = partial(tuple.__new__, Mode)


def obeys_pins(operation: Operation, mode: Mode) -> bool:
    is_on_machine = operation.pinned_machine in ("", mode.machine)
    return is_on_machine and operation.pinned_option in (None, mode.option)


class ShopCalendar:
    """A shop's time in ticks, `scale` to the unit, and its amounts in parts, `amount_scale` to one.

    A machine's `working_time` is its shifts, less its downtime, less the times when its needs
    could not be met. A mode's phases each have a time of their own. Sizes and materials are counted
    in parts too, `quantity_scale` to one.
    """

    def __init__(self, shop: ShopData, other_times: Iterable[float] = ()) -> None:
        self.scale = math.lcm(ticks_per_unit(shop), scale_of(other_times))
        self.amount_scale = amount_scale(shop)
        self.capacity = {
            resource.name: capacity_of(resource, self.scale, self.amount_scale)
            for resource in shop.resources
        }
        batching = [(m.name, m.batch_capacity) for m in shop.machines if m.batch_capacity]
        self.quantity_scale = quantity_scale(shop) if batching or shop.materials else 1
        self.batch_capacity = {name: self.parts(capacity) for name, capacity in batching}
        self._unbroken = {machine.name for machine in shop.machines if machine.unbroken}
        self._pauses, self._now = shop.pause_over_breaks, shop.now
        self._unlimited = {machine.name for machine in shop.machines if machine.unlimited}
        self.unattended = {machine.name for machine in shop.machines if machine.unattended}
        self.workforce = Workforce(shop.resources, self.capacity, self.amount_scale)
        self.phases = Phases(shop, self.capacity, self.workforce, self.scale, self.amount_scale)
        self.working_time = self.phases.working_time
        self._usual = {
            name: (self.phases.running(name), self.phases.setting_up(name))
            for name in self.working_time
        }
        self.machine_needs = {name: running.needs for name, (running, _) in self._usual.items()}
        self._any_work_fits = not batching and all(
            (time.always or self.pauses_on(name)) and self._usual[name][1].recurs
            for name, time in self.working_time.items()
        )

    def pauses_on(self, machine: str) -> bool:
        """Whether work on it may pause over a break."""
        return self._pauses and machine not in self._unbroken

    def parts(self, quantity: float) -> int:
        return to_ticks(quantity, self.quantity_scale)

    def ticks(self, time: float) -> int:
        return time * self.scale if type(time) is int else to_ticks(time, self.scale)

    def all_ticks(self, times: Sequence[float]) -> Sequence[int]:
        if self.scale == 1 and set(map(type, times)) == {int}:
            return cast(Sequence[int], times)
        return list(map(self.ticks, times))

    def units(self, ticks: int) -> float:
        return ticks if self.scale == 1 else from_ticks(ticks, self.scale)

    def modes(self, operation: Operation) -> list[Mode]:
        """A mode for each of the operation's options, in their order."""
        has_needs = operation.needs or operation.setup_needs
        if has_needs or detailed_options(operation) or operation.pinned_start is not None:
            return [self._mode(operation, *each) for each in enumerate(operation.all_options)]
        # The same, without the cost of making an `Option` of each.
        setup = self.ticks(operation.setup)
        modes = []
        for option, (machine, time) in enumerate(operation.options.items()):
            own_setup = 0 if machine in self._unlimited else setup
            modes.append(
                _as_mode((option, machine, self.ticks(time), own_setup, *self._usual[machine], 0))
            )
        return modes

    def usable_modes(self, operation: Operation) -> list[Mode]:
        """The modes that pins, breaks, sizes and capacities leave.

        With no pinned start, each can be begun again and again for ever in a shop that is
        otherwise empty. So a search forward in time for its start always ends.
        """
        is_free = operation.pinned_start is None and not operation.pinned_machine
        has_needs = operation.needs or operation.setup_needs or detailed_options(operation)
        if self._any_work_fits and is_free and not has_needs:
            return self.modes(operation)
        return [
            mode
            for mode in self.modes(operation)
            if (is_free or obeys_pins(operation, mode))
            and self.fits_batch(operation, mode)
            and self.finds_needs(operation, mode)
            and self.fits_breaks(operation, mode)
        ]

    def least_of(self, modes: Sequence[Mode]) -> Mode:
        """What an operation is sure to take, whichever of these modes on one machine it gets."""
        if len(modes) == 1:
            return modes[0]
        return modes[0]._replace(
            duration=min(mode.duration for mode in modes),
            setup=min(mode.setup for mode in modes),
            cost=min(mode.cost for mode in modes),
            running=self.phases.least_of(modes[0].machine, [mode.running for mode in modes]),
        )

    def is_sent_out(self, mode: Mode) -> bool:
        return bool(mode.cost) and mode.machine in self._unlimited

    def moves_whole(self, mode: Mode) -> bool:
        """Whether a job comes and goes in one piece: in a batch, or to a subcontractor."""
        return mode.machine in self.batch_capacity or self.is_sent_out(mode)

    def fits_batch(self, operation: Operation, mode: Mode) -> bool:
        """Whether it could be a batch by itself, on a machine that runs batches."""
        capacity, longest = self.batch_capacity.get(mode.machine), operation.max_duration
        if capacity is None or has_begun(operation, self._now):
            return True
        is_too_long = longest is not None and mode.duration > self.ticks(longest)
        return self.parts(operation.size) <= capacity and not is_too_long

    def finds_needs(self, operation: Operation, mode: Mode) -> bool:
        """Whether they are there again and again, or else for its pinned start."""
        if not mode.setting_up.recurs:
            return False
        if mode.running.recurs or not mode.duration:
            return True
        pin = operation.pinned_start
        return pin is not None and self.phases.is_met(mode.running, self.ticks(pin), mode.duration)

    def fits_breaks(self, operation: Operation, mode: Mode) -> bool:
        time, pin = mode.running.time, operation.pinned_start
        if pin is not None:
            start, is_fact = self.ticks(pin), has_begun(operation, self._now)
            return self.earliest_start(mode, start, has_begun=is_fact) == start
        setup = mode.setup * (mode.machine in self._unbroken)
        if mode.machine in self.unattended or (setup and mode.setting_up.time != time):
            times = time, mode.setting_up.time, self.working_time[mode.machine]
            return self.earliest_start(mode, max(t.cycle_start for t in times), setup) < FOREVER
        return setup + mode.duration <= time.longest or self.pauses_on(mode.machine)

    def earliest_start(
        self, mode: Mode, ready: int, setup: int = 0, *, has_begun: bool = False
    ) -> int:
        """The first from `ready` on that the calendars allow, or FOREVER if there is none.

        An unattended run is started in its machine's shifts, unless it `has_begun`. If a `setup` is
        given, it lies right before the start, within one stretch of its own working time.
        """
        time, pauses = mode.running.time, self.pauses_on(mode.machine)
        start = time.earliest_start(ready, mode.duration, pauses)
        is_attended = has_begun or not mode.duration or mode.machine not in self.unattended
        if is_attended and not setup:
            return start
        before = mode.setting_up.time if setup else self.working_time[mode.machine]
        last = max(ready, time.cycle_start, before.cycle_start) + setup
        last += 2 * math.lcm(time.period or 1, before.period or 1)
        while start <= last:
            if setup:
                ready = before.earliest_start(max(0, start - setup), setup, False) + setup
            else:
                ready = start if before.is_open_at(start) else before.earliest_start(start, 1, True)
            if ready == start:
                return start
            start = time.earliest_start(ready, mode.duration, pauses) if ready < FOREVER else ready
        return FOREVER

    def needs_in_a_batch(self, mode: Mode) -> Mapping[str, int]:
        """Less those of a machine that runs batches, which its members have only once."""
        if mode.machine not in self.batch_capacity:
            return mode.needs
        return Counter(mode.needs) - Counter(self.machine_needs[mode.machine])

    def skills_in_a_batch(self, mode: Mode) -> Mapping[str, int]:
        """The same for its needs by skill."""
        if mode.machine not in self.batch_capacity:
            return mode.running.skills
        return Counter(mode.running.skills) - Counter(self._usual[mode.machine][0].skills)

    def _mode(self, operation: Operation, index: int, option: Option) -> Mode:
        machine, setup = option.machine, self.ticks(operation.setup) + self.ticks(option.setup)
        running = self.phases.running(machine, (*operation.needs, *option.needs))
        setting_up = self.phases.setting_up(machine, tuple(operation.setup_needs))
        if has_begun(operation, self._now):
            # Its setup is past, whoever did it.
            setting_up = self.phases.without_needs(machine)
        own_setup = 0 if machine in self._unlimited else setup
        duration = self.ticks(option.duration)
        return Mode(index, machine, duration, own_setup, running, setting_up, option.cost)


def refine(shop: ShopData, time: float) -> None:
    """From now on, the shop's calendar has ticks that count this time exactly."""
    object.__setattr__(shop, "_known_calendar", ShopCalendar(shop, [time]))


def calendar_of(shop: ShopData) -> ShopCalendar:
    """It is made once for each shop, since that means a look at every number in it."""
    if not (calendar := getattr(shop, "_known_calendar", None)):
        object.__setattr__(shop, "_known_calendar", calendar := ShopCalendar(shop))
    return calendar
