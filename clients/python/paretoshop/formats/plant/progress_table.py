"""A table of progress, with a row for each operation that has begun."""

from paretoshop.formats.draft import Draft
from paretoshop.formats.names import Names
from paretoshop.formats.plant.vocabulary import REPORTS
from paretoshop.formats.reports import Report, State
from paretoshop.formats.tables.chosen import columns_of, left_out
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.progress import Reports
from paretoshop.formats.tables.table import Table
from paretoshop.formats.wording import listed, quoted

_FORM = "Progress needs the columns order, operation, and a status or a quantity done"


def read_progress(table: Table, draft: Draft) -> None:
    columns = columns_of(table, "progress", REPORTS, draft)
    reports = Reports(columns, draft)
    roles = [role for role in ("step", "operation") if role in columns]
    for what, is_there in (
        ("order", "job" in columns),
        ("operation", roles),
        ("status", columns.roles.keys() - {"job", "step", "operation", "actual_machine"}),
    ):
        if not is_there:
            raise columns.missing(f"{what} column", _FORM)
    columns.report(draft, used=left_out(columns, draft))
    jobs = {job.name: job for job in draft.jobs}
    names, text = Names([*jobs, *draft.closed]), ""
    found: dict[tuple[str, str], Report] = {}
    with Problems() as problems:
        for row in columns.body:
            with problems.noted():
                text = columns.text(row, "job") or text
                name = names.find(text)
                report = reports.of(row, draft.quantities.get(name))
                if name not in jobs:
                    # An export of open orders lacks those that are finished.
                    if name or (report and report.state in (State.DONE, State.CANCELLED)):
                        message = f"{columns.place(row, 'job')}: ignored, as {quoted(text)} is not"
                        draft.warn(f"{message} among the open orders", topic="progress of none")
                        continue
                    message = f"there is no order {quoted(text)}{names.hint(text)}"
                    raise columns.error(
                        row, "job", f"{message}; correct the cell, or remove the row"
                    )
                job = jobs[name]
                steps = (draft.step_of(job, columns.text(row, role)) for role in roles)
                if (step := next((step for step in steps if step is not None), None)) is None:
                    known = listed(draft.step_numbers.get(name) or [o.name for o in job.operations])
                    message = (
                        f"{quoted(name)} has no operation {quoted(columns.text(row, roles[0]))}"
                    )
                    raise columns.error(row, roles[0], f"{message}; it has {known}")
                if report:
                    key = name, job.operations[step].name
                    found[key] = _added(found[key], report, draft) if key in found else report
    draft.reports |= found


def _added(earlier: Report, later: Report, draft: Draft) -> Report:
    """Several rows for one operation are bookings, each of some more pieces."""
    left = later.left if earlier.left is None else earlier.left
    if earlier.left is not None and later.left is not None:
        left = max(0 * earlier.left, earlier.left + later.left - 1)
        message = f"{later.place}: the operation has several rows, whose pieces were added up"
        draft.warn(message, topic="bookings")
    is_done = left == 0 or earlier.state is State.DONE
    return later._replace(left=left, state=State.DONE if is_done else later.state)
