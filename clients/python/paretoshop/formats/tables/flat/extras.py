"""What a table of operations says beyond times: links, waits, outside work, needs and progress."""

import re
from dataclasses import replace
from fractions import Fraction

from paretoshop.formats.draft import Draft
from paretoshop.formats.reports import Report, State
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.delays import DELAYS, Delays
from paretoshop.formats.tables.flat.evidence import is_mostly_numbers, spare_columns
from paretoshop.formats.tables.flat.routing_columns import is_outside
from paretoshop.formats.tables.flat.written_fields import FIELD_MARKS
from paretoshop.formats.tables.headings import keys
from paretoshop.formats.tables.job_facts import one_value
from paretoshop.formats.tables.links import LINKS, Links
from paretoshop.formats.tables.needs import NEEDS, drop_crewless_operators, needs_in
from paretoshop.formats.tables.order_vocabulary import CURRENT_STEPS
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.progress import PROGRESS, Reports, note_steps_done
from paretoshop.formats.tables.roles import LOOSE, candidates
from paretoshop.formats.tables.run_times import RunTimes, is_manual
from paretoshop.formats.tables.statuses import state_of, tick_of
from paretoshop.formats.tables.table import Row, Table, text_of
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import Vocabulary, names
from paretoshop.formats.wording import quoted
from paretoshop.shop.model import Job, Machine, Operation
from paretoshop.shop.ticks import exact, rounded_up

JOB_LABEL, OPERATION_LABEL = "job label: ", "operation label: "
"""A header that starts so is a label's, whatever follows."""

EXTRAS: Vocabulary = {
    **LINKS,
    **DELAYS,
    **NEEDS,
    "planned_machine": names("earlier_machine"),
    "planned_start": names("earlier_start"),
    **PROGRESS,
}
# No machine of a matrix has such a name, as it may have "Drying" or "Tool".
_PLAIN = keys(
    "after feeds feeds_order needs wait wait_time earlier_machine earlier_start qty_done"
    " quantity_done actual_start actual_end"
)
_CLAIMED_FIRST: Vocabulary = {
    role: {key: rank for key, rank in words.items() if key in _PLAIN}
    for role, words in EXTRAS.items()
}
_NO_TIME = re.compile(r"[-0.,:]*")
_OUTSIDE = "Outside"


def marked_labels(table: Table) -> list[str]:
    titles = map(text_of, table.rows[0].cells if table.rows else ())
    return [
        title for title in titles if title.startswith((JOB_LABEL, OPERATION_LABEL, *FIELD_MARKS))
    ]


def claim_plain_extras(columns: Columns) -> None:
    """Take the columns that must not pass for the machines of a matrix."""
    _claim(columns, _CLAIMED_FIRST, spare_columns(columns))


def claim_extras(columns: Columns, spare: list[int], draft: Draft) -> None:
    """Take those of the spare columns whose cells bear out their headers. The rest are labels."""
    roles = columns.roles
    vocabulary = dict(EXTRAS)
    if not draft.lists_crews:
        vocabulary |= {role: {} for role in ("crew", "operators", "tool")}
    _claim(columns, vocabulary, spare)
    for role in (roles.keys() & EXTRAS.keys()) - columns.chosen:
        index = roles[role]
        if (
            (role in DELAYS and not is_mostly_numbers(columns, index))
            or (role == "status" and not any(map(state_of, columns.distinct(index))))
            or (role in ("done", "remaining") and _counts_nothing(columns, index))
        ):
            del roles[role]
    has_ticks = roles.keys() >= {"machine", "outside"}
    ticked = [row for row in columns.body if has_ticks and tick_of(columns.text(row, "outside"))]
    for row in ticked:
        _name_supplier(columns, row)
    if "lead_time" in roles:
        _settle_lead_times(columns, draft, has_ticks=bool(ticked))
    drop_crewless_operators(columns, draft)
    draft.roles[columns.table.name] = roles


def _claim(columns: Columns, vocabulary: Vocabulary, spare: list[int]) -> None:
    titles = [columns.titles[index] for index in spare]
    for role, words in vocabulary.items():
        found = (
            [spare[at] for rank, at in candidates(titles, vocabulary, role) if rank[0] < LOOSE]
            if words
            else []
        )
        if free := [index for index in found if index not in columns.roles.values()]:
            columns.roles.setdefault(role, free[0])


