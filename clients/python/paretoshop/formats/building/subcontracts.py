"""Work that may be sent out: each row is one more option of a step, with its price."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from paretoshop.formats.building.machine_names import find_machine
from paretoshop.formats.building.option_costs import cost_in, still_to_make
from paretoshop.formats.building.orders import Orders
from paretoshop.formats.building.progress import step_in
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.notation.headings import WORKING_DAYS
from paretoshop.formats.notation.weekly import DAY, shifts_from
from paretoshop.formats.problems import Problems
from paretoshop.formats.reports import State
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Job, Machine, Operation, Option, Shifts, StandardTime
from paretoshop.shop.parts import DetailedOptions

_MONDAY_TO_FRIDAY = [(day * DAY, (day + 1) * DAY) for day in range(5)]
_IS_BEGUN = (State.RUNNING, State.PARTLY_DONE)


class _Quote(NamedTuple):
    values: Values
    row: Row
    vendor: str
    lead: float


class Subcontracts:
    """A vendor is an unlimited machine. For working days, it works Monday to Friday all day."""

    def __init__(self, tables: list[Columns], orders: Orders) -> None:
        self.tables, self.orders, self.draft = tables, orders, orders.draft
        self._quotes: list[_Quote] = []
        self._weeks: dict[str, Shifts] = {}
        """Of the vendors that count in working days."""
        self._by_step: dict[tuple[str, int], dict[str, _Quote]] = defaultdict(dict)

    def add_vendors(self) -> None:
        """Early, so that downtime and transport times can name them."""
        with Problems() as problems:
            for columns in self.tables:
                columns.check_needs()
                values = Values(columns, self.draft)
                for row in columns.body:
                    with problems.noted():
                        vendor = self._vendor(columns, row)
                        lead = self._lead(values, row, vendor)
                        cost_in(values, row, "price", Fraction(1))
                        self._quotes.append(_Quote(values, row, vendor, lead))

    def add_options(self) -> None:
        """Late, when it is known whom the work needs in the house, and whether it has begun."""
        if not self._quotes:
            return
        self._find_steps()
        draft = self.draft
        with Problems() as problems:
            for index, job in enumerate(draft.jobs):
                with problems.noted(), draft.about(job.name):
                    counts = enumerate(self.orders.pieces_in(job))
                    steps = [self._with_vendors(job, place, pieces) for place, pieces in counts]
                    draft.jobs[index] = replace(job, operations=steps)
        for name in dict.fromkeys(quote.vendor for quote in self._quotes):
            if self.draft.machines[name].shifts != self._weeks.get(name):
                cause = f"{quoted(name)} has shifts, and its lead times pass only in them"
                remedy = "Give them in its working hours, or leave out its shifts"
                self.draft.warn(f"{self.tables[0].table.name}: {cause}. {remedy}")

    def _vendor(self, columns: Columns, row: Row) -> str:
        draft = self.draft
        if not (text := columns.name(row, "supplier") if "supplier" in columns else "Outside"):
            raise columns.error(row, "supplier", "the row names no vendor; fill it in")
        name = find_machine(text, draft) or text
        if name not in draft.machines:
            draft.machines[name] = Machine(name, unlimited=True)
            draft.machine_places[name] = columns.place(row)
            counts_weekdays = columns.unit("lead_time").unit == WORKING_DAYS
            if counts_weekdays and draft.start and draft.unit and draft.pauses():
                week = self._weeks[name] = shifts_from(_MONDAY_TO_FRIDAY, draft.start, draft.unit)
                draft.machines[name] = replace(draft.machines[name], shifts=week)
        if not draft.machines[name].unlimited:
            cause = f"{quoted(name)} is a machine of the plant"
            raise columns.error(row, "supplier", f"{cause}; mark it as unlimited, or rename it")
        return name

    def _lead(self, values: Values, row: Row, vendor: str) -> float:
        columns = values.columns
        unit = columns.unit("lead_time").unit
        if unit and not self.draft.unit:
            message = "a lead time needs the unit of the other times; add --unit minutes or hours"
            raise columns.error(row, "lead_time", message)
        if vendor in self._weeks and unit != WORKING_DAYS:
            cause = f"{quoted(vendor)} has other lead times in working days"
            raise columns.error(row, "lead_time", f"{cause}; give all of them so")
        days = "days" if vendor in self._weeks else ""
        if unit == WORKING_DAYS and not days:
            message = "five working days were read as a week, and rounded up to whole days"
            self.draft.warn(f"{columns.place(row, 'lead_time')}: {message}", topic="vendor's days")
        return self.draft.duration(values.span(row, "lead_time", unit=days))

    def _find_steps(self) -> None:
        draft, unknown = self.draft, list[str]()
        jobs: dict[str, dict[str, list[Job]]] = {"job": {}, "part": {}}
        for job in draft.jobs:
            jobs["job"][job.name] = [job]
            jobs["part"].setdefault(job.part, []).append(job)
        routed = self.orders.routings.routes["part"]
        closed = {"job": list(draft.ledger.unbuilt), "part": list(routed)}
        names = {role: Names([*jobs[role], *closed[role]]) for role in jobs}
        with Problems() as problems:
            for quote in self._quotes:
                columns, row = quote.values.columns, quote.row
                role = "job" if columns.text(row, "job") or "part" not in columns else "part"
                with problems.noted():
                    if not (text := columns.name(row, role)):
                        raise columns.error(row, role, "the row names no part or order; fill it in")
                    if not (name := names[role].find(text)):
                        unknown.append(text)
                    if not (own := jobs[role].get(name or text, [])):
                        columns.unused[row.number] = "no open order has it"
                    for job in own:
                        self._add(quote, job)
        if unknown:
            cause = "there is no such order or routing, so these rows were not used"
            draft.warn(f"{self.tables[0].table.name}: {cause}: {listed(dict.fromkeys(unknown))}")

    def _add(self, quote: _Quote, job: Job) -> None:
        columns, row = quote.values.columns, quote.row
        roles = [role for role in ("step", "operation") if role in columns]
        place = step_in(job, columns, row, roles, self.draft)
        quotes, step = self._by_step[job.name, place], job.operations[place]
        if quote.vendor in quotes or quote.vendor in step.options:
            cause = f"{quoted(step.name)} of {quoted(job.name)} goes to this vendor already"
            raise columns.error(row, "supplier", f"{cause}; keep one row")
        quotes[quote.vendor] = quote

    def _with_vendors(self, job: Job, place: int, pieces: Fraction | None) -> Operation:
        draft, operation = self.draft, job.operations[place]
        quotes = list(self._by_step.get((job.name, place), {}).values())
        report = draft.reports.get((job.name, operation.name))
        if operation.progress or (report and report.state in _IS_BEGUN):
            # Work goes out whole or not at all.
            where = find_machine((report and report.machine) or operation.pinned_machine, draft)
            quotes = [quote for quote in quotes if quote.vendor == where]
        if not quotes:
            return operation
        draft.count_options(len(quotes))
        pieces = still_to_make(pieces, report)
        inside = [replace(o, needs=[*operation.needs, *o.needs]) for o in operation.all_options]
        outside = [
            Option(vendor, lead, cost=cost_in(values, row, "price", pieces))
            for values, row, vendor, lead in quotes
        ]
        times = list(operation.standard_times)
        times += [StandardTime(0, quote.lead, 0, quote.vendor) for quote in quotes if times]
        options = DetailedOptions([*inside, *outside])
        return replace(operation, options=options, needs=(), standard_times=times)
