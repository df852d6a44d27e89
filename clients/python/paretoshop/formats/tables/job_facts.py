"""What a table says of a job as a whole: its release, due date, weight and family."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.labels import Labels
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.roles import find_columns
from paretoshop.formats.tables.table import Row, Table, text_of
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import JOB_FACTS
from paretoshop.formats.wording import listed, quoted, suggestion
from paretoshop.shop.model import Job

T = TypeVar("T")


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
    """The job with the release, due date and weight that its rows give."""
    owner = f"job {quoted(job.name)}"

    def read_release(row: Row, index: int) -> float:
        # A job that arrived before the start is simply there. A negative number is a mistake.
        release = values.moment(row, index)
        return (
            max(0, release)
            if release >= 0 or values.date_in(row, index)
            else values.duration(row, index)
        )

    release = due = weight = None
    with Problems() as problems:
        with problems.noted():
            release = one_value(values, rows, "release", owner, read_release)
        with problems.noted():
            due = one_value(values, rows, "due", owner, partial(values.moment, end_of_day=True))
        weight = one_value(values, rows, "weight", owner, values.weight)
    if release is due is weight is None:
        return job
    return replace(
        job,
        release=job.release if release is None else release,
        due=job.due if due is None else due,
        weight=job.weight if weight is None else weight,
    )


def read_job_facts(table: Table, draft: Draft) -> None:
    """A sheet with a row for each job, beside the sheet of operations."""
    columns = find_columns(table, JOB_FACTS)
    values = Values.of_roles(columns, draft, "release", "due", "weight")
    rows: dict[str, list[Row]] = {job.name: [] for job in draft.jobs}
    labels = Labels(columns, columns.spare())
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                if (name := columns.name(row, "job")) not in rows:
                    message = f"job {quoted(name)} has no operations{suggestion(name, rows)}"
                    raise columns.error(row, "job", f"{message}; add them, or remove the row")
                rows[name].append(row)
        for index, job in enumerate(draft.jobs):
            with problems.noted():
                merged = _merged(job, rows[job.name], values)
                draft.jobs[index] = replace(
                    merged, labels={**job.labels, **labels.of(rows[job.name])}
                )
    if unlisted := [name for name in rows if not rows[name]]:
        draft.warn(f"{table.name}: there is no row for these jobs: {listed(unlisted)}")
    columns.report(draft, used=labels.names)
    labels.report(draft, doubt=True)


def _merged(job: Job, rows: list[Row], values: Values) -> Job:
    columns = values.columns
    family = one_value(values, rows, "family", f"job {quoted(job.name)}", columns.name)
    merged = replace(with_facts(job, rows, values), family=family or job.family)
    for fact in ("release", "due", "weight", "family"):
        if getattr(job, fact) not in (getattr(Job("", ()), fact), getattr(merged, fact)):
            message = f"the sheet of operations gives job {quoted(job.name)} another {fact}"
            raise columns.error(rows[0], fact, f"{message}; keep one")
    return merged
