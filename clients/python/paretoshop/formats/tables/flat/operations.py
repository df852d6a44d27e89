"""Jobs from a table of operations."""

from collections.abc import Iterable
from itertools import repeat
from typing import NamedTuple
from unicodedata import normalize

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import damage_in
from paretoshop.formats.tables.flat.durations import Durations, Owner, Work
from paretoshop.formats.tables.flat.extras import Extras
from paretoshop.formats.tables.flat.layout import find_layout
from paretoshop.formats.tables.flat.matrix import Slot
from paretoshop.formats.tables.flat.written_fields import WrittenFields
from paretoshop.formats.tables.job_facts import Goods, one_value, with_facts, with_goods
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.routing import Step, in_order, names_of, ordering_role
from paretoshop.formats.tables.table import Row, Table
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop import limits
from paretoshop.shop.model import Job, Machine, Need, Operation

_OPERATION_FACTS = {"operation_family", "pinned_machine", "pinned_start"}


class _JobRows(NamedTuple):
    rows: list[Row]
    steps: dict[str, Step]


class _Stage(NamedTuple):
    """An operation's name, and the cells that make it up."""

    name: str
    rows: list[Row]
    slots: list[Slot]


def read_operations(table: Table, draft: Draft) -> None:
    """If there are problems, the draft still gets all the jobs and machines that can be named."""
    with Problems() as problems:
        _OperationsTable(table, draft, problems).read()


