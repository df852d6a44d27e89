"""The orders: each becomes a job, with the operations of its routing."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from paretoshop.formats.draft import Draft
from paretoshop.formats.plant.layout import warn_of_order_labels
from paretoshop.formats.plant.routings import Routings
from paretoshop.formats.reports import Report, State
from paretoshop.formats.tables.chosen import left_out
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.job_facts import FACTS, with_facts, with_goods
from paretoshop.formats.tables.labels import Labels
from paretoshop.formats.tables.links import Links
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.progress import Reports, note_steps_done
from paretoshop.formats.tables.run_times import RunTimes
from paretoshop.formats.tables.table import Row
from paretoshop.formats.tables.values import Values
from paretoshop.formats.wording import counted, listed, quoted
from paretoshop.shop.limits import MAX_OPERATIONS
from paretoshop.shop.model import Job

# These stay with the order as labels too, in the words of its table.
_SHOWN = ("part", "quantity", "promised", "routing", "version", "status")
_REPORTED = ("started", "remaining_time", "actual_machine", "is_started")


def _quantity(values: Values, row: Row) -> Fraction:
    if (quantity := RunTimes(values).quantity(row)) is None:
        raise values.columns.error(row, "quantity", "the order has no quantity; fill it in")
    return quantity


class Orders:
    """Reads tables of orders into the draft."""

    def __init__(self, routings: Routings, draft: Draft) -> None:
        self.routings, self.draft = routings, draft
        self.links = Links(draft)
        self._places: dict[str, str] = {}
        self._operations = 0

    def read(self, columns: Columns) -> None:
        draft = self.draft
        reports = Reports(columns, draft)
        # When a whole order began says nothing of where it is now.
        for role in _REPORTED:
            columns.roles.pop(role, None)
        values = Values.of_roles(columns, draft, *FACTS, "quantity")
        rows = columns.body
        names = self._names(columns, rows)
        shown = {columns.roles[role] for role in _SHOWN if role in columns}
        labels = Labels(columns, sorted(shown | set(columns.spare()) - left_out(columns, draft)))
        columns.report(draft, used=range(len(columns.titles)))
        noted = warn_of_order_labels(columns, draft)
        Labels(columns, [index for index in labels.names if index not in noted]).report(draft)
        closed = []
        with Problems() as problems:
            for name, row in zip(names, rows, strict=True):
                with problems.noted():
                    self._claim(name, columns, row)
                    if not self._add(name, values, row, reports, labels):
                        closed.append(name)
                        draft.closed.add(name)
                if self._operations > MAX_OPERATIONS:
                    message = f"the shop is over the limit of {MAX_OPERATIONS:,} operations"
                    raise columns.error(row, None, f"{message}; split it")
        if closed:
            draft.details.append(
                f"{columns.table.name}: left out {counted(len(closed), 'order')} with nothing left"
                f" to make: {listed(closed)}"
            )

    def join(self) -> None:
        self.links.join(unread=self._places)

    def _names(self, columns: Columns, rows: list[Row]) -> list[str]:
        """An order of several lines is a job for each, and so is a part that is listed twice."""
        names = [columns.text(row, "job" if "job" in columns else "part") for row in rows]
        if len(set(names)) == len(names):
            columns.roles.pop("line", None)
            return names
        if "line" in columns:
            return [
                name and f"{name}/{columns.text(row, 'line')}"
                for name, row in zip(names, rows, strict=True)
            ]
        uses, seen = Counter(names), Counter[str]()
        for index, (name, row) in enumerate(zip(names, rows, strict=True)):
            if name and uses[name] > 1 and "job" not in columns:
                seen[name] += 1
                names[index] = f"{name} ({seen[name]})"
            elif name and uses[name] > 1 and "part" in columns:
                names[index] = f"{name}/{columns.text(row, 'part')}"
                message = f"{columns.place(row, 'job')}: the order has several rows, so each is"
                self.draft.warn(f"{message} a job, such as {quoted(names[index])}", topic="lines")
        return names

    def _claim(self, name: str, columns: Columns, row: Row) -> None:
        role = "job" if "job" in columns else "part"
        if not columns.name(row, role):
            raise columns.error(row, role, "the row names no order; fill it in")
        if name in self._places:
            message = f"order {quoted(columns.text(row, role))} is also in {self._places[name]}"
            raise columns.error(row, role, f"{message}; keep one, or give each its own number")
        self._places[name] = columns.table.place(row)

    def _add(self, name: str, values: Values, row: Row, reports: Reports, labels: Labels) -> bool:
        """Whether there is anything to make."""
        columns, draft = values.columns, self.draft
        job, route, report = Job(name, ()), None, None
        quantity: Fraction | None = Fraction(1) if "quantity" in columns else None
        with Problems() as problems:
            with problems.noted():
                quantity = _quantity(values, row) if quantity else None
            with problems.noted():
                report = reports.of(row, quantity)
            if quantity == 0:
                draft.warn(
                    f"{columns.place(row, 'quantity')}: an order for nothing was left out",
                    topic="none",
                )
            if report and report.state is State.DONE:
                draft.finished_jobs.append(name)
            if quantity == 0 or (report and report.state in (State.DONE, State.CANCELLED)):
                return False
            with problems.noted():
                job = with_facts(job, [row], values)
            self.links.note(name, columns, row)
            route = self.routings.find(columns, row)
            ordered = quantity or route.quantity()
            operations = []
            for title, step in route.steps:
                with problems.noted():
                    operation = route.reader.operation(name, title, step.rows, quantity, ordered)
                    operations.append(operation)
            numbers = {step.label: title for title, step in route.steps}
            note_steps_done(
                name, numbers, columns, row, draft, f"the routing of {quoted(route.name)}"
            )
            # The pieces that are wholly finished need none of the operations that are left.
            if report and report.left not in (None, 1):
                for title in numbers.values():
                    draft.reports.setdefault((name, title), Report(report.place, None, report.left))
        draft.places[len(draft.jobs),] = columns.place(row)
        draft.quantities[name] = quantity
        draft.step_numbers[name] = numbers
        family, texts = columns.text(row, "family"), labels.of([row])
        job = replace(job, operations=operations, family=family, labels=texts)
        draft.jobs.append(with_goods(job, columns.text(row, "part"), ordered))
        self._operations += len(operations)
        return True
