"""The people: who they are, what they can do, and when they are at work."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property

from paretoshop.errors import InputError
from paretoshop.formats.building.attendance import Attendance, add_row, people_in, resource_of
from paretoshop.formats.building.centres import Centres
from paretoshop.formats.building.rosters import Roster
from paretoshop.formats.building.shifts import WorkingHours
from paretoshop.formats.building.skills import Entry, entries_in
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.shapes import day_columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names, loose
from paretoshop.formats.notation.weekly import Span, names_days
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import BOTH, OPERATOR, SETTER, WORKER_ROLES
from paretoshop.formats.wording import listed, quoted, suggestion
from paretoshop.formats.words import key_of
from paretoshop.shop.model import Resource
from paretoshop.shop.spans import merged

_SECOND = timedelta(seconds=1)


def skill_for(place: str, role: str) -> str:
    """To set up a machine or a work centre is another skill than to run it."""
    return f"{place} {SETTER}" if role == SETTER else place


@dataclass
class _Worker:
    """`title` is the role as the table has it, and `rows` are those in the tables of workers."""

    role: str = ""
    title: str = ""
    skills: list[tuple[str, str]] = field(default_factory=list)
    """Each with the role that its row gives, if any."""
    rows: list[tuple[Roster, Row]] = field(default_factory=list)
    is_active: bool = True


class Workers:
    """Makes a resource of each worker whom some work may need."""

    def __init__(self, workers: list[Columns], skills: list[Columns], centres: Centres) -> None:
        self.centres, self.draft = centres, centres.draft
        self.tables, self._lists = [*workers, *skills], workers
        self.sources = " or ".join(columns.table.name for columns in skills or workers)
        self.are_read = not self.tables
        self._workers: dict[str, _Worker] = {}
        self._spelled: dict[str, str] = {}
        self._skills: dict[str, str] = {}

    def calendars(self) -> list[str]:
        """All the texts that may name one."""
        return [
            text
            for columns in self._lists
            for index in (*columns.indexes("shifts"), *day_columns(columns, self.draft))
            for text in columns.distinct(index)
        ]

    @cached_property
    def places(self) -> Names:
        centres = (machine.work_centre for machine in self.draft.machines.values())
        return Names(filter(None, [*self.centres.members, *centres, *self.draft.machines]))

    def read(self, hours: WorkingHours) -> None:
        draft = self.draft
        self._spelled = {loose(name): name for name, r in draft.resources.items() if r.skills}
        with Problems() as problems:
            for columns in self.tables:
                roster = Roster(columns, draft, hours.named)
                for entry in entries_in(columns, draft, self.places):
                    with problems.noted():
                        self._add(roster, entry)
        named, idle = set(map(loose, draft.needed_at)), []
        with Problems() as problems:
            for name, worker in self._workers.items():
                calendars = (roster.columns.text(row, "shifts") for roster, row in worker.rows)
                draft.workers[name] = next(filter(None, calendars), "")
                skills = list(dict.fromkeys(self._skills_of(worker)))
                if not worker.is_active:
                    _leave_out(worker, "not active")
                elif skills or loose(name) in named or name in draft.resources:
                    with problems.noted():
                        draft.resources[name] = self._resource(name, worker, skills, hours)
                else:
                    _leave_out(worker, "the worker has no skill")
                    idle.append(name)
        if idle:
            draft.warn(f"{self.sources}: these have no skill, and get no work: {listed(idle)}")
        self.are_read = True

    def _add(self, roster: Roster, entry: Entry) -> None:
        columns, values, row = roster.columns, roster.values, entry.row
        if columns.kind == "skills" and self._lists and loose(entry.worker) not in self._spelled:
            hint = self._listed.hint(entry.worker)
            cause = (
                f"there is no worker {quoted(entry.worker)}{hint} in {self._lists[0].table.name}"
            )
            raise columns.error(row, entry.column, f"{cause}; add a row there, or correct the cell")
        name = self._spelled.setdefault(loose(entry.worker), entry.worker)
        worker = self._workers.setdefault(name, _Worker())
        role = "" if row is columns.header else values.word(row, "role", WORKER_ROLES)
        worker.skills += [(skill, role) for skill in entry.skills]
        if columns.kind == "people" and row is not columns.header:
            worker.rows.append((roster, row))
            worker.is_active &= values.tick(row, "active") is not False
        if role and (columns.kind == "people" or not entry.skills):
            worker.role = role if worker.role in ("", role) else BOTH
        if role and not worker.title:
            worker.title = columns.text(row, "role")

    @cached_property
    def _listed(self) -> Names:
        return Names(self._spelled.values())

    def _skills_of(self, worker: _Worker) -> Iterator[str]:
        """A role such as "Welder" is a skill too, where some work asks for it."""
        for text, own in worker.skills:
            role = own or worker.role or OPERATOR
            if place := self.places.find(text):
                roles = (OPERATOR, SETTER) if role == BOTH else (role,)
                yield from (skill_for(place, each) for each in roles)
            else:
                yield self._spelling(text)
        if loose(worker.title) in self._asked_for:
            yield self._spelling(worker.title)

    @cached_property
    def _asked_for(self) -> set[str]:
        return set(map(loose, [*self.draft.skills_needed_at, *self.draft.needed_at]))

    def _spelling(self, skill: str) -> str:
        place, _, last = skill.rpartition(" ")
        if last.lower() == SETTER and self.places.find(place):
            return skill_for(self.places.find(place), SETTER)
        return self._skills.setdefault(loose(skill), skill)

    def _resource(
        self, name: str, worker: _Worker, skills: list[str], hours: WorkingHours
    ) -> Resource:
        earlier = self.draft.resources.get(name, Resource(name))
        skills = list(dict.fromkeys([*earlier.skills, *skills]))
        if not worker.rows:
            return replace(earlier, skills=skills)
        attendance = _attendance(name, worker.rows, hours)
        return replace(resource_of(name, attendance, worker.rows[-1][0]), skills=skills)


def _leave_out(worker: _Worker, reason: str) -> None:
    for roster, row in worker.rows:
        roster.columns.unused[row.number] = reason


def _attendance(name: str, rows: list[tuple[Roster, Row]], hours: WorkingHours) -> Attendance:
    """Rows that overlap are the same people, and the rows of a date replace its usual hours."""
    timed = [(roster, row) for roster, row in rows if not roster.is_blank(row)]
    roster, row = rows[0]
    heads = max(_heads(each.values, own) for each, own in rows)
    if not timed:
        if any(roster.columns.distinct(i) for i in roster.columns.indexes("shifts", "days")):
            cause = f"{quoted(name)} has no calendar, and was taken to be there at all hours"
            roster.draft.warn(f"{roster.columns.place(row)}: {cause}", topic="no calendar")
        return Attendance(always=heads)
    given, dates = Attendance(), dict[date, list[Span]]()
    for roster, row in timed:
        _add_row(given, roster, row, hours)
    for roster, row in timed:
        dates |= hours.dates_of(roster.columns.text(row, "shifts"), [s for s, _ in given.weekly])
    own_days = {day for day, _, _ in given.dated}
    for day, spans in dates.items():
        given.dated += [(day, span, heads) for span in spans if day not in own_days]
    given.dated = list(dict.fromkeys(given.dated))
    given.weekly = list(dict.fromkeys(given.weekly))
    if heads == 1:
        seconds = ((a // _SECOND, b // _SECOND) for (a, b), people in given.weekly if people)
        given.weekly = [((a * _SECOND, b * _SECOND), 1) for a, b in merged(seconds)]
    if given.weekly:
        given.dated += [(day, None, 0) for day in sorted({*dates, *own_days})]
    return given


def _heads(values: Values, row: Row) -> float:
    heads = people_in(values, row, None)
    if heads % 1:
        raise values.columns.error(row, "people", "this is no whole number of people; round it")
    return heads


def _add_row(attendance: Attendance, roster: Roster, row: Row, hours: WorkingHours) -> None:
    try:
        add_row(attendance, roster, row)
    except InputError:
        text = roster.columns.text(row, "shifts")
        if not text or ":" in text or names_days(text) or key_of(text) in hours.named:
            raise
        raise roster.columns.error(
            row,
            "shifts",
            f"there is no calendar {quoted(text)}{suggestion(key_of(text), hours.named)}; write the"
            " hours, as in Mon-Fri 06:00-14:00, or give --shifts a calendar of that name",
        ) from None
