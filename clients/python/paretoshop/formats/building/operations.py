"""One operation of an order, from the rows of its step."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.building.centres import Centres
from paretoshop.formats.building.labels import Labels
from paretoshop.formats.building.needs import needs_in, setup_needs_in
from paretoshop.formats.building.places import Places
from paretoshop.formats.building.progress import report_in
from paretoshop.formats.building.recipes import Recipes
from paretoshop.formats.building.steps import Step
from paretoshop.formats.building.ways import WAY_ROLES, Way, Ways
from paretoshop.formats.building.written_fields import OPERATION_LABEL, WrittenFields
from paretoshop.formats.cells.table import Row, cells_of
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.norms import Norm, Time, standard_times
from paretoshop.formats.notation.cell import is_nothing
from paretoshop.formats.problems import Problems
from paretoshop.formats.reports import OVER, Report, State
from paretoshop.formats.schema import FIXED, PROGRESS, RESOURCE_TYPES, RUNS
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import meanings, words_of
from paretoshop.shop.model import Need, Operation
from paretoshop.shop.ticks import plain, rounded_up

_OF_NEEDS = (
    "crew",
    "operators",
    "tool",
    "needs",
    "resource_type",
    "skill",
    "setup_skill",
    "setup_crew",
)
_OF_PINS = ("pinned_machine", "pinned_start", "planned_machine", "planned_start")
_OF_FACTS = ("family", "operation_family", *_OF_PINS)


class _Pattern(NamedTuple):
    """What operations with like rows share: everything but the quantity.

    `each` is the time for a piece, if the duration is no more than a multiple of it.
    `beside` has the labour and tools that have rows of their own, with the time of the labour.
    """

    norms: dict[str, Norm]
    setup: float
    wait: float
    needs: Sequence[Need]
    setup_needs: Sequence[Need]
    beside: list[tuple[str, Norm]]
    each: Fraction | None


class StepReader:
    """Reads the rows of one table of routings."""

    def __init__(self, columns: Columns, centres: Centres, recipes: Recipes) -> None:
        self.columns, self.draft = columns, centres.draft
        self.values, self.places = Values(columns, self.draft), Places(columns, centres)
        self.ways = Ways(self.values, self.places, recipes)
        self.written = WrittenFields(self.values)
        self.has_losses = bool(columns.indexes("scrap", "yield"))
        self._labels = Labels(columns, self.draft, "operation_label", OPERATION_LABEL)
        self._has_facts = bool(columns.indexes(*_OF_FACTS))
        self._has_reports = bool(columns.indexes(*PROGRESS, "pinned_start"))
        self._has_needs = bool(columns.indexes(*_OF_NEEDS))
        has_more = self._has_facts or self._has_reports or self._has_needs or self._labels.names
        self._is_bare = self.ways.times.are_stated and not (has_more or self.draft.rounds_up)
        self._work = columns.indexes("operation", "machine", "work_centre", "lead_time", *RUNS)
        self._key_in = itemgetter(*columns.indexes(*WAY_ROLES, *_OF_NEEDS))
        self._patterns: dict[object, _Pattern] = {}
        self._durations: dict[object, tuple[str, float] | None] = {}

    def has_work(self, row: Row) -> bool:
        """Whether the row is an operation, and no heading over some."""
        return any(row.cells[index] != "" for index in self._work)

    def type_in(self, row: Row) -> str:
        return self.values.word(row, "resource_type", RESOURCE_TYPES) or "machine"

    def quantity(self, rows: Iterable[Row]) -> Fraction | None:
        """Where no time rests on it, it may be any text."""
        return self.values.quantity(rows, is_strict=not self.ways.times.are_stated)

    def operation(
        self, job: str, step: Step, pieces: Fraction | None, ordered: Fraction | None
    ) -> Operation:
        """It works on so many `pieces`. Its standard times count by the pieces `ordered`."""
        draft, keys = self.draft, tuple(map(self._key_in, map(cells_of, step.rows)))
        # In a large and plain table, nearly all rows are like some read before.
        if self._is_bare:
            options = dict(filter(None, map(self._durations.get, keys)))
            if len(options) < len(keys):
                options = dict(filter(None, map(self._bare_option, keys, step.rows)))
            if len(options) == len(keys):
                draft.count_options(len(options))
                return Operation(options, step.name)
        if (pattern := self._patterns.get(keys)) is None:
            pattern = self._patterns[keys] = self._pattern(job, step)
        options, needs = self._options(pattern.norms, step.rows[0], pieces), pattern.needs
        if pieces and pattern.each:
            draft.workings[job, step.name] = pieces, pattern.each, 1
        if pattern.beside:
            times = {name: norm.duration(pieces, draft.unit) for name, norm in pattern.beside}
            needs = [*(_need(name, time, options) for name, time in times.items()), *needs]
        facts = self._facts(job, step) if self._has_facts else {}
        if self._has_reports:
            self._note_report(job, step, pieces, facts.get("pinned_start"))
        if not self.ways.times.are_stated:
            facts["standard_times"] = standard_times(pattern.norms, pieces, ordered)
        if pattern.setup_needs:
            facts["setup_needs"] = pattern.setup_needs
        if self._labels.names:
            facts["labels"] = self._labels.of(step.rows)
        return Operation(
            options, step.name, setup=pattern.setup, wait=pattern.wait, needs=needs, **facts
        )

    def usual_time(self, step: Step, pieces: Fraction | None) -> float:
        """At the standard speed, for an order that is not planned and need not even be readable."""
        row, times = step.rows[0], self.ways.times
        with suppress(InputError):
            if cycles := self.ways.cycles_in(row):
                return rounded_up(min(cycles.values()), self.draft.unit)
            if (index := times.column(row)) is not None and not self.places.is_sent_out(row):
                norm = times.norm(row, index, row.cells[index]).plus(self.values.total(row, *FIXED))
                return norm.duration(pieces, self.draft.unit)
        return 0

    def _options(
        self, norms: dict[str, Norm], row: Row, pieces: Fraction | None
    ) -> dict[str, float]:
        options, last, duration = {}, None, 0.0
        for machine, norm in norms.items():
            if pieces is None and norm.is_per_piece:
                message = "the time is for each piece, but there is no quantity; fill that in"
                raise self.columns.error(row, "duration", f"{message}, or add --run-time lot")
            # The machines of a work centre mostly have one norm, and fractions are slow.
            if norm is not last:
                last, duration = norm, norm.duration(pieces, self.draft.unit)
                duration = math.ceil(duration) if self.draft.rounds_up else duration
            options[machine] = duration
        self.draft.count_options(len(options))
        return options

    def _facts(self, job: str, step: Step) -> dict[str, Any]:
        # The alternatives in a routing have the family of the first.
        rows = step.rows if self.places.is_flat else step.rows[:1]
        facts, owner = dict[str, Any](), _owner(job, step)
        with Problems() as problems:
            for role in filter(self.columns.__contains__, _OF_FACTS):
                read: Any = self.values.moment_if_any if "start" in role else self.columns.name
                with problems.noted():
                    if (value := self.values.one_value(rows, role, owner, read)) is not None:
                        facts[role.removeprefix("operation_")] = value
        return facts

    def _note_report(
        self, job: str, step: Step, pieces: Fraction | None, pin: float | None
    ) -> None:
        """Of rows that are alternatives, the one that is running says where the work is."""
        reports = [report_in(self.values, row, pieces) for row in step.rows]
        begun = [each for each in reports if each and each.state not in (None, State.OPEN)]
        report = next(filter(None, [*begun, *reports]), None)
        if report and report.state is State.RUNNING and not report.machine:
            ways = self.ways.of(step.rows[reports.index(report)])
            machines = [machine for way in ways for machine in way.norms]
            # A table of operations may repeat one status in all of them.
            if len(machines) == 1 and (len(begun) == 1 or not self.places.is_flat):
                report = report._replace(machine=machines[0])
        # An operation that is pinned to start before time zero has begun.
        if (pin or 0) < 0 and not (report and report.state in (*OVER, State.HELD)):
            report = report or Report(self.columns.place(step.rows[0]), None)
            report = report._replace(state=State.RUNNING, started=pin)
        if report:
            self.draft.reports[job, step.name] = report

    def _pattern(self, job: str, step: Step) -> _Pattern:
        rows, beside = self._with_and_without_machines(step.rows)
        ways = self._ways_in(rows)
        if not ways:
            message = f"no machine can run {_owner(job, step)}; give it a duration on at least one"
            raise self.columns.error(rows[0], None, message)
        norms, run, setup, wait, _, held = ways[0]
        if len(ways) > 1:
            # An operation has one setup. What a machine takes beyond that, it works longer.
            setup = min((way.setup for way in ways if way.setup is not None), default=None)
            norms, wait = self._merged(job, step, ways, setup or 0), max(way.wait for way in ways)
        needs, setup_needs = [*map(Need, held)], list[Need]()
        if self._has_needs:
            needs += next(filter(None, (needs_in(self.values, row) for row in rows)), [])
            setup_needs = next(filter(None, (setup_needs_in(self.values, row) for row in rows)), [])
        unit = self.draft.unit
        is_multiple = run.is_per_piece and not next(iter(norms.values())).fixed
        return _Pattern(
            norms,
            plain(float(setup or 0)) if self.places.is_flat else rounded_up(setup or 0, unit),
            rounded_up(wait, unit) if wait else 0,
            tuple(needs),
            tuple(setup_needs),
            beside,
            run.each if is_multiple else None,
        )

    def _ways_in(self, rows: list[Row]) -> list[Way]:
        if len(rows) == 1:
            return self.ways.of(rows[0])
        with Problems() as problems:
            ways = []
            for row in rows:
                with problems.noted():
                    ways += self.ways.of(row)
        return ways

    def _bare_option(self, key: object, row: Row) -> tuple[str, float] | None:
        """The machine and the duration, if the row gives nothing else."""
        if key not in self._durations:
            self._durations[key] = None
            ways = []
            with suppress(InputError):
                ways = self.ways.of(row)
            if len(ways) == 1 and len((way := ways[0]).norms) == 1:
                [(machine, norm)] = way.norms.items()
                has_more = way.setup or way.wait or way.held or type_of(machine) == "labour"
                if norm.stated and not has_more:
                    self._durations[key] = machine, norm.stated
        return self._durations[key]

    def _merged(self, job: str, step: Step, ways: list[Way], setup: Time) -> dict[str, Norm]:
        def warn(topic: str, message: str) -> None:
            self.draft.warn(f"{self.columns.place(step.rows[-1])}: {message}", topic=topic)

        norms: dict[str, Norm] = {}
        for way in sorted(ways, key=attrgetter("is_alternative")):
            for machine, norm in way.norms.items():
                norm = norm.plus(way.setup - setup) if way.setup else norm
                if machine not in norms or way.is_alternative:
                    norms.setdefault(machine, norm)
                elif norms[machine].standard_time == norm.standard_time:
                    warn("repeated", f"{_owner(job, step)} is repeated, and was read once")
                else:
                    cause = f"{_owner(job, step)} has two durations on {quoted(machine)}"
                    remedy = "keep one, or give a second visit its own step number"
                    raise self.columns.error(step.rows[-1], "duration", f"{cause}; {remedy}")
        if len({norm.is_nothing for norm in norms.values()}) > 1:
            message = f"{_owner(job, step)} takes no time on one of its machines"
            warn("zero", f"{message}. If 0 means that the machine is unable, remove that row")
        if self.places.is_flat and any(way.setup and way.setup != setup for way in ways):
            message = "where machines differ in an operation's setup, the excess over the shortest"
            warn("setups differ", f"{message} was added to the duration")
        people = [machine for machine in norms if type_of(machine) == "labour"]
        if 0 < len(people) < len(step.rows) and "resource_type" not in self.columns:
            remedy = "If it is needed beside one, add a column 'Resource type' of Machine or Labour"
            warn("people", f"{quoted(people[0])} was read as a machine to choose. {remedy}")
        return norms

    def _with_and_without_machines(
        self, rows: list[Row]
    ) -> tuple[list[Row], list[tuple[str, Norm]]]:
        """The rows of a step's machines, and what else it needs. Work by hand needs nothing."""
        if "resource_type" not in self.columns:
            return rows, []
        main, beside = min(map(self.type_in, rows), key=RESOURCE_TYPES.index), []
        for row in (row for row in rows if self.type_in(row) != main):
            role = self.places.role_in(row)
            if self.type_in(row) == "cost":
                self.columns.unused[row.number] = "a cost"
                table = self.columns.table.name
                self.draft.warn(f"{table}: beside a machine, rows of costs were left out")
            elif name := self.columns.name(row, role):
                self.places.held[name] = None
                beside.append((name, self._labour_in(row)))
            else:
                raise self.columns.error(row, role, "the row names no resource; fill it in")
        return [row for row in rows if self.type_in(row) == main], beside

    def _labour_in(self, row: Row) -> Norm:
        index = self.ways.times.column(row)
        if self.type_in(row) != "labour" or index is None or is_nothing(row.cells[index]):
            return Norm()
        return self.ways.times.norm(row, index, row.cells[index])


@lru_cache(maxsize=2**14)
def type_of(text: str) -> str:
    """Whether a name or a type speaks of labour, a machine, a tool or a cost."""
    found = set(map(meanings("resource_types").get, words_of(text)))
    return next((kind for kind in ("labour", "machine", "tool", "cost") if kind in found), "")


def _need(name: str, time: float, options: Mapping[str, float]) -> Need:
    """Labour of 10 minutes beside a machine's 50 is a fifth of a person throughout."""
    longest = max(options.values())
    return Need(name, math.ceil(round(100 * time / longest, 6)) / 100 if 0 < time < longest else 1)


def _owner(job: str, step: Step) -> str:
    return f"operation {quoted(step.name)} of job {quoted(job)}"
