"""A shop's rules in exact numbers. The engine shares none of this, so each tests the other."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from paretoshop.checking.calendars import Calendar, Entry, Ticks, Timeline
from paretoshop.checking.needs import Demand, Supply
from paretoshop.shop.model import Job, Machine, Need, Operation, Option, Resource, Setup, Shop
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.parts import BEGUN, detailed_options

_DECIMALS = 10**6
_SECONDS_A_DAY = 86_400
_NOISE = 1e-9
_NO_CHANGEOVER = Setup("", "", 0)


def same(stated: float, exact: Ticks | float) -> bool:
    """Whether a float stands for an exact number, give or take the noise of adding floats."""
    return abs(stated - float(exact)) <= max(_NOISE, 2 * math.ulp(stated))


@lru_cache(maxsize=65_536)
def fraction_of(number: float) -> Fraction:
    """What a float stands for: six decimals, whole seconds, a sum of those, or else itself."""
    number = float(number)
    written = Fraction(repr(number))
    for grid in (_DECIMALS, _SECONDS_A_DAY, math.lcm(_DECIMALS, _SECONDS_A_DAY)):
        if same(number, nearest := Fraction(round(written * grid), grid)):
            return nearest
    return written


@dataclass(slots=True, eq=False)
class Step:
    """An operation, with its times in ticks. `number` counts through the shop, job by job."""

    number: int
    job: Job
    operation: Operation
    family: str
    release: Ticks
    wait: Ticks
    setup: Ticks
    before: list["Step"]
    previous: "Step | None"  # in its job
    has_begun: bool


class ExactShop:
    """A shop's times, setups, calendars and capacities in whole numbers."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        options = [o for job in shop.jobs for s in job.operations for o in detailed_options(s)]
        self.scale, self.parts = _scale(_times(shop, options)), _scale(_amounts(shop, options))
        self._from_float = lru_cache(maxsize=262_144)(self._nearest_ticks)
        self.now = self.ticks(shop.now)
        self.machines = {machine.name: machine for machine in shop.machines}
        self.capacities = {resource.name: self._capacity(resource) for resource in shop.resources}
        self.supply = Supply(shop.resources, self.capacities, self.parts)
        self.demand = lru_cache(maxsize=65_536)(self._demand)
        self.calendars = {machine.name: self._calendar(machine) for machine in shop.machines}
        # An unattended run knows only downtime.
        self.run_calendars = self.calendars | {
            m.name: self._calendar(replace(m, shifts=None, holidays=(), needs=()))
            for m in shop.machines
            if m.unattended
        }
        self._widened = cache(self._widen)
        self.steps = self._steps()
        self._setups = {(s.machine, s.before, s.after): s for s in shop.setups}
        self.trips = {(origin, to): self.ticks(time) for origin, to, time in shop.transports}
        own_setups = [*(step.setup for step in self.steps.values()), *(o.setup for o in options)]
        self.has_setups = bool(shop.setups) or any(own_setups)

    def with_overtime(self, bought: Iterable[Purchase]) -> "ExactShop":
        """The same shop, with these windows in its calendars. Until then it has none in them."""
        windows = defaultdict(list)
        for machine, start, end, _ in bought:
            windows[machine].append((start, end, 1))
        exact = copy(self)
        exact.calendars, exact.run_calendars = (
            usual | {m: self._widened(usual[m], m, tuple(own)) for m, own in windows.items()}
            for usual in (self.calendars, self.run_calendars)
        )
        return exact

    def ticks(self, time: float) -> Ticks:
        return time * self.scale if type(time) is int else self._from_float(time)

    def all_ticks(self, times: Sequence[Any]) -> Iterable[Ticks]:
        return (
            times if self.scale == 1 and set(map(type, times)) == {int} else map(self.ticks, times)
        )

    def units(self, ticks: Ticks) -> float:
        time = Fraction(ticks, self.scale)
        return int(time) if time.denominator == 1 else float(time)

    def changeover(self, machine: str, before: str, after: str) -> Setup:
        """Between families. `before` is empty for a machine's first operation."""
        shared = self._setups.get(("", before, after), _NO_CHANGEOVER)
        return self._setups.get((machine, before, after), shared)

    def run_needs(self, machine: str) -> Sequence[Need]:
        """Those of its own that a machine has while it runs."""
        return () if self.machines[machine].unattended else self.machines[machine].needs

    def while_met(self, calendar: Calendar, needs: tuple[Need, ...]) -> Calendar:
        """Less the time in which an idle shop could not meet the needs."""
        return self.supply.while_met(calendar, self.demand(needs)) if needs else calendar

    def _demand(self, needs: Iterable[Need]) -> Demand:
        named, skills = Counter[str](), Counter[str]()
        for need in needs:
            if need.skill:
                skills[need.skill] += int(need.amount)
            else:
                named[need.resource] += int(fraction_of(need.amount) * self.parts)
        return Demand(tuple((+named).items()), tuple((+skills).items()))

    def _nearest_ticks(self, time: float) -> Ticks:
        whole = round(float(time) * self.scale)
        return whole if same(time, whole / self.scale) else fraction_of(time) * self.scale

    def _entries(self, windows: Iterable[tuple[float, float, float]], parts: int) -> list[Entry]:
        ticks = self.ticks
        return [(int(ticks(a)), int(ticks(b)), int(fraction_of(n) * parts)) for a, b, n in windows]

    def _capacity(self, resource: Resource) -> Timeline:
        return Timeline.of(
            int(fraction_of(resource.capacity) * self.parts),
            int(self.ticks(resource.period)),
            self._entries(resource.shifts, self.parts),
            self._entries(resource.overrides, self.parts),
        )

    def _calendar(self, machine: Machine) -> Calendar:
        period, shifts = 0, []
        if machine.shifts:
            period = int(self.ticks(machine.shifts.period))
            windows = self._entries(((*window, 1) for window in machine.shifts.windows), 1)
            shifts = [(start, min(end, start + period), 1) for start, end, _ in windows]
        extra = self._entries(((*window, 1) for window in machine.extra_shifts), 1)
        down = self._entries(((*window, 0) for window in (*machine.downtime, *machine.holidays)), 1)
        own = Timeline.of(0 if shifts else 1, period, shifts, [*extra, *down])
        return self.while_met(Calendar([(own, 1)]), tuple(machine.needs))

    def _widen(
        self, usual: Calendar, name: str, windows: Iterable[tuple[float, float, float]]
    ) -> Calendar:
        machine = self.machines[name]
        dated = self._entries([*windows, *((*window, 0) for window in machine.downtime)], 1)
        named = self.demand(tuple(machine.needs)).named
        tools = [(self.capacities[resource], amount) for resource, amount in named]
        return usual.with_overtime([(Timeline.of(0, 1, [], dated), 1), *tools])

    def _steps(self) -> dict[tuple[str, str], Step]:
        steps: dict[tuple[str, str], Step] = {}
        last: dict[str, Step] = {}
        for job in self.shop.jobs:
            release = self.ticks(job.release)
            for operation in job.operations:
                previous, pin = last.get(job.name), operation.pinned_start
                has_begun = pin is not None and (pin < self.shop.now or operation.pin_kind == BEGUN)
                ties = [previous] if previous else [], previous, has_begun
                times = release, self.ticks(operation.wait), self.ticks(operation.setup)
                step = Step(len(steps), job, operation, job.family_of(operation), *times, *ties)
                steps[job.name, operation.name] = last[job.name] = step
        for step in steps.values():
            for name, other in step.operation.after:
                step.before.append(steps[name, other] if other else last[name])
        return steps


