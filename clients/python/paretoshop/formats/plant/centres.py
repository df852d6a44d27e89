"""Work centres: their machines, how fast each is, and whom it needs."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.names import Names, loose
from paretoshop.formats.plant.vocabulary import WORK_CENTRES
from paretoshop.formats.tables.chosen import columns_of
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import heading, key_of, keys
from paretoshop.formats.tables.lists import split_list
from paretoshop.formats.tables.needs import drop_crewless_operators, needs_in
from paretoshop.formats.tables.numbers import is_quantity
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.progress import amount_in, is_ticked
from paretoshop.formats.tables.rosters import Roster
from paretoshop.formats.tables.table import Cell, Row, Table, text_of
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.weekly import names_days, parse_week, shifts_from
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.limits import MAX_MACHINES
from paretoshop.shop.model import Machine

_OUTSIDE = keys(
    "unlimited infinite inf outside outsourced external subcontract subcontracted subcontractor"
    " subcontracting supplier vendor extern fremd fremdfertigung unbegrenzt sous_traitance illimité"
    " externo subcontratado ilimitado esterno 外协 外注"
)
_SEVERAL = keys("machines resources maschinen máquinas macchine")
_NUMBERS = ("count", "speed", "time_factor", "operators")
_VAGUE = keys("capacity kapazität capacité capacidad capacità")
_LIMITS = _VAGUE | keys(
    "hours hrs stunden heures horas utilisation utilization availability oee setup cleanup"
    " alternative"
)
_DESCRIPTIONS = keys("name description bezeichnung libellé désignation descripción descrizione")
# No machine is this many times as fast as the standard, so such a speed is a percentage.
_FASTEST = 10


class Centres:
    """Where the work of each centre can be done. A machine's name stands for that machine."""

    def __init__(self, tables: list[Table], draft: Draft, problems: Problems) -> None:
        """The problems of single rows are only noted, so that routings can be checked too."""
        self.draft = draft
        self.members: dict[str, list[str]] = {}
        self.speeds: dict[tuple[str, str], Fraction] = {}
        self.calendars: dict[str, str] = {}
        self._hours: list[tuple[Roster, Row, list[str]]] = []
        self._spelled: dict[str, str] = {}
        self.listed: dict[str, None] = {}
        self.sources = " or ".join(table.name for table in tables)
        for table in tables:
            if (columns := self._columns(table)) is None:
                continue
            values, centre = Values.of_roles(columns, draft, *_NUMBERS), ""
            scales = {role: _scale(values, role) for role in ("speed", "time_factor")}
            # A centre's name may stand only over the first of its machines.
            is_grouped = columns.body and columns.text(columns.body[0], "work_centre")
            for row in columns.body:
                with problems.noted():
                    centre = columns.name(row, "work_centre") or (centre if is_grouped else "")
                    self._add(values, row, "" if centre == "-" else centre, scales)
        self.is_sound = not problems
        draft.groups |= self.members
        self._names = Names([*self.members, *draft.machines, *self.listed])

    def find(self, name: str) -> dict[str, Fraction] | None:
        """The machines that a name stands for, with their speeds."""
        if not (known := self._names.find(name)):
            return None
        if known in self.members:
            return {
                name: self.speeds.get((known, name)) or self.speeds.get(("", name), Fraction(1))
                for name in self.members[known]
            }
        if known not in self.draft.machines:
            return {}
        centre = self.draft.machines[known].work_centre
        return {known: self.speeds.get((centre, known), Fraction(1))}

    def find_or_add(self, name: str) -> dict[str, Fraction] | None:
        """With no table of them, each work centre is one machine."""
        if self.sources:
            return self.find(name)
        name = self._spelled.setdefault(loose(name), name)
        self.draft.machines.setdefault(name, Machine(name, work_centre=name))
        return {name: Fraction(1)}

    def count_options(self) -> None:
        """Count the draft's options anew, as they will be when centres stand for their machines."""
        machines_of = cache(lambda name: self.find(name) or [name])
        self.draft.option_count = 0
        for job in self.draft.jobs:
            for operation in job.operations:
                self.draft.count_options(len(set().union(*map(machines_of, operation.options))))

    def unknown(self, name: str) -> str:
        return (
            f"there is no work centre or machine {quoted(name)}{self._names.hint(name)} in"
            f" {self.sources}; add it there, or correct the cell"
        )

    def _columns(self, table: Table) -> Columns | None:
        columns = columns_of(table, "work_centres", WORK_CENTRES, self.draft)
        roles = columns.roles
        if "machine" in roles and "work_centre" in roles:
            title = key_of(columns.titles[roles["machine"]])
            cells = [columns.cell(row, "machine") for row in columns.body]
            centres = {columns.text(row, "work_centre") for row in columns.body}
            if title in _SEVERAL and len(centres) == len(cells) and all(map(_is_count, cells)):
                roles["count"] = roles.pop("machine")
            elif title in ("name", "id", "code", "no") and len(centres) == len(cells):
                del roles["machine"]
        if "machine" not in roles and "work_centre" not in roles:
            if table.title and not self.draft.has_routings:
                self.draft.warn(f"{table.name}: ignored the sheet, as it has no machine column")
                return None
            remedy = "Name it with --column work_centre=NAME"
            raise columns.missing("column of work centres or machines", remedy)
        # A machine's capacity is more likely in hours or in pieces.
        has_machines = "machine" in roles and (
            "work_centre" in roles or not self.draft.has_routings
        )
        if has_machines and "count" in roles and key_of(columns.titles[roles["count"]]) in _VAGUE:
            del roles["count"]
        if not self.draft.has_routings and roles.keys() == {"work_centre"}:
            roles["machine"] = roles.pop("work_centre")
        drop_crewless_operators(columns, self.draft)
        unused = [index for index in columns.spare() if index not in columns.reserved]
        limits = [i for i in unused if not _LIMITS.isdisjoint(heading(columns.titles[i]).words)]
        if limits:
            self.draft.warn(
                f"{table.name}: the plan is not limited by"
                f" {listed([columns.titles[i] for i in limits])}."
                " Give working hours with --shifts, any loss as a speed, and the rest in the"
                " routings"
            )
        described = [
            index
            for index in unused
            if _DESCRIPTIONS.intersection(heading(columns.titles[index]).words)
        ]
        columns.report(self.draft, used={*columns.reserved, *limits, *described})
        return columns

    def _add(self, values: Values, row: Row, centre: str, scales: dict[str, int]) -> None:
        columns, draft = values.columns, self.draft
        if centre:
            self.members.setdefault(centre, [])
        count = columns.text(row, "count")
        words = {key_of(count) or count, key_of(columns.text(row, "type"))}
        unlimited = is_ticked(columns, row, "unlimited") or not words.isdisjoint({*_OUTSIDE, "∞"})
        names = self._machines(values, row, centre, unlimited)
        self.listed.update(dict.fromkeys(names))
        if is_ticked(columns, row, "blocked") or is_ticked(columns, row, "active") is False:
            draft.details.append(f"{columns.place(row)}: out of service: {listed(names)}")
            return
        speed = _factor(values, row, "speed", scales) / _factor(values, row, "time_factor", scales)
        needs = needs_in(values, row)
        for name in names:
            machine = Machine(name, unlimited=bool(unlimited), needs=needs, work_centre=centre)
            first = draft.machines.setdefault(name, machine)
            draft.machine_places.setdefault(name, columns.place(row))
            if (first.needs, first.unlimited) != (machine.needs, machine.unlimited) or (
                self.speeds.setdefault((centre, name), speed) != speed
            ):
                message = f"machine {quoted(name)} is listed twice, and differently; keep one row"
                raise columns.error(row, "machine", message)
            if centre and name not in self.members[centre]:
                self.members[centre].append(name)
        if not is_nothing(columns.cell(row, "shifts")):
            self._hours.append((Roster(columns, draft), row, names))

    def _machines(self, values: Values, row: Row, centre: str, unlimited: bool) -> list[str]:
        columns = values.columns
        text = columns.name(row, "machine")
        # Only beside a work centre is a comma sure to separate machines.
        names = [text] * bool(text)
        if centre and self.draft.options.get("lists") != "whole":
            names = split_list(text)
        if len(names) > 1 and key_of(columns.titles[columns.roles["machine"]]) not in _SEVERAL:
            message = f"{columns.place(row, 'machine')}: this was read as {listed(names)}"
            self.draft.warn(
                f"{message}. If it is one name, add --lists whole", topic="split machines"
            )
        if not text and centre in self.listed:
            message = f"{quoted(centre)} has several rows, and this one names no machine"
            remedy = "fill it in, or name the column with --column work_centres.machine=NAME"
            raise columns.error(row, "machine", f"{message}; {remedy}")
        names = names or [columns.text(row, "work_centre")] * bool(columns.text(row, "work_centre"))
        if unlimited or len(names) != 1 or is_nothing(columns.cell(row, "count")):
            return names
        count = amount_in(values, row, "count")
        if count.denominator > 1 or len(self.draft.machines) + count > MAX_MACHINES:
            message = f"{float(count):g} is not a number of machines; correct the cell"
            raise columns.error(
                row, "count", f"{message}, or leave the column out with --ignore-column"
            )
        if key_of(title := columns.titles[columns.roles["count"]]) in _VAGUE:
            self.draft.warn(
                f"{columns.table.name}: {quoted(title)} was read as the number of machines. If it"
                " is something else, leave it out with --ignore-column"
            )
        machines = names if count == 1 else [f"{names[0]}-{n + 1}" for n in range(int(count))]
        if not centre:
            self.members[names[0]] = machines
        return machines

    def add_shifts(self) -> None:
        """A column of shifts has their hours, or the name that a table of shifts has for them."""
        draft = self.draft
        for roster, row, names in self._hours:
            text = roster.columns.text(row, "shifts")
            if not names_days(text) or not any(map(str.isdecimal, text)):
                draft.groups.setdefault(text, []).extend(names)
                self.calendars |= dict.fromkeys(
                    names, f"{roster.columns.place(row, 'shifts')}: {quoted(text)}"
                )
                continue
            calendar = roster.calendar()
            try:
                shifts = shifts_from(parse_week(text), calendar.start, calendar.unit)
            except InputError as error:
                raise roster.columns.error(row, "shifts", str(error)) from None
            for name in names:
                draft.machines[name] = replace(draft.machines[name], shifts=shifts)
            draft.shifts_of_centres.update(names)

    def check_calendars(self) -> None:
        for name, what in self.calendars.items():
            if name not in self.draft.own_shifts and not self.draft.machines[name].unlimited:
                self.draft.warn(
                    f"{what} does not say at what hours {quoted(name)} works. Write them, as in"
                    " Mon-Fri 06:00-14:00, or give --shifts a row with that in its machine column",
                    topic="unknown calendar",
                )


def _is_count(cell: Cell) -> bool:
    text = text_of(cell)
    return not text or key_of(text) in _OUTSIDE or (text.isdecimal() and len(text) < 3)


def _scale(values: Values, role: str) -> int:
    """What stands for the standard speed: 100 in a column of percentages, and otherwise 1."""
    columns = values.columns
    rows = [row for row in columns.body if is_quantity(columns.cell(row, role))]
    return 100 if any(amount_in(values, row, role) > _FASTEST for row in rows) else 1


def _factor(values: Values, row: Row, role: str, scales: dict[str, int]) -> Fraction:
    columns = values.columns
    if is_nothing(columns.cell(row, role)):
        return Fraction(1)
    factor = amount_in(values, row, role)
    factor /= 100 if columns.text(row, role).endswith("%") else scales[role]
    if not Fraction(1, _FASTEST) <= factor <= _FASTEST:
        raise columns.error(
            row,
            role,
            f"{quoted(columns.text(row, role))} is not a speed against the routings' times; write"
            " 1.2 or 120%, or leave the column out with --ignore-column",
        )
    return factor
