"""The one calendar: when each machine works, how much there is of each resource, and what fits."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple, cast

from paretoshop.errors import InputError
from paretoshop.shop import limits
from paretoshop.shop.capacity import Demand, capacity_of, shortages
from paretoshop.shop.parts import (
    Machine,
    Need,
    Operation,
    Option,
    ShopData,
    detailed_options,
    has_begun,
)
from paretoshop.shop.spans import FOREVER, without
from paretoshop.shop.ticks import (
    amount_scale,
    from_ticks,
    quantity_scale,
    scale_of,
    ticks_per_unit,
    to_ticks,
)
from paretoshop.shop.working_time import WorkingTime, common_cycle, on_shift, while_met


class Mode(NamedTuple):
    """One way to run an operation, in ticks.

    `option` is its index among the operation's options. `setup` is the operation's own plus the
    option's, and 0 on an unlimited machine. `needs`, those of the operation, the option and the
    machine, are used while it works.
    """

    option: int
    machine: str
    duration: int
    setup: int
    needs: Mapping[str, int]


# Twice as quick as calling `Mode`, which counts in a shop of 50,000 operations.
_as_mode = partial(tuple.__new__, Mode)


def least_of(modes: Sequence[Mode]) -> Mode:
    """What an operation is sure to take, whichever of these modes on one machine it gets."""
    if len(modes) == 1:
        return modes[0]
    needs = {name: min(mode.needs.get(name, 0) for mode in modes) for name in modes[0].needs}
    return modes[0]._replace(
        duration=min(mode.duration for mode in modes),
        setup=min(mode.setup for mode in modes),
        needs={name: amount for name, amount in needs.items() if amount},
    )


def obeys_pins(operation: Operation, mode: Mode) -> bool:
    is_on_machine = operation.pinned_machine in ("", mode.machine)
    return is_on_machine and operation.pinned_option in (None, mode.option)


class ShopCalendar:
    """A shop's time in ticks, `scale` to the unit, and its amounts in parts, `amount_scale` to one.

    A machine's `working_time` is its shifts, less its downtime, less the times when the whole
    capacity of a resource is below what the machine needs. Sizes and materials are counted in parts
    too, `quantity_scale` to one.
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
        self.machine_needs = {m.name: self._added({}, m.needs) for m in shop.machines}
        # Once all dated windows are past, machines with the same shifts and needs are alike.
        kinds: dict[object, int] = {}
        self._kinds = {
            m.name: kinds.setdefault((m.shifts, m.needs), len(kinds)) for m in shop.machines
        }
        self._rooms: dict[tuple[int, bool, tuple[tuple[str, int], ...]], int] = {}
        self._written_out = 0
        self.working_time = {
            machine.name: self._working_time(machine, f"machines[{index}]")
            for index, machine in enumerate(shop.machines)
        }
        self._any_work_fits = not batching and all(
            time.always or self.pauses_on(name) for name, time in self.working_time.items()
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
        if options := detailed_options(operation):
            return [self._mode(operation, index, option) for index, option in enumerate(options)]
        # The same, without the cost of making an `Option` of each.
        setup = self.ticks(operation.setup)
        modes = []
        for option, (machine, time) in enumerate(operation.options.items()):
            needs = self.machine_needs[machine]
            if operation.needs:
                needs = self._added(needs, operation.needs)
            own_setup = 0 if machine in self._unlimited else setup
            modes.append(_as_mode((option, machine, self.ticks(time), own_setup, needs)))
        return modes

    def usable_modes(self, operation: Operation) -> list[Mode]:
        """The modes that pins, breaks, sizes and capacities leave.

        With no pinned start, each can be begun again and again for ever in a shop that is
        otherwise empty. So a search forward in time for its start always ends.
        """
        is_free = operation.pinned_start is None and not operation.pinned_machine
        options = detailed_options(operation)
        has_needs = bool(operation.needs or (options and any(each.needs for each in options)))
        if self._any_work_fits and is_free and not has_needs:
            return self.modes(operation)
        return [
            mode
            for mode in self.modes(operation)
            if (is_free or obeys_pins(operation, mode))
            and self.fits_batch(operation, mode)
            and self.fits_breaks(operation, mode)
            and (not has_needs or self._finds_needs(operation, mode))
        ]

    def fits_batch(self, operation: Operation, mode: Mode) -> bool:
        """Whether it could be a batch by itself, on a machine that runs batches."""
        capacity, longest = self.batch_capacity.get(mode.machine), operation.max_duration
        if capacity is None or has_begun(operation, self._now):
            return True
        is_too_long = longest is not None and mode.duration > self.ticks(longest)
        return self.parts(operation.size) <= capacity and not is_too_long

    def fits_breaks(self, operation: Operation, mode: Mode) -> bool:
        time, pin = self.working_time[mode.machine], operation.pinned_start
        room = time.longest if pin is None else time.left_at(self.ticks(pin))
        work = mode.duration + mode.setup * (pin is None and mode.machine in self._unbroken)
        return work <= room or bool(room and self.pauses_on(mode.machine))

    def needs_in_a_batch(self, mode: Mode) -> Mapping[str, int]:
        """Less those of a machine that runs batches, which its members have only once."""
        if mode.machine not in self.batch_capacity:
            return mode.needs
        return Counter(mode.needs) - Counter(self.machine_needs[mode.machine])

    def common_period(self, needs: Iterable[Need], machine: str) -> int:
        """The period in which the machine's breaks and the shortages of these needs all repeat."""
        demands = self._demands(self._added(self.machine_needs[machine], needs))
        return common_cycle(self.working_time[machine], demands)[1]

    def need_in_words(self, needs: Mapping[str, int], otherwise: str) -> str:
        """The first need that is above all capacity. If there is none, all and then `otherwise`."""

        def amount(parts: int) -> str:
            return f"{parts / self.amount_scale:g}"

        for name, parts in needs.items():
            if parts > (peak := (capacity := self.capacity[name]).usual_peak):
                dated = " once its overrides are past" if capacity.cycle_first else ""
                most = f"which has at most {amount(peak)}{dated}"
                return f"{amount(parts)} of {name!r}, {most}; raise that or lower the need"
        listed = " and ".join(f"{amount(parts)} of {name!r}" for name, parts in needs.items())
        return f"{listed}, {otherwise}"

    def _mode(self, operation: Operation, index: int, option: Option) -> Mode:
        machine = option.machine
        needs = self._added(self.machine_needs[machine], (*operation.needs, *option.needs))
        setup = self.ticks(operation.setup) + self.ticks(option.setup)
        own_setup = 0 if machine in self._unlimited else setup
        return Mode(index, machine, self.ticks(option.duration), own_setup, needs)

    def _working_time(self, machine: Machine, field: str) -> WorkingTime:
        time, needs = on_shift(machine, self.scale), self.machine_needs[machine.name]
        if not (demands := self._demands(needs)):
            return time
        self._count_windows(machine.name, time, demands, since=0)
        if manned := while_met(time, demands):
            return manned
        words = self.need_in_words(needs, "and never has that in its shifts; let their shifts meet")
        message = f"machine {machine.name!r}: it can never work, since it needs {words}"
        raise InputError(message, field=field)

    def _finds_needs(self, operation: Operation, mode: Mode) -> bool:
        machine, duration = mode.machine, mode.duration
        if operation.pinned_start is None:
            key = self._kinds[machine], self.pauses_on(machine), tuple(mode.needs.items())
            if key not in self._rooms:
                self._rooms[key] = self._room(machine, mode.needs)
            return duration <= self._rooms[key]
        time, start = self.working_time[machine], self.ticks(operation.pinned_start)
        demands = self._demands(mode.needs)
        # What fails later than this has failed a period before.
        settled, period = common_cycle(time, demands)
        self._count_windows(machine, time, demands, since=settled, add=False)
        end = min(time.end_of_work(start, duration), max(start, settled) + period)
        return not any(time.work_between(*span) for span in shortages(demands, start, end))

    def _room(self, machine: str, needs: Mapping[str, int]) -> int:
        """The most work with these needs that can always be done in one go."""
        time = self.working_time[machine]
        if not (demands := self._demands(needs)):
            return FOREVER
        settled, period = common_cycle(time, demands)
        self._count_windows(machine, time, demands, since=settled, add=False)
        horizon = settled + 2 * period
        short = [span for span in shortages(demands, settled, horizon) if time.work_between(*span)]
        if not short:
            return FOREVER
        if self.pauses_on(machine):
            gaps = (time.work_between(a[1], b[0]) for a, b in pairwise(short))
        else:
            gaps = (b - a for a, b in without(time.windows_between(settled, horizon), short))
        return max(gaps, default=0)

    def _count_windows(
        self, machine: str, time: WorkingTime, demands: list[Demand], since: int, add: bool = True
    ) -> None:
        """Refuse calendars whose periods meet too seldom for them to be written out together."""
        settled, period = common_cycle(time, demands)
        cycles = [(len(time.windows) - time.cycle_first, time.period)]
        cycles += [(len(c.steps) - c.cycle_first, c.period) for c, _ in demands]
        count = sum((settled + 2 * period - since) // each * size for size, each in cycles if each)
        if count + self._written_out * add > limits.MAX_WINDOWS:
            raise InputError(
                f"machine {machine!r}: its shifts and those of the resources needed on it make"
                f" over {limits.MAX_WINDOWS:,} working windows before they repeat; give them one"
                " period, and drop downtime and overrides that lie far ahead",
                field="resources",
            )
        self._written_out += count * add

    def _demands(self, needs: Mapping[str, int]) -> list[Demand]:
        """Those of the needs that are at some time above the capacity."""
        demands = ((self.capacity[name], amount) for name, amount in needs.items())
        return [(capacity, amount) for capacity, amount in demands if amount > capacity.least]

    def _added(self, held: Mapping[str, int], needs: Iterable[Need]) -> dict[str, int]:
        total = dict(held)
        for name, amount in needs:
            if amount:
                total[name] = total.get(name, 0) + to_ticks(amount, self.amount_scale)
        return total


def calendar_of(shop: ShopData) -> ShopCalendar:
    """It is made once for each shop, since that means a look at every number in it."""
    if not (calendar := getattr(shop, "_known_calendar", None)):
        object.__setattr__(shop, "_known_calendar", calendar := ShopCalendar(shop))
    return calendar
