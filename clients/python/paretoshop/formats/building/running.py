"""Pinning work that is running to its machine and to the present, with what is left of it."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import chain, filterfalse
from typing import NamedTuple, TypeVar

from paretoshop.errors import InputError
from paretoshop.formats.building.machine_names import find_machine
from paretoshop.formats.draft import Draft
from paretoshop.formats.problems import Problems
from paretoshop.formats.reports import Report, State
from paretoshop.formats.wording import listed, quoted, suggestion
from paretoshop.shop.absentees import away_at
from paretoshop.shop.bookings import Bookings, Cause, Slot
from paretoshop.shop.calendar import ShopCalendar, calendar_of, obeys_pins
from paretoshop.shop.history import UNPINNED, with_options
from paretoshop.shop.model import (
    CapacityWindow,
    Job,
    Machine,
    Operation,
    Option,
    Overtime,
    Shifts,
    Shop,
    Window,
)
from paretoshop.shop.network import Network
from paretoshop.shop.parts import BEGUN, DetailedOptions, ShopData, choices_on, detailed_options
from paretoshop.shop.rebasing import spans_later
from paretoshop.shop.ticks import rounded_up

_Span = TypeVar("_Span", Window, CapacityWindow, Overtime)


class Running(NamedTuple):
    """An operation by its place among the draft's jobs, and as it was before any of it was done."""

    job: int
    step: int
    report: Report
    whole: Operation


def goes_by_pieces(machine: Machine) -> bool:
    """A subcontractor or an oven takes as long for a few pieces as for many."""
    return not (machine.unlimited or machine.batch_capacity)


def end_past_pins(reports: list[list[Report]], draft: Draft) -> None:
    """An operation that is pinned so far back that its time has run out is done."""
    pinned = [
        Running(index, place, reports[index][place], step)
        for index, job in enumerate(draft.jobs)
        for place, step in enumerate(job.operations)
        if (step.pinned_start or 0) < 0 and reports[index][place].state is State.RUNNING
    ]
    floor = _Floor(pinned, draft) if pinned else None
    for job, step, report, whole in pinned:
        if floor and report.left is None and report.time_left is None:
            options = [
                min((o for o in whole.all_options if o.machine == name), key=lambda o: o.duration)
                for name in whole.options
                if whole.pinned_machine in ("", name)
            ]
            if options and all(floor.time_left(report, whole, each) <= 0 for each in options):
                reports[job][step] = report._replace(state=State.DONE)


def pin_running(running: list[Running], draft: Draft) -> None:
    floor = _Floor(running, draft)
    with Problems() as problems:
        # Those that name their machine go first, and leave the others what is free.
        ranked = sorted(enumerate(running), key=lambda n: (n[1].step, not n[1].report.machine))
        for number, each in ranked:
            with problems.noted(), draft.about(draft.jobs[each.job].name):
                floor.pin(number, each)
    floor.name_staff()