def _counts_nothing(columns: Columns, index: int) -> bool:
    """Numbers under "Yield" or "Finished" are no progress where nothing says of how many."""
    texts = columns.distinct(index)
    is_tick = texts <= {"0", "1"}
    return (
        "quantity" not in columns
        and is_mostly_numbers(columns, index)
        and not is_tick
        and "%" not in "".join([columns.titles[index], *texts])
    )


def _settle_lead_times(columns: Columns, draft: Draft, *, has_ticks: bool) -> None:
    """A row with a lead time and no time of its own is outside work, and gets the time 0."""
    roles = columns.roles
    sent = [row for row in columns.body if _is_sent_out(columns, row)]
    if (
        not (has_ticks or ("machine" in roles and "duration" in roles and sent))
        and "lead_time" not in columns.chosen
    ):
        title = quoted(columns.titles[roles.pop("lead_time")])
        draft.warn(
            f"{columns.table.name}: {title} adds no time, as every operation has a time of its own."
            f" If it must pass after each, add --column wait={title}"
        )
        return
    for row in sent if "machine" in roles and "duration" in roles else ():
        columns.fill_in(row, "duration", "0")
        _name_supplier(columns, row)


def _name_supplier(columns: Columns, row: Row) -> None:
    name = columns.cell(row, "machine") or columns.cell(row, "supplier") or _OUTSIDE
    columns.fill_in(row, "machine", name)


def _is_sent_out(columns: Columns, row: Row) -> bool:
    lead, time = (columns.text(row, role) for role in ("lead_time", "duration"))
    has_lead = not (is_nothing(lead) or _NO_TIME.fullmatch(lead))
    has_other_time = columns.cell(row, "rate") or is_manual(columns, row)
    return has_lead and bool(_NO_TIME.fullmatch(time)) and not has_other_time


