"""What a row says of how far an operation, or a whole order, has come."""

from datetime import date
from fractions import Fraction

from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.notation.cell import is_zero
from paretoshop.formats.problems import Problems
from paretoshop.formats.reports import OVER, STATES, Report, State
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Job


def report_in(values: Values, row: Row, quantity: Fraction | None) -> Report | None:
    """From the columns of progress, of which a table may have any."""
    columns = values.columns
    started, ended = _moment(values, row, "started"), _moment(values, row, "ended")
    left, state = _share_left(values, row, quantity), _state(values, row)
    has_time = values.has(row, "remaining_time")
    time_left = values.duration(row, "remaining_time") if has_time else None
    if state in OVER:
        pass
    elif left == 0 or (ended is not None and left is None and state is not State.RUNNING):
        state = State.DONE
    elif started is not None and ended is None and state in (None, State.OPEN):
        state = State.RUNNING
    elif left is not None and left < 1 and state is not State.RUNNING:
        state = State.PARTLY_DONE
    if state is None and time_left is None:
        return None
    machine = columns.text(row, "actual_machine")
    return Report(columns.place(row), state, left, time_left, machine, started, ended)


def _moment(values: Values, row: Row, role: str) -> float | None:
    """Among dates, 0 is none. Nor has anything happened in the year 9999."""
    if not values.has_moment(row, role):
        return None
    if values.draft.start and values.columns.text(row, role) == "0":
        return None
    day = values.date_in(row, role)
    return None if day and day.year == date.max.year else values.moment(row, role)


def _state(values: Values, row: Row) -> State | None:
    for role, meaning in (("is_done", State.DONE), ("is_started", State.RUNNING)):
        if values.tick(row, role):
            return meaning
    if (state := STATES.get(values.word(row, "status", STATES))) is State.HELD:
        values.draft.warn(
            f"{values.columns.place(row, 'status')}: work that is"
            f" {quoted(values.columns.text(row, 'status'))} is planned like any other. To hold it"
            " back, give it a release date or remove it",
            topic="held",
        )
    return state


def _share_left(values: Values, row: Row, quantity: Fraction | None) -> Fraction | None:
    for role in ("done", "remaining"):
        count = values.pieces(row, role)
        if count is not None and quantity:
            share = min(count / quantity, Fraction(1))
            return share if role == "remaining" else 1 - share
        if count and quantity is None:
            message = "this count of pieces was not used, as the order has no quantity"
            values.draft.warn(f"{values.columns.place(row, role)}: {message}", topic="uncounted")
    if (done := values.share(row, "percent_done")) is not None and done > 1:
        raise values.columns.error(row, "percent_done", "this is over 100%; correct the cell")
    return None if done is None else 1 - done


def note_steps_done(job: Job, columns: Columns, row: Row, draft: Draft) -> None:
    """An order may say at which operation it is."""
    for role, included in (("last_step", 1), ("next_step", 0)):
        if not is_zero(columns.cell(row, role)):
            for step in job.operations[: step_in(job, columns, row, [role], draft) + included]:
                draft.reports.setdefault(
                    (job.name, step.name), Report(columns.place(row), State.DONE)
                )


def step_in(job: Job, columns: Columns, row: Row, roles: list[str], draft: Draft) -> int:
    for role in roles:
        if (step := draft.step_of(job, columns.text(row, role))) is not None:
            return step
    known = listed(draft.step_numbers(job) or [step.name for step in job.operations])
    message = f"{quoted(job.name)} has no operation {quoted(columns.text(row, roles[0]))}"
    raise columns.error(row, roles[0], f"{message}; it has {known}")


def read_progress(columns: Columns, draft: Draft) -> None:
    """A table with a row for each operation that has begun."""
    columns.check_needs()
    values = Values(columns, draft)
    roles = [role for role in ("step", "operation") if role in columns]
    jobs = {job.name: job for job in draft.jobs}
    names = Names([*jobs, *draft.ledger.unbuilt])
    found: dict[tuple[str, str], Report] = {}
    with Problems() as problems:
        for row, text in zip(columns.body, columns.jobs(), strict=True):
            with problems.noted(), draft.about(name := names.find(text) or text):
                if (job := jobs.get(name)) is None:
                    _pass_over(values, row, text, names)
                    continue
                key = name, job.operations[step_in(job, columns, row, roles, draft)].name
                ordered = None if job.quantity is None else Fraction(str(job.quantity))
                if report := report_in(values, row, draft.pieces.get(key, ordered)):
                    found[key] = _added(found[key], report, draft) if key in found else report
    draft.reports |= found


def _pass_over(values: Values, row: Row, text: str, names: Names) -> None:
    """An export of open orders lacks those that are finished."""
    columns, draft = values.columns, values.draft
    if not (names.find(text) or _is_over(values, row)):
        message = f"there is no order {quoted(text)}{names.hint(text)}"
        raise columns.error(row, "job", f"{message}; correct the cell, or remove the row")
    columns.unused[row.number] = "not among the open orders"
    message = (
        f"{columns.place(row, 'job')}: ignored, as {quoted(text)} is not among the open orders"
    )
    draft.warn(message, topic="progress of none")


def _added(earlier: Report, later: Report, draft: Draft) -> Report:
    """Several rows for one operation are bookings, each of some more pieces."""
    left = later.left if earlier.left is None else earlier.left
    if earlier.left is not None and later.left is not None:
        left = max(0 * earlier.left, earlier.left + later.left - 1)
        message = f"{later.place}: the operation has several rows, whose pieces were added up"
        draft.warn(message, topic="bookings")
    is_done = left == 0 or earlier.state is State.DONE
    return later._replace(left=left, state=State.DONE if is_done else later.state)


def _is_over(values: Values, row: Row) -> bool:
    return _state(values, row) in OVER or _moment(values, row, "ended") is not None