class _Floor:
    """The machines, crews and people of running work. Its clock starts at the earliest report."""

    def __init__(self, running: list[Running], draft: Draft) -> None:
        self.draft = draft
        starts = [each.report.started or 0 for each in running]
        self.back = max(0, -min(starts))
        steps = [draft.jobs[each.job].operations[each.step] for each in running]
        times = [*starts, *(option.duration for step in steps for option in step.all_options)]
        self.calendar = _calendar(draft, self.back, [time + self.back for time in times])
        steps = [replace(step, pinned_start=0, pin_kind=BEGUN, planned_staff=()) for step in steps]
        shop = ShopData([Job("running", steps)], [*draft.machines.values()], pause_over_breaks=True)
        self.bookings = Bookings(Network(shop, self.calendar))
        self._loads: dict[str, tuple[float | None, str]] = {}
        """The reported start and the family of what is in each oven."""
        self._numbers = {each[:2]: number for number, each in enumerate(running)}

    def pin(self, number: int, running: Running) -> None:
        draft, report = self.draft, running.report
        job = draft.jobs[running.job]
        step = job.operations[running.step]
        what = f"{report.place}: {quoted(step.name)} of {quoted(job.name)}"
        named = self._machine(running, step, what)
        load = report.started, job.family_of(step)
        alike = (m for m in step.options if self._loads.get(m) == load)
        machine = named or next(chain(alike, filterfalse(self._is_busy, step.options)), "")
        joins = machine in self._loads and self._loads[machine][0] == report.started
        step = self._rest(running, step, named, what)
        giver = job.operations[running.step - 1] if running.step else None
        if giver and not (giver.transfer_share and giver.pin_kind == BEGUN):
            obstacle = "an earlier operation of its order is not done"
        elif not machine or (self._is_busy(machine) and not joins):
            obstacle = f"other work is running on {quoted(machine) if machine else 'its machines'}"
        else:
            ready = max(draft.now, report.started or 0, (giver and giver.pinned_start) or 0)
            fed_until = self._end_of(running.job, running.step - 1) if giver else 0
            step, obstacle = self._started(number, step, machine, ready, fed_until, what)
            if draft.machines[machine].batch_capacity and not obstacle:
                self._loads.setdefault(machine, load)
                step = replace(step, pinned_machine=machine)
        if obstacle:
            draft.warn(f"{what} is running, but its rest is planned anew: {obstacle}")
        elif any(
            (not before and after == job.family_of(step)) for before, after, _ in draft.setups
        ):
            step = replace(step, family=_as_set_up(job.family_of(step), draft))
        operations = [*job.operations[: running.step], step, *job.operations[running.step + 1 :]]
        draft.jobs[running.job] = replace(
            job, operations=operations, release=min(job.release, draft.now)
        )
        if (running.whole.pinned_start or 0) < 0 and machine:
            draft.done_before_start += running.whole.options[machine] - step.options[machine]

    def name_staff(self) -> None:
        """People who fit together. Untold, the search would take the first who is free."""
        if not (roster := self.bookings.roster):
            return
        for (index, place), number in self._numbers.items():
            if number in self.bookings.slots:
                job = self.draft.jobs[index]
                steps, staff = list(job.operations), spans_later(roster.staff(number), -self.back)
                steps[place] = replace(steps[place], planned_staff=staff)
                self.draft.jobs[index] = replace(job, operations=steps)

    def _rest(self, running: Running, step: Operation, machine: str, what: str) -> Operation:
        """What is left of it with each option, now that it is set up."""

        def left(option: Option) -> Option:
            time = self._left(running, step, option, machine, what)
            return replace(option, duration=time, setup=0)

        option = step.pinned_option if machine == step.pinned_machine else None
        if option is None and choices_on(step, machine):
            self.draft.details.append(
                f"{what} is running with one of its options on {quoted(machine)}: a replan takes"
                " the planned one, and a first plan any, unless it has a pinned option"
            )
        pins = {**UNPINNED, "pinned_machine": machine, "pinned_option": option}
        return replace(with_options(step, left), setup=0, **pins)

    def _machine(self, running: Running, step: Operation, what: str) -> str:
        given, draft = running.report.machine or step.pinned_machine, self.draft
        if not given or (given in draft.groups and given not in step.options):
            return next(iter(step.options)) if len(step.options) == 1 else ""
        if (machine := find_machine(given, draft)) is None or machine not in step.options:
            raise InputError(
                f"{what} cannot run on {quoted(given)}{suggestion(given, step.options)}; correct"
                f" the cell or its routing. It can run on {listed(step.options)}"
            )
        return machine

    def _left(
        self, running: Running, step: Operation, option: Option, named: str, what: str
    ) -> float:
        """Pieces and times that are reported count before the time since the start."""
        report, machine, time = running.report, option.machine, option.duration
        is_counted = report.left is not None and goes_by_pieces(self.draft.machines[machine])
        if is_counted or report.time_left is not None:
            return time
        if report.started is None:
            self.draft.warn(
                f"{what} is running, and nothing says how far it is, so all its time is planned."
                " Give the quantity done, or its actual start",
                topic="running, but how far",
            )
            return time
        left = self.time_left(report, step, option)
        self.draft.workings.pop((self.draft.jobs[running.job].name, step.name), None)
        if left < 0 and named in ("", machine):
            self.draft.warn(
                f"{what} should be over by now, and is taken to end at once. If it will not, give"
                " the quantity done or the time left"
            )
        return rounded_up(max(left, Fraction(0)), self.draft.unit)

    def time_left(self, report: Report, step: Operation, option: Option) -> Fraction:
        """Its time, less what could be worked since the start. It may be negative."""
        calendar = self.calendar
        since, now = (
            calendar.ticks(at + self.back) for at in (report.started or 0, self.draft.now)
        )
        run = calendar.phases.running(option.machine, (*step.needs, *option.needs))
        worked = max(0, run.time.work_between(since, now))
        return Fraction(calendar.ticks(option.duration) - worked, calendar.scale)

    def _is_busy(self, machine: str) -> bool:
        return any(slot.mode.duration for slot in self.bookings.queues[machine])

    def _end_of(self, job: int, step: int) -> int:
        slot = self.bookings.slots.get(self._numbers.get((job, step), -1))
        return slot.end if slot else 0

    def _started(
        self, number: int, step: Operation, machine: str, ready: float, fed_until: int, what: str
    ) -> tuple[Operation, str]:
        """The operation pinned at the next time that it can work, or what prevents that."""
        calendar = self.calendar
        begun = replace(step, pinned_start=0, pin_kind=BEGUN)
        modes = (m for m in calendar.modes(begun) if m.machine == machine and obeys_pins(step, m))
        start = calendar.ticks(ready + self.back)
        slots = [self.bookings.slot_from(number, mode, start) for mode in modes]
        if not (free := [slot for slot in slots if not self._obstacle_to(slot)]):
            return step, self._obstacle_to(slots[0])
        if max(slot.end for slot in free) < fed_until:
            return step, "it would run out of pieces from the operation before it"
        least = self.calendar.least_of([slot.mode for slot in free])
        is_open = calendar.working_time[machine].left_at(start)
        if is_open and (away := away_at(calendar, machine, least.running, start)):
            self.draft.details.append(f"{what} is running, but pauses at first: {away}")
        start = max(slot.start for slot in free)
        self.bookings.book(self.bookings.slot_at(number, least, start))
        pin = calendar.units(start - calendar.ticks(self.back))
        return replace(step, pinned_start=pin, pin_kind=BEGUN), ""

    def _obstacle_to(self, slot: Slot) -> str:
        pauses = slot.end - slot.start > slot.mode.duration
        if pauses and self.draft.machines[slot.mode.machine].unbroken:
            return "it does not fit before a break, and its machine cannot pause"
        if pauses and not self.draft.pauses():
            return "it does not fit before a break (see --breaks)"
        if not (clash := self.bookings.shortage(slot, surely=False)):
            return ""
        is_skill = clash.cause is Cause.SKILL_SHORT
        short = "are too few people with the skill" if is_skill else "is too little of"
        return f"there {short} {quoted(clash.resource)} for all that is running"