class _OperationsTable:
    def __init__(self, table: Table, draft: Draft, problems: Problems) -> None:
        self.draft, self.problems = draft, problems
        self.layout = find_layout(table, draft)
        self.columns = self.layout.columns
        self.role = ordering_role(self.columns)
        self.durations = Durations(self.layout, draft, problems)
        self.values = self.durations.values
        self.jobs = self._rows_by_job()
        groups = [job.rows for job in self.jobs.values()]
        self.job_labels, self.step_labels = self.layout.labels.split(groups)
        self.goods = Goods(self.job_labels, self.values)
        self.written = WrittenFields(self.columns, draft)
        self.extras = Extras(self.columns, draft, problems)
        self._has_facts = not _OPERATION_FACTS.isdisjoint(self.columns.roles)

    def read(self) -> None:
        draft = self.draft
        for name, (rows, steps) in self.jobs.items():
            draft.places[len(draft.jobs),] = self.columns.place(rows[0])
            draft.jobs.append(self._job(name, rows, list(steps.values())))
        names = [slot.name for slot in self.layout.slots if slot.name]
        names += [name for job in draft.jobs for step in job.operations for name in step.options]
        if self.problems:
            names += [name for each in self.durations.machines_in.values() for name in each]
        for name in dict.fromkeys(names):
            # Whoever does one step by hand cannot tend a machine for another meanwhile.
            needs = [Need(name)] if name in draft.resources else []
            draft.machines.setdefault(name, Machine(name, needs=needs))
        with self.problems.noted():
            self.extras.finish()
        is_converted = any(self.extras.labels.values()) or "planned_start" in self.columns
        if is_converted and not self.written.has_any:
            self.written.migrate()
        self.layout.resources.report()
        self._warn_of_lookalikes("machines", draft.machines)
        self._warn_of_lookalikes("jobs", (job.name for job in draft.jobs))
        self._warn_of_lookalikes("families", (job.family for job in draft.jobs))
        if joined := [name for name in draft.machines if set(name) & set("/+&")]:
            draft.warn(
                f"{self.columns.table.name}: each of these was read as one machine:"
                f" {listed(joined)}. Separate alternatives with commas"
            )

    def _rows_by_job(self) -> dict[str, _JobRows]:
        columns, role = self.columns, self.role
        self._check_names()
        content = [index for slot in self.layout.slots for index in slot[:2] if index is not None]
        jobs: dict[str, _JobRows] = {}
        job = label = ""
        count = 0
        numbers = columns.texts(columns.roles[role]) if role else repeat("")
        for row, named, numbered in zip(
            columns.body, columns.texts(columns.roles["job"]), numbers, strict=False
        ):
            if not (job := named or job):
                self.problems.add(columns.error(row, "job", "the row names no job; fill it in"))
                continue
            rows, steps = jobs.get(job) or jobs.setdefault(job, _JobRows([], {}))
            rows.append(row)
            if not numbered and all(row.cells[index] == "" for index in content):
                label = ""
                continue
            if not role:
                numbered = self._next_label(row, label, steps)
            if not (label := numbered or (label if self._continues(row) else "")):
                message = "the row names no operation; fill it in"
                self.problems.add(columns.error(row, role, message))
            key = label or f"row {row.number}"
            if step := steps.get(key):
                step.rows.append(row)
            else:
                steps[key], count = Step(label, [row]), count + 1
                if count > limits.MAX_OPERATIONS:
                    message = f"the shop is over the limit of {limits.MAX_OPERATIONS:,} operations"
                    raise columns.error(row, None, f"{message}; split it")
        return jobs

    def _check_names(self) -> None:
        """With the names of jobs or steps destroyed, any other problem might be a false one."""
        columns = self.columns
        for role in ("job", "step", "operation"):
            texts = columns.distinct(columns.roles[role]) if role in columns else ()
            damaged = set(filter(damage_in, texts))
            for row in columns.body if damaged else ():
                if (text := columns.text(row, role)) in damaged:
                    self.problems.add(columns.error(row, role, damage_in(text)))
                    # Each of these stands for itself, and a rounded number for many rows.
                    damaged -= {text} if text[0].isdecimal() else set()
        self.problems.check()

    def _next_label(self, row: Row, last: str, steps: dict[str, Step]) -> str:
        """With no operation column each row is one, but for labour under its machine."""
        is_beside = last in steps and self.layout.resources.kind_of(row)
        return last if is_beside else f"O{len(steps) + 1}"

    def _continues(self, row: Row) -> bool:
        """Under merged cells, a row with no job or operation of its own is one more machine."""
        columns = self.columns
        is_merged = (row.number, columns.roles["job"]) in columns.table.merged
        return not self.layout.is_matrix and (is_merged or not columns.text(row, "job"))

    def _job(self, name: str, rows: list[Row], steps: list[Step]) -> Job:
        families = {""}
        if "family" in self.columns:
            for row in rows:
                with self.problems.noted():
                    families.add(self.columns.name(row, "family"))
        families -= {"", "-"}
        lot, ordered = self.durations.quantity(rows), self.goods.quantity(rows)
        operations: list[Operation] = []
        index, place = len(self.draft.jobs), self.columns.table.place
        stages = self._stages(name, rows, steps)
        is_bare = not (self._has_facts or self.step_labels.names or len(families) > 1)
        for stage in stages:
            self.draft.places[index, len(operations)] = place(stage.rows[0])
            if is_bare and (options := self.durations.known_options(stage.rows, stage.slots)):
                operations.append(Operation(options, stage.name))
                continue
            owner = Owner(name, stage.name)
            try:
                work = self.durations.work(stage.rows, stage.slots, owner, lot, ordered)
            except InputError as error:
                self.problems.add(error)
                work = Work({})
            self.draft.count_options(len(work.options))
            operations.append(self._operation(stage, work, owner, own_family=len(families) > 1))
        family = families.pop() if len(families) == 1 else ""
        job = Job(name, operations, family=family, labels=self.job_labels.of(rows))
        job = with_goods(job, self.goods.part(rows), ordered)
        job = self.extras.added(job, rows, [stage.rows for stage in stages])
        if self.written.has_any:
            with self.problems.noted():
                job = self.written.added(job, rows, [stage.rows for stage in stages])
        with self.problems.noted():
            return with_facts(job, rows, self.values)
        return job

    def _stages(self, job: str, rows: list[Row], steps: list[Step]) -> list[_Stage]:
        columns, slots = self.columns, self.layout.slots
        with self.problems.noted():
            if not steps:
                message = f"job {quoted(job)} has no operations; add them, or remove the row"
                raise columns.error(rows[0], None, message)
            if self.layout.is_staged:
                return self._stages_in_row(job, rows)
            if not all(step.label for step in steps):
                return [_Stage(step.label, step.rows, slots) for step in steps]
            if self.role and len(steps) > 1:
                steps = in_order(job, steps, columns, self.role, self.draft)
            names = zip(names_of(job, steps, columns, self.role), steps, strict=True)
            return [_Stage(name, step.rows, slots) for name, step in names]
        return [_Stage(step.label, step.rows, slots) for step in steps]

    def _stages_in_row(self, job: str, rows: list[Row]) -> list[_Stage]:
        if len(rows) > 1:
            message = f"job {quoted(job)} has two rows; keep one, or leave out --rows jobs"
            raise self.columns.error(rows[1], None, message)
        visited = [slot for slot in self.layout.slots if slot.is_used_in(rows[0])]
        if not visited:
            message = f"job {quoted(job)} has no operations; add them, or remove the row"
            raise self.columns.error(rows[0], None, message)
        return [_Stage(slot.name or f"O{n}", rows, [slot]) for n, slot in enumerate(visited, 1)]

    def _operation(self, stage: _Stage, work: Work, owner: Owner, *, own_family: bool) -> Operation:
        family = pin = start = None
        if self._has_facts or own_family:
            values, name, rows = self.values, self.columns.name, stage.rows
            with self.problems.noted():
                family = one_value(values, rows, "operation_family", owner, name)
                if own_family:
                    family = family or one_value(values, rows, "family", owner, name)
            with self.problems.noted():
                pin = one_value(values, rows, "pinned_machine", owner, name)
            with self.problems.noted():
                start = one_value(values, rows, "pinned_start", owner, values.moment)
        return Operation(
            work.options,
            stage.name,
            family=family or "",
            pinned_machine=pin or "",
            pinned_start=start,
            setup=work.setup,
            needs=work.needs,
            standard_times=work.standard_times,
            labels=self.step_labels.of(stage.rows) if self.step_labels.names else {},
        )

    def _warn_of_lookalikes(self, what: str, names: Iterable[str]) -> None:
        seen: dict[str, str] = {}
        for name in names:
            look = "".join(normalize("NFKC", name).casefold().split()).rstrip(".")
            if (other := seen.setdefault(look, name)) != name:
                self.draft.warn(
                    f"{self.columns.table.name}: {quoted(other)} and {quoted(name)} were read as"
                    f" two {what}; if they are one, spell them alike",
                    topic=f"alike {what}",
                )