class Extras:
    """Adds to each operation what the columns of `EXTRAS` say."""

    def __init__(self, columns: Columns, draft: Draft, problems: Problems) -> None:
        self.columns, self.draft, self.problems = columns, draft, problems
        marked = [(index, columns.titles[index]) for index in sorted(columns.reserved)]
        self.labels = {
            mark: {i: title.removeprefix(mark) for i, title in marked if title.startswith(mark)}
            for mark in (JOB_LABEL, OPERATION_LABEL)
        }
        self.is_used = any(self.labels.values()) or not columns.roles.keys().isdisjoint(
            [*EXTRAS, *CURRENT_STEPS, "outside", "pinned_start"]
        )
        self.links, self.delays, self.reports = (
            Links(draft),
            Delays(columns, draft),
            Reports(columns, draft),
        )
        self.values = Values.of_roles(columns, draft, "operators", "needs", "planned_start")
        self.times = RunTimes(Values.of_roles(columns, draft, "quantity"))
        self.outside: set[tuple[str, str]] = set()

    def added(self, job: Job, rows: list[Row], steps: list[list[Row]]) -> Job:
        """The job with what its rows say. `steps` has the rows of each operation."""
        draft, columns = self.draft, self.columns
        if "step" in columns and (self.is_used or draft.lists_progress):
            numbers = zip(steps, job.operations, strict=True)
            draft.step_numbers[job.name] = {
                columns.text(own[0], "step"): o.name for own, o in numbers
            }
        if "quantity" in columns and (self.reports.has_any or draft.lists_progress):
            with self.problems.noted():
                draft.quantities[job.name] = next(
                    filter(None, map(self.times.quantity, rows)), None
                )
        if not self.is_used:
            return job
        operations = list(job.operations)
        for step, own in enumerate(steps):
            with self.problems.noted():
                operations[step] = self._operation(job.name, operations[step], own)
            for row in own:
                self.links.note(job.name, columns, row, step)
        stepped = {row.number for own in steps for row in own}
        for row in (row for row in rows if row.number not in stepped):
            self.links.note(job.name, columns, row)
        if not columns.roles.keys().isdisjoint(CURRENT_STEPS):
            with self.problems.noted():
                self._note_steps_done(job, rows, steps)
        return replace(
            job,
            operations=self._begun(job.name, operations),
            labels={**job.labels, **self._labels(JOB_LABEL, rows)},
        )

    def _note_steps_done(self, job: Job, rows: list[Row], steps: list[list[Row]]) -> None:
        columns = self.columns
        numbers = {
            columns.text(own[0], "step") or operation.name: operation.name
            for own, operation in zip(steps, job.operations, strict=True)
        }
        distinct = {tuple(columns.cell(row, role) for role in CURRENT_STEPS): row for row in rows}
        for row in distinct.values():
            note_steps_done(job.name, numbers, columns, row, self.draft, f"job {quoted(job.name)}")

    def _operation(self, job: str, operation: Operation, rows: list[Row]) -> Operation:
        columns, draft, values = self.columns, self.draft, self.values
        lead, wait = (max(map(read, rows)) for read in (self.delays.lead_time, self.delays.wait))
        is_marked = "machine" in columns and all(is_outside(columns, row) for row in rows)
        if is_marked or (lead and not any(operation.options.values())):
            timing = draft.timings[job, operation.name] = draft.timing_of(job, operation)
            for machine in operation.options:
                timing.add(machine, lead + (exact(operation.setup) or 0))
            operation = replace(timing.applied_to(operation), setup=0)
            self.outside.add((job, operation.name))
        elif lead:
            wait += lead
            self.delays.warn_of_lead_time_inside(rows[0])
        reports = (self.reports.of(row, self._quantity(job, row)) for row in rows)
        if report := next(filter(None, reports), None):
            draft.reports[job, operation.name] = report
        owner = f"operation {quoted(operation.name)} of job {quoted(job)}"
        needs = next(filter(None, (needs_in(values, row) for row in rows)), [])
        return replace(
            operation,
            wait=rounded_up(wait, draft.unit),
            needs=[*operation.needs, *needs],
            labels={**operation.labels, **self._labels(OPERATION_LABEL, rows)},
            planned_machine=one_value(values, rows, "planned_machine", owner, columns.name) or "",
            planned_start=one_value(values, rows, "planned_start", owner, values.moment),
        )

    def _quantity(self, job: str, row: Row) -> Fraction | None:
        return (
            self.times.quantity(row) or self.draft.quantities.get(job)
            if self.reports.has_any
            else None
        )

    def _labels(self, mark: str, rows: list[Row]) -> dict[str, str]:
        cells = (
            (name, row.cells[index]) for index, name in self.labels[mark].items() for row in rows
        )
        return {name: text_of(cell) for name, cell in cells if cell != ""}

    def _begun(self, job: str, operations: list[Operation]) -> list[Operation]:
        """An operation that is pinned to start before time zero has begun."""
        for step, operation in enumerate(operations):
            if (start := operation.pinned_start) is not None and start < 0:
                place = self.draft.places[len(self.draft.jobs), step]
                report = Report(place, State.RUNNING, started=start)
                known = self.draft.reports.setdefault((job, operation.name), report)
                if known.state in (None, State.OPEN, State.PARTLY_DONE, State.RUNNING):
                    self.draft.reports[job, operation.name] = known._replace(
                        state=State.RUNNING, started=start
                    )
        return operations

    def finish(self) -> None:
        """Once all jobs and machines are known."""
        if self.outside:
            self._send_out()
        self.links.join()

    def _send_out(self) -> None:
        """A machine with nothing but outside work is a subcontractor."""
        draft = self.draft
        steps = [(job.name, step) for job in draft.jobs for step in job.operations]
        inside = {
            name
            for job, step in steps
            if (job, step.name) not in self.outside
            for name in step.options
        }
        for index, job in enumerate(draft.jobs):
            operations = list(job.operations)
            for place, step in enumerate(operations):
                if (job.name, step.name) in self.outside:
                    timing = draft.timing_of(job.name, step)
                    timing.rename({name: f"{name} (outside)" for name in inside & {*step.options}})
                    operations[place] = timing.applied_to(step)
                    for name in timing.options:
                        machine = draft.machines.get(name) or Machine(name)
                        draft.machines[name] = replace(machine, unlimited=True, needs=())
            draft.jobs[index] = replace(job, operations=operations)