def _calendar(draft: Draft, back: float, times: list[float]) -> ShopCalendar:
    """The draft's calendar, `back` later, with ticks fine enough for these times."""

    def later(windows: Iterable[_Span]) -> list[_Span]:
        return [span._replace(start=span.start + back, end=span.end + back) for span in windows]

    machines = [
        replace(
            machine,
            unbroken=False,
            downtime=later(machine.downtime),
            extra_shifts=later(machine.extra_shifts),
            holidays=later(machine.holidays),
            overtime=(),
            bought_overtime=later(machine.bought_overtime),
            shifts=machine.shifts and Shifts(machine.shifts.period, later(machine.shifts.windows)),
        )
        for machine in draft.machines.values()
    ]
    resources = [
        replace(resource, shifts=later(resource.shifts), overrides=later(resource.overrides))
        for resource in draft.resources.values()
    ]
    steps = {(step.needs, min(step.options)) for job in draft.jobs for step in job.operations}
    probes = [Operation({machine: 0}, needs=needs) for needs, machine in steps]
    probes += [Operation({machines[0].name: 0}, wait=time) for time in (*times, back, draft.now)]
    needs = {o.needs for job in draft.jobs for s in job.operations for o in detailed_options(s)}
    ways = [Option(machines[0].name, 0, needs=own) for own in ((), *needs)]
    probes.append(Operation(DetailedOptions(ways)))
    probes = [replace(probe, size=0) for probe in probes]
    try:
        shop = Shop([Job("running", probes)], machines, resources=resources, pause_over_breaks=True)
    except InputError as error:
        raise draft.placed(
            error if error.field.startswith("machines") else InputError(str(error))
        ) from None
    return calendar_of(shop)


def _as_set_up(family: str, draft: Draft) -> str:
    """A family that needs no setup to begin with, and that is left as this one is."""
    twin = f"{family} (running)"
    for (before, after, machine), duration in list(draft.setups.items()):
        if before == family:
            draft.setups[twin, after, machine] = duration
            if cost := draft.setup_costs.get((before, after, machine)):
                draft.setup_costs[twin, after, machine] = cost
    return twin
