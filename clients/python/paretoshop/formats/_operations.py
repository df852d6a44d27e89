"""Jobs from a table of operations."""

from collections.abc import Iterable, Iterator
from functools import cache

from paretoshop import _limits as limits
from paretoshop.formats._draft import Draft
from paretoshop.formats._job_facts import one_value, read_text, with_facts
from paretoshop.formats._layout import find_layout
from paretoshop.formats._lists import durations_in, split_list
from paretoshop.formats._routing import Step, in_order, names_of, ordering_role
from paretoshop.formats._table import Row, Table, text_of
from paretoshop.formats._values import Values, is_nothing
from paretoshop.formats._vocabulary import key_of, keys, without_unit
from paretoshop.formats._wording import listed, quoted
from paretoshop.formats._xlsx import UNCALCULATED
from paretoshop.model import Job, Machine, Operation

_TOTALS = keys("total totals sum grand_total subtotal summe gesamt 合计")
_BROKEN_CELLS = ("#N/A", "#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", UNCALCULATED)
_QUANTITIES = ("duration", "release", "due", "weight", "pinned_start")


def read_operations(table: Table, draft: Draft) -> None:
    _OperationsTable(table, draft).read()


class _OperationsTable:
    def __init__(self, table: Table, draft: Draft) -> None:
        self.draft = draft
        self.columns, matrix = find_layout(table, draft)
        columns = self.columns
        self.role = ordering_role(columns)
        quantities = [columns.roles[role] for role in _QUANTITIES if role in columns]
        self.values = Values(columns, draft, [*quantities, *matrix])
        self.matrix: dict[int, str] = {}
        for index in matrix:
            self.matrix[index], self.values.units[index] = without_unit(columns.titles[index])
        self.values.adopt_unit(matrix or [columns.roles["duration"]])
        cells = {columns.text(row, "machine") for row in columns.body}
        self.machines_in = cache(lambda text: split_list(text, cells))

    def read(self) -> None:
        draft = self.draft
        for name, (rows, steps) in self._rows_by_job().items():
            draft.places[len(draft.jobs),] = self.columns.place(rows[0])
            draft.jobs.append(self._job(name, rows, list(steps.values())))
        used = (name for job in draft.jobs for step in job.operations for name in step.options)
        for name in dict.fromkeys([*self.matrix.values(), *used]):
            draft.machines.setdefault(name, Machine(name))
        self._warn_of_lookalikes("machines", draft.machines)
        self._warn_of_lookalikes("jobs", (job.name for job in draft.jobs))
        self._warn_of_lookalikes("families", (job.family for job in draft.jobs))
        if joined := [name for name in draft.machines if set(name) & set("/+&")]:
            draft.warn(
                f"{self.columns.table.name}: each of these was read as one machine:"
                f" {listed(joined)}. Separate alternatives with commas"
            )

    def _rows_by_job(self) -> dict[str, tuple[list[Row], dict[str, Step]]]:
        columns = self.columns
        content = [*self.matrix] or [columns.roles["machine"], columns.roles["duration"]]
        jobs: dict[str, tuple[list[Row], dict[str, Step]]] = {}
        job = label = ""
        count = 0
        for row in columns.body:
            named, numbered = columns.text(row, "job"), columns.text(row, self.role)
            if (not numbered or row is columns.body[-1]) and self._is_total(row):
                self.draft.warn(f"{columns.place(row)}: ignored a row of totals", topic="totals")
                continue
            for role in ("job", self.role, "machine"):
                if (text := columns.text(row, role)).startswith(_BROKEN_CELLS):
                    raise columns.error(
                        row, role, f"{quoted(text)} is not a name; mend its formula"
                    )
            if not (job := named or job):
                raise columns.error(row, "job", "the row names no job; fill it in")
            rows, steps = jobs.setdefault(job, ([], {}))
            rows.append(row)
            if not numbered and all(row.cells[index] == "" for index in content):
                label = ""
                continue
            if not self.role:
                numbered = f"O{len(steps) + 1}"
            # Under merged cells, a row with neither job nor operation is one more machine.
            if not (label := numbered or ("" if named or self.matrix else label)):
                raise columns.error(row, self.role, "the row names no operation; fill it in")
            if label not in steps:
                steps[label], count = Step(label), count + 1
                if count > limits.MAX_OPERATIONS:
                    message = f"the shop is over the limit of {limits.MAX_OPERATIONS:,} operations"
                    raise columns.error(row, None, f"{message}; split it")
            steps[label].rows.append(row)
        return jobs

    def _is_total(self, row: Row) -> bool:
        first = next((text_of(cell) for cell in row.cells if cell != ""), "")
        return key_of(first) in _TOTALS and not self.columns.cell(row, "machine")

    def _job(self, name: str, rows: list[Row], steps: list[Step]) -> Job:
        columns, values = self.columns, self.values
        if not steps:
            message = f"job {quoted(name)} has no operations; add them, or remove the row"
            raise columns.error(rows[0], None, message)
        if self.role and len(steps) > 1:
            steps = in_order(name, steps, columns, self.role, self.draft)
        families = {columns.text(row, "family") for row in rows} - {"", "-"}
        operations: list[Operation] = []
        for step, title in zip(steps, names_of(name, steps, columns, self.role), strict=True):
            owner = f"operation {quoted(title)} of job {quoted(name)}"
            family = one_value(values, step.rows, "operation_family", owner, read_text)
            if len(families) > 1:
                family = family or one_value(values, step.rows, "family", owner, read_text)
            pin = one_value(values, step.rows, "pinned_machine", owner, read_text)
            self.draft.places[len(self.draft.jobs), len(operations)] = columns.place(step.rows[0])
            operations.append(
                Operation(
                    self._options(step, owner),
                    title,
                    family=family or "",
                    pinned_machine=pin or "",
                    pinned_start=one_value(values, step.rows, "pinned_start", owner, values.moment),
                )
            )
        job = Job(name, operations, family=families.pop() if len(families) == 1 else "")
        return with_facts(job, rows, values)

    def _options(self, step: Step, owner: str) -> dict[str, float]:
        columns = self.columns
        options: dict[str, float] = {}
        rows: dict[str, Row] = {}
        if self.matrix and len({tuple(self._matrix_row(row)) for row in step.rows}) > 1:
            message = f"{owner} has two rows; keep one, or give each its own step number"
            raise columns.error(step.rows[1], None, message)
        for row in step.rows:
            for machine, duration in self._matrix_row(row) if self.matrix else self._long_row(row):
                if options.setdefault(machine, duration) != duration:
                    raise columns.error(
                        row,
                        "duration",
                        f"{owner} has two durations on {quoted(machine)}: {duration} here, and"
                        f" {options[machine]} in {columns.table.counts} {rows[machine].number};"
                        " keep one, or give a second visit its own step number",
                    )
                if rows.setdefault(machine, row) is not row:
                    message = f"{columns.place(row)}: {owner} is repeated, and was read once"
                    self.draft.warn(message, topic="repeated")
        if not options:
            message = f"no machine can run {owner}; give it a duration on at least one"
            raise columns.error(step.rows[0], None, message)
        if 0 in options.values() and any(options.values()):
            self.draft.warn(
                f"{columns.place(step.rows[0])}: {owner} takes no time on one of its machines. If 0"
                " means that the machine is unable, remove that row",
                topic="zero",
            )
        return options

    def _matrix_row(self, row: Row) -> Iterator[tuple[str, float]]:
        for index, machine in self.matrix.items():
            if not is_nothing(row.cells[index]) and (duration := self.values.duration(row, index)):
                yield machine, duration

    def _long_row(self, row: Row) -> Iterator[tuple[str, float]]:
        columns, index = self.columns, self.columns.roles["duration"]
        text, cell = columns.text(row, "machine"), row.cells[index]
        machines = [text] if text in self.draft.machines else self.machines_in(text)
        if not machines or text == "-":
            message = "no machine can run the operation, as the cell names none; fill it in"
            raise columns.error(row, "machine", message)
        durations = durations_in(self.values, row, len(machines)) if len(machines) > 1 else [cell]
        for machine, part in zip(machines, durations, strict=True):
            if part == "" or not is_nothing(part):
                yield machine, self.values.duration(row, index, part)
            else:
                message = f"{quoted(part)} was read as: {quoted(machine)} cannot run the operation"
                self.draft.warn(f"{columns.place(row, index)}: {message}", topic="unable")

    def _warn_of_lookalikes(self, what: str, names: Iterable[str]) -> None:
        seen: dict[str, str] = {}
        for name in names:
            if (other := seen.setdefault("".join(name.casefold().split()), name)) != name:
                self.draft.warn(
                    f"{self.columns.table.name}: {quoted(other)} and {quoted(name)} were read as"
                    f" two {what}; if they are one, spell them alike",
                    topic=f"alike {what}",
                )
