"""What a table says of a job as a whole: its dates, weight, family, part and quantity."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeVar

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.labels import Labels
from paretoshop.formats.tables.order_vocabulary import PART, PLAINLY_ORDERED
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.roles import find_columns, named_so
from paretoshop.formats.tables.run_times import pieces_in
from paretoshop.formats.tables.table import Row, Table, is_broken, text_of
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import JOB_FACTS, TIMES, names
from paretoshop.formats.wording import listed, quoted, suggestion
from paretoshop.shop.labels import names_of_part_and_quantity
from paretoshop.shop.limits import MAX_NAME_LENGTH
from paretoshop.shop.model import Job
from paretoshop.shop.ticks import plain

T = TypeVar("T")

FACTS = ("release", "due", "promised", "weight")
"""The roles that `with_facts` reads."""
_OF_OPERATIONS = {key for key, rank in TIMES["quantity"].items() if not rank[0]}
_ORDERED = {key: rank for key, rank in PLAINLY_ORDERED.items() if key not in _OF_OPERATIONS}
# With no routings to bear them out, "Source" and "Model" may be anything.
_PARTS = {key: rank for key, rank in PART.items() if not rank[0]} | names("", "matnr")


def one_value(
    values: Values, rows: Iterable[Row], role: str, owner: object, read: Callable[[Row, int], T]
) -> T | None:
    """The value that some of these rows give in a column, and none contradicts."""
    columns = values.columns
    if role not in columns:
        return None
    index = columns.roles[role]
    is_absent = is_nothing if index in values.units else lambda cell: cell in ("", "-")
    cells = {row.cells[index]: row for row in rows}
    found = {read(row, index): row for cell, row in cells.items() if not is_absent(cell)}
    if len(found) > 1:
        first, second = list(found.values())[:2]
        raise columns.error(
            second,
            role,
            f"{owner} has {quoted(columns.text(second, role))} here, but"
            f" {quoted(columns.text(first, role))} in {columns.table.counts} {first.number};"
            " keep one",
        )
    return next(iter(found), None)


def read_text(row: Row, index: int) -> str:
    return text_of(row.cells[index])


def with_facts(job: Job, rows: list[Row], values: Values) -> Job:
    """The job with the dates and the weight that its rows give."""
    owner = f"job {quoted(job.name)}"

    def read_release(row: Row, index: int) -> float:
        # A job that arrived before the start is simply there. A negative number is a mistake.
        release = values.moment(row, index)
        return (
            max(0, release)
            if release >= 0 or values.date_in(row, index)
            else values.duration(row, index)
        )

    read_end = partial(values.moment, end_of_day=True)
    release = due = promised = weight = None
    with Problems() as problems:
        with problems.noted():
            release = one_value(values, rows, "release", owner, read_release)
        with problems.noted():
            due = one_value(values, rows, "due", owner, read_end)
        with problems.noted():
            promised = one_value(values, rows, "promised", owner, read_end)
        weight = one_value(values, rows, "weight", owner, values.weight)
    if release is due is promised is weight is None:
        return job
    return replace(
        job,
        release=job.release if release is None else release,
        due=job.due if due is None else due,
        promised=job.promised if promised is None else promised,
        weight=job.weight if weight is None else weight,
    )


def with_goods(job: Job, part: str, quantity: Fraction | None) -> Job:
    """The job with what it makes, unless it says that already."""
    if not part and quantity is None:
        return job
    return replace(
        job,
        part=job.part or part[:MAX_NAME_LENGTH],
        quantity=job.quantity if quantity is None or job.quantity else plain(float(quantity)),
    )


class Goods:
    """The part and the quantity of a job, from the columns that its labels come from."""

    def __init__(self, labels: Labels, values: Values) -> None:
        """The cells of `values` show how the table writes its numbers."""
        columns, indexes = labels.columns, list(labels.names)
        by_name = {name: index for index, name in labels.names.items()}
        part, quantity = map(by_name.get, names_of_part_and_quantity(tuple(by_name)))
        self._part = next(iter(named_so(columns, _PARTS, indexes, exactly=True)), part)
        own = columns.roles.get("quantity")
        # That of an operation or of a lot is the job's only if nothing says what was ordered.
        ordered = named_so(columns, _ORDERED, indexes)
        is_ordered = own in ordered or (own in indexes and "quantity" in columns.chosen)
        found = (own if is_ordered else None, *ordered, own, quantity)
        self._quantity = next((index for index in found if index is not None), None)
        counts = [] if self._quantity is None else [self._quantity]
        self._values = Values(columns, values.draft, [*values.units, *counts])

    def part(self, rows: list[Row]) -> str:
        texts = () if self._part is None else (read_text(row, self._part) for row in rows)
        return next((text for text in texts if text not in ("", "-") and not is_broken(text)), "")

    def quantity(self, rows: list[Row]) -> Fraction | None:
        """A cell that is no number stays a label. Where times rest on it, they report it."""
        if self._quantity is not None:
            for row in rows:
                with suppress(InputError):
                    if (quantity := pieces_in(self._values, row, self._quantity)) is not None:
                        return quantity
        return None


def read_job_facts(table: Table, draft: Draft) -> None:
    """A sheet with a row for each job, beside the sheet of operations."""
    columns = find_columns(table, JOB_FACTS)
    values = Values.of_roles(columns, draft, *FACTS)
    rows: dict[str, list[Row]] = {job.name: [] for job in draft.jobs}
    shown = [columns.roles["promised"]] if "promised" in columns else []
    labels = Labels(columns, sorted([*columns.spare(), *shown]))
    goods = Goods(labels, values)
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                if (name := columns.name(row, "job")) not in rows:
                    message = f"job {quoted(name)} has no operations{suggestion(name, rows)}"
                    raise columns.error(row, "job", f"{message}; add them, or remove the row")
                rows[name].append(row)
        for index, job in enumerate(draft.jobs):
            with problems.noted():
                own = rows[job.name]
                merged = with_goods(_merged(job, own, values), goods.part(own), goods.quantity(own))
                draft.jobs[index] = replace(merged, labels={**job.labels, **labels.of(own)})
    if unlisted := [name for name in rows if not rows[name]]:
        draft.warn(f"{table.name}: there is no row for these jobs: {listed(unlisted)}")
    columns.report(draft, used=labels.names)
    labels.report(draft, doubt=True)


def _merged(job: Job, rows: list[Row], values: Values) -> Job:
    columns = values.columns
    family = one_value(values, rows, "family", f"job {quoted(job.name)}", columns.name)
    merged = replace(with_facts(job, rows, values), family=family or job.family)
    for fact in (*FACTS, "family"):
        if getattr(job, fact) not in (getattr(Job("", ()), fact), getattr(merged, fact)):
            message = f"the sheet of operations gives job {quoted(job.name)} another {fact}"
            raise columns.error(rows[0], fact, f"{message}; keep one")
    return merged
