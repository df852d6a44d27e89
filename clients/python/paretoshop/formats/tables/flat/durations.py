"""From the rows of one operation to its machines, their durations, its setup and its needs."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.norms import Norm, Timing
from paretoshop.formats.tables.flat.layout import Layout
from paretoshop.formats.tables.flat.matrix import Slot
from paretoshop.formats.tables.flat.quantities import multiplies
from paretoshop.formats.tables.flat.routing_columns import is_outside
from paretoshop.formats.tables.flat.side_resources import people_among
from paretoshop.formats.tables.job_facts import FACTS
from paretoshop.formats.tables.lists import durations_in, machine_lists
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.run_times import FIXED, RunTimes, has_time, is_manual
from paretoshop.formats.tables.table import Cell, Row, text_of
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.wording import quoted
from paretoshop.shop.model import Need, StandardTime
from paretoshop.shop.ticks import exact, rounded_up

_MORE_TIMES = ("setup", *FIXED, "labour_time", "alternative_time", "alternative_setup")
_OTHER_NUMBERS = (*FACTS, "pinned_start", "rate", *_MORE_TIMES)


class Owner(NamedTuple):
    """An operation, as messages name it."""

    job: str
    operation: str

    def __str__(self) -> str:
        return f"operation {quoted(self.operation)} of job {quoted(self.job)}"


class Work(NamedTuple):
    options: dict[str, float]
    setup: float = 0
    needs: Sequence[Need] = ()
    standard_times: Sequence[StandardTime] = ()


class _Option(NamedTuple):
    """It has a norm if its duration was worked out from a quantity."""

    machine: str
    duration: float
    norm: Norm | None


class Durations:
    """Each cell that is wrong goes to `problems`, and the work is then incomplete."""

    def __init__(self, layout: Layout, draft: Draft, problems: Problems) -> None:
        self.layout, self.draft, self.problems = layout, draft, problems
        self.columns = columns = layout.columns
        times = [slot.time for slot in layout.slots]
        self.multiplies = multiplies(columns, times, draft)
        roles = _OTHER_NUMBERS + ("quantity", "base_quantity") * self.multiplies
        others = [columns.roles[role] for role in roles if role in columns]
        self.values = Values(columns, draft, [*others, *times])
        self.values.units.update({s.time: s.unit for s in layout.slots if s.machine is None})
        self.values.adopt_unit(times)
        self.times = RunTimes(self.values, per_piece=True)
        named = [slot.machine for slot in layout.slots if slot.machine is not None]
        self.machines_in = machine_lists(columns, [*named, *layout.alternatives], draft)
        self.people = people_among(name for each in self.machines_in.values() for name in each)
        self._single: dict[Cell, str] = {
            text: names[0] for text, names in self.machines_in.items() if len(names) == 1
        }
        self._times: dict[tuple[int, Cell], float] = {}
        has_more = (
            columns.roles.keys() & {*_MORE_TIMES, "alternative", "resource type", "unit"}
            or columns.unit_columns
        )
        self._has_fixed = any(role in columns for role in FIXED)
        self._has_setups = "setup" in columns or "alternative_setup" in columns
        self._is_plain = not (self.multiplies or self.people or has_more or layout.is_matrix)

    def quantity(self, rows: Iterable[Row]) -> Fraction | None:
        """The first that these rows give."""
        for row in rows if self.multiplies else ():
            if not is_nothing(self.columns.cell(row, "quantity")):
                with self.problems.noted():
                    return self.times.quantity(row)
                return Fraction(1)
        return None

    def work(
        self,
        rows: list[Row],
        slots: Sequence[Slot],
        owner: Owner,
        lot: Fraction | None,
        ordered: Fraction | None,
    ) -> Work:
        """`lot` is for an operation with no quantity of its own, and `ordered` is the job's."""
        if known := self.known_options(rows, slots):
            return Work(known)
        if self.multiplies and (own := self.quantity(rows)) is not None:
            lot = own
        rows, beside = self.layout.resources.split(rows)
        timing = Timing(self.draft.unit, lot, ordered if self.multiplies else None)
        options = timing.options
        sources: dict[str, Row] = {}

        def take(row: Row, option: _Option) -> None:
            options[option.machine], sources[option.machine] = option.duration, row
            if option.norm:
                timing.norms[option.machine] = option.norm

        is_sound = True
        for row in rows:
            for slot in slots:
                try:
                    for option in self._options(row, slot, lot, is_alone=len(slots) < 2):
                        if (machine := option.machine) in options:
                            both = (row, option.duration), (sources[machine], options[machine])
                            self._repeat(owner, machine, *both)
                        else:
                            take(row, option)
                except InputError as error:
                    self.problems.add(error)
                    is_sound = False
        if not is_sound:
            return Work(options)
        for row in rows if self.layout.alternatives else ():
            for option in self._alternatives(row, lot):
                if option.machine not in options:
                    take(row, option)
                    timing.alternatives += (option.machine,)
        self._check(rows, options, owner)
        for machine, row in sources.items() if self._has_fixed else ():
            timing.add(machine, self.times.fixed(row))
        needs = dict(self._need(row, options, lot) for row in beside) if beside else {}
        setup = self._setup(timing, sources) if self._has_setups else 0
        if timing.norms or timing.alternatives:
            self.draft.timings[owner] = timing
        return Work(
            options, setup, tuple(map(Need, needs, needs.values())), timing.standard_times()
        )

    def known_options(self, rows: list[Row], slots: Sequence[Slot]) -> dict[str, float]:
        """The options, if each cell is like one read before. In a large table nearly all are."""
        options = {}
        for _, cells in rows if self._is_plain else ():
            for time, machine, _, _ in slots:
                name = None if machine is None else self._single.get(cells[machine])
                duration = self._times.get((time, cells[time]))
                if not (name and duration) or name in options:
                    return {}
                options[name] = duration
        return options

    def _options(
        self, row: Row, slot: Slot, lot: Fraction | None, *, is_alone: bool
    ) -> list[_Option]:
        cell = row.cells[slot.time]
        if slot.machine is None:
            if is_nothing(cell):
                return []
            option = _Option(slot.name, *self._duration(row, slot.time, cell, lot))
            return [option] if option.duration or (lot == 0 and slot.is_used_in(row)) else []
        machines = self.machines_in.get(text_of(row.cells[slot.machine]))
        if not machines:
            if not is_alone and is_nothing(cell):
                return []
            self.columns.name(row, slot.machine)
            message = "no machine can run the operation, as the cell names none; fill it in"
            raise self.columns.error(row, slot.machine, message)
        if "labour_time" in self.columns and is_manual(self.columns, row):
            return self._at_one_time(machines, row, self.columns.roles["labour_time"], lot)
        count = len(machines)
        parts = durations_in(self.values, row, count, slot.time) if count > 1 else (cell,)
        options = []
        for machine, part in zip(machines, parts, strict=True):
            if part == "" or not is_nothing(part):
                options.append(_Option(machine, *self._duration(row, slot.time, part, lot)))
            else:
                message = f"{quoted(part)} was read as: {quoted(machine)} cannot run the operation"
                self.draft.warn(f"{self.columns.place(row, slot.time)}: {message}", topic="unable")
        return options

    def _alternatives(self, row: Row, lot: Fraction | None) -> list[_Option]:
        """They take as long as the row's first machine, unless they have a time of their own."""
        columns = self.columns
        texts = (columns.name(row, index) for index in self.layout.alternatives)
        machines = [name for text in texts for name in self.machines_in.get(text, ())]
        if not machines or is_outside(columns, row):
            return []
        if has_time(columns, row, "alternative_time"):
            return self._at_one_time(machines, row, columns.roles["alternative_time"], lot)
        own = self._options(row, self.layout.slots[0], lot, is_alone=True)
        return [first._replace(machine=machine) for first in own[:1] for machine in machines]

    def _at_one_time(
        self, machines: list[str], row: Row, index: int, lot: Fraction | None
    ) -> list[_Option]:
        time = self._duration(row, index, row.cells[index], lot)
        return [_Option(machine, *time) for machine in machines]

    def _duration(
        self, row: Row, index: int, cell: Cell, lot: Fraction | None
    ) -> tuple[float, Norm | None]:
        if not self.multiplies:
            duration = self._times[index, cell] = self.values.duration(row, index, cell)
            return duration, None
        if cell == "" and self.columns.cell(row, "rate") != "":
            index = self.columns.roles["rate"]
            cell = row.cells[index]
        norm = self.times.norm_in(row, index, cell)
        if lot is None and norm.is_per_piece:
            raise self.times.lack_of_quantity(row, index)
        return rounded_up(norm.time(lot), self.draft.unit), norm

    def _repeat(
        self, owner: Owner, machine: str, again: tuple[Row, float], first: tuple[Row, float]
    ) -> None:
        columns, (row, duration) = self.columns, again
        if duration != first[1] and not self.layout.is_matrix:
            raise columns.error(
                row,
                "duration",
                f"{owner} has two durations on {quoted(machine)}: {duration} here, and {first[1]}"
                f" in {columns.table.counts} {first[0].number}; keep one, or give a second visit"
                " its own step number",
            )
        message = f"{columns.place(row)}: {owner} is repeated, and was read once"
        self.draft.warn(message, topic="repeated")

    def _check(self, rows: list[Row], options: dict[str, float], owner: Owner) -> None:
        columns = self.columns
        if self.layout.is_matrix and len(rows) > 1:
            slots = self.layout.slots
            lines = {
                tuple(
                    option[:2]
                    for slot in slots
                    for option in self._options(row, slot, Fraction(1), is_alone=False)
                )
                for row in rows
            }
            if len(lines) > 1:
                message = f"{owner} has two rows; keep one, or give each its own step number"
                raise columns.error(rows[1], None, message)
        if not options:
            message = f"no machine can run {owner}; give it a duration on at least one"
            raise columns.error(rows[0], None, message)
        if 0 in options.values() and any(options.values()):
            self.draft.warn(
                f"{columns.place(rows[0])}: {owner} takes no time on one of its machines. If 0"
                " means that the machine is unable, remove that row",
                topic="zero",
            )
        if self.people and 0 < len(people := self.people.intersection(options)) < len(rows):
            self.draft.warn(
                f"{columns.place(rows[0])}: {quoted(min(people))} was read as a machine to choose."
                " If it is needed beside one, add a column 'Resource type' of Machine or Labour",
                topic="people",
            )

    def _need(self, row: Row, options: dict[str, float], lot: Fraction | None) -> Need:
        index = self.layout.slots[0].time
        cell = row.cells[index]
        time = 0 if is_nothing(cell) else self._duration(row, index, cell, lot)[0]
        return self.layout.resources.need(row, time, options)

    def _setup(self, timing: Timing, sources: dict[str, Row]) -> float:
        """An operation has one setup. What a machine needs beyond the least joins its duration."""
        columns = self.columns
        given = {}
        for machine, row in sources.items():
            role = "alternative_setup" if machine in timing.alternatives else "setup"
            if is_nothing(columns.cell(row, role)):
                role = "setup"
            if not is_nothing(columns.cell(row, role)):
                given[machine] = self.values.duration(row, columns.roles[role])
            elif timing.alternatives:
                given[machine] = 0
        least = min(given.values(), default=0)
        for machine, setup in given.items():
            if setup > least:
                timing.add(machine, Fraction((exact(setup) or 0) - (exact(least) or 0)))
                self.draft.warn(
                    f"{columns.place(sources[machine], 'setup')}: where machines differ in an"
                    " operation's setup, the excess over the shortest was added to the duration",
                    topic="setups differ",
                )
        return least
