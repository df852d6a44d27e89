"""One operation of an order, from the rows of its routing."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from paretoshop.formats.norms import Norm, standard_times
from paretoshop.formats.plant.centres import Centres
from paretoshop.formats.plant.layout import warn_of_routing_labels
from paretoshop.formats.plant.places import Places, Speeds
from paretoshop.formats.plant.times import StepTimes
from paretoshop.formats.reports import State
from paretoshop.formats.tables.chosen import left_out
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.delays import Delays
from paretoshop.formats.tables.labels import Labels
from paretoshop.formats.tables.needs import drop_crewless_operators, needs_in
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.progress import Reports
from paretoshop.formats.tables.table import Row
from paretoshop.formats.tables.values import Values
from paretoshop.formats.wording import amount_of_time, listed, quoted
from paretoshop.shop.model import Operation
from paretoshop.shop.ticks import rounded_up

_NONE = Fraction(0)


class _Way(NamedTuple):
    """One way to do an operation. On each machine it takes `run` / speed + `fixed`."""

    row: Row
    speeds: Speeds
    run: Norm
    fixed: Fraction
    setup: Fraction
    wait: Fraction


class _Pattern(NamedTuple):
    """What all orders' operations from the same rows share: everything but the quantity.

    `each` is the time for a piece in words, if the duration is no more than a multiple of it.
    """

    operation: Operation
    ways: list[_Way]
    norms: list[tuple[Row, str, Norm]]
    each: str


class StepReader:
    """Reads the rows of one table of routings."""

    def __init__(self, columns: Columns, centres: Centres, *, has_quantities: bool) -> None:
        self.columns, self.draft = columns, centres.draft
        draft = self.draft
        self.times = StepTimes(columns, draft, has_quantities=has_quantities)
        self.delays, self.reports = Delays(columns, draft), Reports(columns, draft)
        self.values = Values.of_roles(columns, draft, "operators")
        self.places = Places(columns, centres)
        self._patterns: dict[int, _Pattern] = {}
        drop_crewless_operators(columns, draft)
        used = {*self.places.alternatives, *left_out(columns, draft)}
        self._labels = Labels(columns, [index for index in columns.spare() if index not in used])
        columns.report(draft, used=range(len(columns.titles)))
        warn_of_routing_labels(columns, self._labels.names, draft)
        if self._labels.names:
            kept = listed(self._labels.names.values())
            draft.details.append(f"{columns.table.name}: kept as labels: {kept}")

    def has_work(self, row: Row) -> bool:
        """Whether the row is an operation, and no heading over some."""
        roles = ("step", "operation", "work_centre", "machine", "lead_time")
        return any(self.columns.cell(row, role) != "" for role in roles) or self.times.has_run(row)

    def operation(
        self,
        job: str,
        name: str,
        rows: list[Row],
        quantity: Fraction | None,
        ordered: Fraction | None,
    ) -> Operation:
        """It works on `quantity` unless it has its own. Its standard times count by `ordered`."""
        draft, first = self.draft, rows[0]
        quantity = self.times.quantity(first) or quantity
        if first.number not in self._patterns:
            self._patterns[first.number] = self._pattern(name, rows)
        operation, ways, norms, each = self._patterns[first.number]
        options: dict[str, float] = {}
        by_machine: dict[str, Norm] = {}
        last, duration = None, 0.0
        for row, machine, norm in norms:
            if norm is not last:
                if quantity is None and norm.is_per_piece:
                    raise self.times.lack_of_quantity(row, self.times.run_column(row))
                last, duration = norm, rounded_up(norm.time(quantity), draft.unit)
            by_machine[machine] = norm
            if options.setdefault(machine, duration) != duration:
                message = f"{quoted(name)} has two times on {quoted(machine)}"
                remedy = "keep one, or give a second visit its own number"
                raise self.columns.error(row, None, f"{message}; {remedy}")
        draft.count_options(len(options))
        if quantity and each:
            draft.workings[job, name] = f"{float(quantity):.12g} \N{MULTIPLICATION SIGN} {each}"
        for row in rows if self.reports.has_any else ():
            if report := self.reports.of(row, quantity):
                # Of rows that are alternatives, the one with the report says where the work is.
                own = [machine for way in ways if way.row is row for machine in way.speeds]
                machine = report.machine or (
                    own[0] if len(own) == 1 and report.state is State.RUNNING else ""
                )
                known = draft.reports.get((job, name))
                if known is None or known.state in (None, State.OPEN):
                    draft.reports[job, name] = report._replace(machine=machine)
        standards = standard_times(by_machine, quantity, ordered)
        return replace(operation, options=options, standard_times=standards)

    def _pattern(self, name: str, rows: list[Row]) -> _Pattern:
        unit = self.draft.unit
        ways: list[_Way] = []
        with Problems() as problems:
            for row in rows:
                with problems.noted():
                    ways += self._ways(row)
            needs = needs_in(self.values, rows[0])
        # An operation has one setup. What a machine takes beyond that, it works longer.
        setup = min(way.setup for way in ways)
        operation = Operation(
            {},
            name,
            family=self.columns.text(rows[0], "family"),
            setup=rounded_up(setup, unit),
            wait=rounded_up(max(way.wait for way in ways), unit),
            needs=needs,
            labels=self._labels.of(rows),
        )
        if len(ways) > 1:
            ways = [way._replace(fixed=way.fixed + way.setup - setup) for way in ways]
        norms = [
            (way.row, machine, way.run.plus(way.fixed).at_speed(speed))
            for way in ways
            for machine, speed in way.speeds.items()
        ]
        run = ways[0].run
        each = amount_of_time(run.each, unit) if run.is_per_piece and not ways[0].fixed else ""
        return _Pattern(operation, ways, norms, each)

    def _ways(self, row: Row) -> list[_Way]:
        """That of the row's own work centre, and that of its alternatives."""
        times, has_run = self.times, self.times.has_run(row)
        lead = fixed = setup = wait = _NONE
        run = other_run = Norm()
        with Problems() as problems:
            with problems.noted():
                lead, wait = self.delays.lead_time(row), self.delays.wait(row)
            with problems.noted():
                setup, fixed = times.setup(row), times.fixed(row)
            with problems.noted():
                if has_run or not (lead or setup or fixed or problems):
                    run = times.run(row)
                other_run = times.run_on_alternative(row) or run
            has_lead = bool(lead) or (
                not has_run and self.columns.text(row, "lead_time") not in ("", "-", "0")
            )
            machines, others = self.places.of(row, has_lead=has_lead, has_run=has_run)
        if all(self.draft.machines[name].unlimited for name in machines):
            speeds = dict.fromkeys(machines, Fraction(1))
            return [_Way(row, speeds, run, lead + setup + fixed, _NONE, wait)]
        if lead:
            self.delays.warn_of_lead_time_inside(row)
            wait += lead
        if not (has_run or fixed) and times.is_blank(row):
            place = self.columns.place(row, "duration")
            message = f"{place}: there is no run time, so only the setup is planned"
            self.draft.warn(f"{message}. If that is right, write 0", topic="no run time")
        ways = [_Way(row, machines, run, fixed, setup, wait)]
        if others:
            own = times.setup_on_alternative(row)
            ways.append(_Way(row, others, other_run, fixed, setup if own is None else own, wait))
        # Work that is all setup must still hold its machine.
        return ways if has_run else [w._replace(fixed=w.fixed + w.setup, setup=_NONE) for w in ways]