def _scale(numbers: Iterable[float]) -> int:
    return math.lcm(*(fraction_of(number).denominator for number in set(numbers) if number % 1))


def _amounts(shop: Shop, options: Sequence[Option]) -> Iterator[float]:
    for resource in shop.resources:
        yield resource.capacity
        yield from (window.capacity for window in (*resource.shifts, *resource.overrides))
    users: list[Machine | Operation] = [step for job in shop.jobs for step in job.operations]
    for user in (*shop.machines, *users):
        if user.needs or user.setup_needs:
            yield from (need.amount for need in (*user.needs, *user.setup_needs))
    yield from (need.amount for option in options for need in option.needs)


def _times(shop: Shop, options: Sequence[Option]) -> Iterator[float]:
    yield shop.now
    yield from (time for option in options for time in (option.duration, option.setup))
    yield from (setup.duration for setup in shop.setups)
    yield from (transport.duration for transport in shop.transports)
    for machine in shop.machines:
        usual = machine.shifts.windows if machine.shifts else ()
        for window in (*machine.downtime, *machine.extra_shifts, *machine.holidays, *usual):
            yield from window
        for start, end, _ in (*machine.overtime, *machine.bought_overtime):
            yield from (start, end)
        yield machine.shifts.period if machine.shifts else 0
    for resource in shop.resources:
        yield resource.period
        for start, end, _ in (*resource.shifts, *resource.overrides):
            yield from (start, end)
    for job in shop.jobs:
        yield from (job.release, job.due or 0, job.deliver_from or 0)
        for operation in job.operations:
            yield from operation.options.values()
            yield from (operation.wait, operation.setup)
            yield from (operation.pinned_start or 0, operation.planned_start or 0)
