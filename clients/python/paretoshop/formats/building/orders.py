"""The orders: each becomes a job, with the operations of its routing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from paretoshop.errors import InputError
from paretoshop.formats.building.links import Links
from paretoshop.formats.building.order_facts import OrderTable
from paretoshop.formats.building.progress import note_steps_done, report_in
from paretoshop.formats.building.routings import Route, Routings, grossed_up
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.ledger import Amounts
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.problems import OverLimitError, Problems, SeveralProblemsError, each_of
from paretoshop.formats.reports import OVER, Report, State
from paretoshop.formats.wording import counted, listed, quoted
from paretoshop.shop import limits
from paretoshop.shop.model import Job, Operation
from paretoshop.shop.ticks import plain

UNREAD = "it could not be read"

T = TypeVar("T")


class RoutedStep(NamedTuple):
    """An operation, by its `place` in its job, with the rows that it and its order came from."""

    job: Job
    place: int
    pieces: Fraction | None
    route: Route
    order: OrderTable
    order_rows: list[Row]

    @property
    def operation(self) -> Operation:
        return self.job.operations[self.place]

    @property
    def values(self) -> Values:
        return self.route.reader.values

    @property
    def rows(self) -> list[Row]:
        return self.route.steps[self.place].rows

    def value(self, role: str, read: Callable[[Row, str], T | None]) -> T | None:
        if role not in self.values.columns:
            return None
        owner = f"operation {quoted(self.operation.name)} of {quoted(self.route.name)}"
        return self.values.one_value(self.rows, role, owner, read)

    def value_of_order(self, role: str, read: Callable[[Row, str], T | None]) -> T | None:
        owner = f"job {quoted(self.job.name)}"
        return self.order.values.one_value(self.order_rows, role, owner, read)

    def error(self, message: str) -> InputError:
        return self.values.columns.error(self.rows[0], None, message)

    def warn(self, role: str, message: str) -> None:
        """Once for all the operations of which it is true."""
        place = self.values.columns.place(self.rows[0], role)
        self.values.draft.warn(f"{place}: {message}", topic=f"{role} {message[:40]}")


class Orders:
    """Adds jobs to the draft. Their `links` are joined once all are known."""

    def __init__(self, routings: Routings, draft: Draft) -> None:
        self.routings, self.draft, self.links = routings, draft, Links(draft)
        self.forks: dict[str, Route] = {}
        """The jobs whose operations say which others they follow."""
        self._operations = 0
        self._origins: dict[str, tuple[Fraction | None, Route, OrderTable, list[Row]]] = {}
        """For each job its good pieces, and where it came from."""

    def read(self, columns: Columns) -> None:
        """Each row is an order, but in a table of operations the rows of each routing are."""
        table, draft = OrderTable(columns, self.draft), self.draft
        orders = [(route.name, route.rows) for route in self.routings]
        if columns.kind == "orders":
            orders = [(name, [row]) for name, row in zip(table.names(), columns.body, strict=True)]
        draft.ledger.delimiter = columns.table.delimiter or ","
        with Problems() as problems:
            for name, rows in orders:
                with problems.noted():
                    self._add(name or columns.place(rows[0]), table, rows)
        closed = draft.ledger.unbuilt.keys() - draft.unread
        if names := [name for name, _ in orders if name in closed]:
            what = f"left out {counted(len(names), 'order')} with nothing left to make"
            draft.details.append(f"{columns.table.name}: {what}: {listed(names)}")

    def have(self, *roles: str) -> bool:
        """Whether their routings have a column for any of these."""
        return any(reader.columns.indexes(*roles) for reader in self.routings.readers)

    def pieces_in(self, job: Job) -> list[Fraction | None]:
        """What each of its operations works on, also in a shop that came whole."""
        ordered = None if job.quantity is None else Fraction(str(job.quantity))
        if job.name not in self._origins:
            return [ordered] * len(job.operations)
        good, route, *_ = self._origins[job.name]
        return [ordered if count is None else count for count in route.pieces(good)]

    def amend(self, fields_of: Callable[[RoutedStep], dict[str, Any]]) -> None:
        """Give each operation the fields that rest on its whole job, or on other tables."""
        draft = self.draft
        with Problems() as problems:
            for index, job in enumerate(draft.jobs):
                good, route, table, rows = self._origins[job.name]
                operations = list(job.operations)
                for place, pieces in enumerate(route.pieces(good)):
                    with problems.noted(), draft.about(job.name):
                        if fields := fields_of(RoutedStep(job, place, pieces, route, table, rows)):
                            operations[place] = replace(operations[place], **fields)
                draft.jobs[index] = replace(job, operations=operations)

    def _add(self, name: str, table: OrderTable, rows: list[Row]) -> None:
        draft, columns, reason = self.draft, table.columns, UNREAD
        try:
            with draft.about(name):
                self._check_is_new(name, columns, rows[0])
                draft.ledger.keys[name] = table.keys(rows[0])
                if draft.options.get("skip_bad_orders"):
                    draft.order_rows[name] = columns.unused, [row.number for row in rows]
                reason = self._build(name, table, rows)
        finally:
            if reason:
                columns.unused |= {row.number: reason for row in rows}
                is_first = draft.places[name] == columns.place(rows[0])
                entry = name if is_first else f"{name} in {columns.place(rows[0])}"
                draft.ledger.unbuilt[entry] = reason, self._size(table, rows)
        if self._operations > limits.MAX_OPERATIONS:
            message = f"the shop is over the limit of {limits.MAX_OPERATIONS:,} operations"
            raise OverLimitError(f"{columns.place(rows[0])}: {message}; split it")

    def _check_is_new(self, name: str, columns: Columns, row: Row) -> None:
        place = columns.place(row)
        if (first := self.draft.places.setdefault(name, place)) != place:
            cause = f"order {quoted(columns.text(row, 'job'))} is also in {first}"
            raise columns.error(row, "job", f"{cause}; keep one, or give each its own number")

    def _build(self, name: str, table: OrderTable, rows: list[Row]) -> str:
        """Returns the reason, if there is nothing to make."""
        draft, columns, values = self.draft, table.columns, table.values
        ordered, report, facts = values.quantity(rows, is_strict=False), None, {}
        with Problems() as problems:
            if columns.kind == "orders":
                with problems.noted():
                    table.check(rows[0])
                with problems.noted():
                    report = report_in(values, rows[0], ordered)
                if reason := self._why_closed(name, report, ordered):
                    return reason
            with problems.noted():
                facts = table.facts(name, rows)
            for row in rows if "feeds" in columns or "after" in columns else ():
                self.links.note(name, columns, row)
            route = self.routings.find(columns, rows[0], name)
            ordered = route.reader.quantity(route.rows) if ordered is None else ordered
            # A quantity that could not be read is reported once, and not by each operation.
            is_unread = problems and ordered is None
            good = Fraction(1) if is_unread else grossed_up(ordered, values, rows[0])
            operations = self._operations_of(name, route, good, ordered)
        quantity = None if ordered is None else plain(float(ordered))
        job = self._with_steps(Job(name, operations, quantity=quantity, **facts), route)
        for row in rows if "next_step" in columns or "last_step" in columns else ():
            note_steps_done(job, columns, row, draft)
        # The pieces that are wholly finished need none of the operations that are left.
        if report and report.left is not None and report.left != 1:
            draft.ledger.finished_pieces[name] = float((1 - report.left) * (ordered or 0))
            for each in operations:
                draft.reports.setdefault((name, each.name), Report(report.place, None, report.left))
        draft.jobs.append(job)
        self._origins[name] = good, route, table, rows
        self._operations += len(operations)
        return ""

    def _operations_of(
        self, name: str, route: Route, good: Fraction | None, ordered: Fraction | None
    ) -> list[Operation]:
        route.is_used, reader, operations = True, route.reader, []
        has_losses, problems = reader.has_losses or good != ordered, []
        for step, pieces in zip(route.steps, route.pieces(good), strict=True):
            try:
                operations.append(reader.operation(name, step, pieces, ordered))
            except OverLimitError:
                raise
            except InputError as error:
                problems += each_of(error)
            if has_losses and pieces:
                self.draft.pieces[name, step.name] = pieces
        if problems or route.faults:
            raise SeveralProblemsError(problems + route.faults)
        return operations

    def _why_closed(self, name: str, report: Report | None, quantity: Fraction | None) -> str:
        if report and report.state in OVER:
            self.draft.finished_jobs += [name] * (report.state is State.DONE)
            return str(report.state.value)
        if quantity == 0:
            message = f"{self.draft.places[name]}: an order for nothing was left out"
            self.draft.warn(message, topic="for nothing")
        return "for nothing" if quantity == 0 else ""

    def _with_steps(self, job: Job, route: Route) -> Job:
        """Notes what its steps say of their numbers and links, and adds the fields of `convert`."""
        columns, written = route.reader.columns, route.reader.written
        self.draft.routes[job.name] = route
        if "after" in columns:
            for place, rows in [*enumerate(step.rows for step in route.steps), (0, route.headings)]:
                for row in rows:
                    self.links.note(job.name, columns, row, place)
        if "successors" in columns or "predecessors" in columns:
            self.forks[job.name] = route
        if written.has_any:
            return written.added(job, route.rows, [step.rows for step in route.steps])
        return job

    def _size(self, table: OrderTable, rows: list[Row]) -> Amounts:
        """Of an order that is not planned, as far as it can be read."""
        quantity, times = table.values.quantity(rows, is_strict=False), []
        with suppress(InputError):
            route = self.routings.find(table.columns, rows[0], table.columns.text(rows[0], "job"))
            times = list(map(route.reader.usual_time, route.steps, route.pieces(quantity)))
        return Amounts(1, len(times), float(quantity or 0), sum(times))
