"""The phases of modes, packed into the engine's arrays: their calendars, needs and seats."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from paretoshop.shop.calendar import Mode, ShopCalendar
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.phases import Phase
from paretoshop.shop.spans import Span
from paretoshop.shop.working_time import WorkingTime
from paretoshop_services.engine.data import RIDER

# Each is a start, an end, and the number of the offer that adds this working time.
Gains = tuple[tuple[int, int, int], ...]


class Seating(NamedTuple):
    """What it takes to read a phase's times and posts. `seats` are skills. With any, it has
    `shifts`, and takes them in the time that is `staffed`. Overtime adds its `gains` to its `time`.
    """

    time: WorkingTime
    seats: tuple[str, ...]
    shifts: Capacity | None
    staffed: WorkingTime
    gains: Gains

    def time_with(self, bought: Container[int]) -> WorkingTime:
        return self.time.with_spans([(a, b) for a, b, offer in self.gains if offer in bought])

    def shifts_between(self, start: int, end: int) -> Iterator[list[Span]]:
        """For each shift in which it works, its stretches of work."""
        for since, until, _ in self.shifts.between(max(start, 0), end) if self.shifts else ():
            if stretches := list(self.staffed.windows_between(since, until)):
                yield stretches


class Needs:
    """Each distinct list of needs once."""

    def __init__(self, calendar: ShopCalendar) -> None:
        self.rows: list[tuple[int, int]] = []
        machines = len(calendar.working_time)
        self.numbers = {name: number for number, name in enumerate(calendar.capacity, machines)}
        self._spans: dict[tuple[tuple[str, int], ...], Span] = {(): (0, 0)}

    def span_of(self, needs: Mapping[str, int]) -> Span:
        if (key := tuple(needs.items())) not in self._spans:
            self._spans[key] = len(self.rows), len(self.rows) + len(key)
            self.rows += [(amount, self.numbers[name]) for name, amount in key]
        return self._spans[key]


class PhaseTable:
    """Numbers phases, skills and calendars as the modes come.

    `calendars` are those of the machines, of the resources, and then those that only phases have.
    Those that overtime adds to are in `extensible`, each with its machine and its gains.
    """

    def __init__(self, calendar: ShopCalendar, offers: Sequence[Purchase]) -> None:
        self._calendar = calendar
        self._offers: dict[str, list[tuple[int, Purchase]]] = defaultdict(list)
        for number, offer in enumerate(offers):
            self._offers[offer.machine].append((number, offer))
        self.extensible: dict[int, tuple[int, Gains]] = {}
        self._extensible_numbers: dict[tuple[int, int, Gains], int] = {}
        for machine, (name, time) in enumerate(calendar.working_time.items()):
            if gains := self._gains(name, calendar.phases.without_needs(name)):
                self.extensible[machine] = machine, gains
                self._extensible_numbers[machine, id(time), gains] = machine
        self.calendars: list[WorkingTime | Capacity] = [
            *calendar.working_time.values(),
            *calendar.capacity.values(),
        ]
        self.rows: list[tuple[int, ...]] = []
        self.seatings: list[Seating] = []
        self.needs = Needs(calendar)
        self.seats: list[int] = []
        self.skills: dict[str, int] = {}
        self._calendar_numbers: dict[int, int] = {}
        self._seat_spans: dict[tuple[str, ...], Span] = {(): (0, 0)}
        self._known: dict[tuple[int, Phase, Phase, int], tuple[int, int, int, bool]] = {}

    def fields_of(self, mode: Mode, machine: int, role: int) -> tuple[int, int, int, bool]:
        """The last four of the engine's mode: its calendar, phases, role and `has_crew`."""
        if not (fields := self._known.get(key := (machine, mode.running, mode.setting_up, role))):
            fields = self._known[key] = self._add(mode, machine, role)
        return fields

    def _add(self, mode: Mode, machine: int, role: int) -> tuple[int, int, int, bool]:
        setting_up, running, calendar = mode.setting_up, mode.running, self._calendar
        if role == RIDER:
            # The batch's leader has what is needed once.
            setting_up = replace(setting_up, needs={}, skills={})
            running = replace(
                running,
                needs=calendar.needs_in_a_batch(mode),
                skills=calendar.skills_in_a_batch(mode),
            )
        first = len(self.rows)
        for phase in (setting_up, running):
            seats = tuple(
                skill for skill in sorted(phase.skills) for _ in range(phase.skills[skill])
            )
            shifts = calendar.workforce.presence(phase.skills, phase.needs) if seats else None
            gains = self._gains(mode.machine, phase)
            own = staffed = self._calendar_of(machine, phase.time, gains)
            if seats and (gains or phase.staffed is not phase.time):
                staffed = self._number_of(phase.staffed)
            spans = *self.needs.span_of(phase.needs), *self._span_of(seats)
            self.rows.append((own, *spans, self._number_of(shifts) if shifts else 0, staffed))
            self.seatings.append(Seating(phase.time, seats, shifts, phase.staffed, gains))
        return own, first, role, bool(running.skills or setting_up.skills or setting_up.needs)

    def _gains(self, machine: str, phase: Phase) -> Gains:
        return tuple(
            (*span, number)
            for number, offer in self._offers.get(machine, ())
            for span in self._calendar.phases.gained(machine, phase, offer.start, offer.end)
        )

    def _calendar_of(self, machine: int, time: WorkingTime, gains: Gains) -> int:
        if not gains:
            is_own = time is self.calendars[machine] and machine not in self.extensible
            return machine if is_own else self._number_of(time)
        number = self._extensible_numbers.setdefault(
            (machine, id(time), gains), len(self.calendars)
        )
        if number == len(self.calendars):
            self.calendars.append(time)
            self.extensible[number] = machine, gains
        return number

    def _number_of(self, calendar: WorkingTime | Capacity) -> int:
        if id(calendar) not in self._calendar_numbers:
            self._calendar_numbers[id(calendar)] = len(self.calendars)
            self.calendars.append(calendar)
        return self._calendar_numbers[id(calendar)]

    def _span_of(self, seats: tuple[str, ...]) -> Span:
        if seats not in self._seat_spans:
            self._seat_spans[seats] = len(self.seats), len(self.seats) + len(seats)
            self.seats += (self.skills.setdefault(skill, len(self.skills)) for skill in seats)
        return self._seat_spans[seats]
