"""The phases of modes, packed into the engine's arrays: their calendars, needs and seats."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from paretoshop.shop.calendar import Mode, ShopCalendar
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.phases import Phase
from paretoshop.shop.spans import Span
from paretoshop.shop.working_time import WorkingTime
from paretoshop_services.engine.data import RIDER


class Seating(NamedTuple):
    """What it takes to read a phase's posts. `seats` are skills. With any, it has `shifts`."""

    time: WorkingTime
    seats: tuple[str, ...]
    shifts: Capacity | None

    def shifts_between(self, start: int, end: int) -> Iterator[list[Span]]:
        """For each shift in which it works, its stretches of work."""
        for since, until, _ in self.shifts.between(max(start, 0), end) if self.shifts else ():
            if stretches := list(self.time.windows_between(since, until)):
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
    """

    def __init__(self, calendar: ShopCalendar) -> None:
        self._calendar = calendar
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
            own = machine if phase.time is self.calendars[machine] else self._number_of(phase.time)
            spans = *self.needs.span_of(phase.needs), *self._span_of(seats)
            self.rows.append((own, *spans, self._number_of(shifts) if shifts else 0))
            self.seatings.append(Seating(phase.time, seats, shifts))
        return own, first, role, bool(running.skills or setting_up.skills or setting_up.needs)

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
