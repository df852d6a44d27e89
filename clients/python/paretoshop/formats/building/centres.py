"""Work centres: their machines, how fast each is, and whom it needs."""

from collections.abc import Iterable
from fractions import Fraction
from operator import attrgetter

from paretoshop.errors import InputError
from paretoshop.formats.building.needs import needs_in, setup_needs_in
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.norms import Time
from paretoshop.formats.notation.cell import is_nothing, text_of
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.problems import Problems
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of, known
from paretoshop.shop.limits import MAX_MACHINES
from paretoshop.shop.model import Machine

Speeds = dict[str, Fraction]
"""Machines, each with its speed."""

FASTEST = 10
"""No machine is this many times as fast as the standard."""

_WHAT_IT_IS = attrgetter("needs", "setup_needs", "unlimited")


class Centres:
    """Where the work of each centre can be done. A machine's name stands for that machine."""

    def __init__(self, tables: list[Columns], draft: Draft, problems: Problems) -> None:
        """The problems of single rows are only noted, so that routings can be checked too."""
        self.draft = draft
        self.members: dict[str, list[str]] = {}
        self.speeds: dict[tuple[str, str], Fraction] = {}
        self.listed: dict[str, tuple[Values, Row]] = {}
        """The row of each machine, in service or not."""
        self.rows: dict[str, list[tuple[Values, Row]]] = {}
        """Those of each machine in service, which may be in several centres."""
        self.calendars: list[tuple[Columns, Row, list[str]]] = []
        """The rows that say when their machines work."""
        self.sources = " or ".join(columns.table.name for columns in tables)
        self.is_complete = any(each.rules.get("unlisted_machines") != "add" for each in tables)
        self.faults: list[InputError] = []
        for columns in tables:
            columns.check_needs()
            values, centre = Values(columns, draft), ""
            # A centre's name may stand only over the first of its machines.
            is_grouped = columns.body and columns.text(columns.body[0], "work_centre")
            for row in columns.body:
                try:
                    centre = columns.name(row, "work_centre") or (centre if is_grouped else "")
                    self._add(values, row, "" if centre == "-" else centre)
                except InputError as error:
                    problems.add(error)
                    self.faults.append(error)
        draft.groups |= self.members
        self._names = Names([*self.members, *draft.machines, *self.listed])

    def find(self, name: str) -> Speeds | None:
        """The machines that a name stands for."""
        if not (found := self._names.find(name)):
            return None
        if found in self.members:
            return {
                machine: self.speeds.get((found, machine))
                or self.speeds.get(("", machine), Fraction(1))
                for machine in self.members[found]
            }
        if machine := self.draft.machines.get(found):
            return {found: self.speeds.get((machine.work_centre, found), Fraction(1))}
        return {}

    def unknown(self, name: str) -> str:
        return (
            f"there is no work centre or machine {quoted(name)}{self._names.hint(name)} in"
            f" {self.sources}; add it there, or correct the cell"
        )

    def own_times(self, machine: str) -> tuple[Time, Time]:
        """The setup and the teardown of each of a machine's operations that gives none."""
        if machine not in self.listed:
            return 0, 0
        values, row = self.listed[machine]
        return values.total(row, "setup"), values.total(row, "teardown")

    def alternatives_to(self, machines: Iterable[str]) -> Speeds:
        others: Speeds = {}
        for values, row in (self.listed[name] for name in machines if name in self.listed):
            for index in values.columns.indexes("alternative"):
                text = "" if is_nothing(row.cells[index]) else text_of(row.cells[index])
                for name in [text] if self.find(text) else split_list(text):
                    if (found := self.find(name)) is None:
                        raise values.columns.error(row, index, self.unknown(name))
                    others |= found
        return others

    def _add(self, values: Values, row: Row, centre: str) -> None:
        columns, draft = values.columns, self.draft
        if centre:
            self.members.setdefault(centre, [])
        count = columns.text(row, "count")
        words = {key_of(count) or count, key_of(columns.text(row, "type"))}
        unlimited = values.tick(row, "unlimited") or not words.isdisjoint(
            {*known("unlimited"), "∞"}
        )
        names = self._machines(values, row, centre, unlimited)
        self.listed |= {name: (values, row) for name in names if name not in self.listed}
        if values.tick(row, "blocked") or values.tick(row, "active") is False:
            draft.details.append(f"{columns.place(row)}: out of service: {listed(names)}")
            columns.unused[row.number] = "out of service"
            return
        speed = _factor(values, row, "speed") / _factor(values, row, "time_factor")
        needs, setup_needs = needs_in(values, row), setup_needs_in(values, row)
        for name in names:
            machine = Machine(
                name, unlimited=unlimited, needs=needs, setup_needs=setup_needs, work_centre=centre
            )
            first = draft.machines.setdefault(name, machine)
            self.rows.setdefault(name, []).append((values, row))
            draft.machine_places.setdefault(name, columns.place(row))
            is_alike = _WHAT_IT_IS(first) == _WHAT_IT_IS(machine)
            if not is_alike or self.speeds.setdefault((centre, name), speed) != speed:
                message = f"machine {quoted(name)} is listed twice, and differently; keep one row"
                raise columns.error(row, "machine", message)
            if centre and name not in self.members[centre]:
                self.members[centre].append(name)
        if values.has(row, "shifts"):
            self.calendars.append((columns, row, names))

    def _machines(self, values: Values, row: Row, centre: str, unlimited: bool) -> list[str]:
        columns = values.columns
        text = columns.name(row, "machine")
        if not text and centre in self.listed:
            message = f"{quoted(centre)} has several rows, and this one names no machine"
            remedy = "fill it in, or name the column with --column work_centres.machine=NAME"
            raise columns.error(row, "machine", f"{message}; {remedy}")
        # Only beside a work centre is a comma sure to separate machines.
        names = split_list(text) if centre and columns.rules.get("lists") != "whole" else [text]
        names = list(filter(None, names if text else [columns.text(row, "work_centre")]))
        if unlimited or len(names) != 1 or not values.has(row, "count"):
            return names
        count = values.amount(row, "count")
        if count.denominator > 1 or len(self.draft.machines) + count > MAX_MACHINES:
            message = f"{float(count):g} is not a number of machines; correct the cell"
            raise columns.error(
                row, "count", f"{message}, or add --ignore-column {columns.title('count')}"
            )
        machines = names if count == 1 else [f"{names[0]}-{n + 1}" for n in range(int(count))]
        if not centre:
            self.members[names[0]] = machines
        return machines


def _factor(values: Values, row: Row, role: str) -> Fraction:
    factor, columns = values.share(row, role), values.columns
    if factor is not None and not Fraction(1, FASTEST) <= factor <= FASTEST:
        raise columns.error(
            row,
            role,
            f"{quoted(columns.text(row, role))} is not a speed against the routings' times; write"
            f" 1.2 or 120%, or add --ignore-column {columns.title(role)}",
        )
    return factor or Fraction(1)
