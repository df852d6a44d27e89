"""The ways to run an operation that one row of routings gives."""

from typing import NamedTuple

from paretoshop.formats.building.places import Places, Where
from paretoshop.formats.building.recipes import Cycles, Recipes
from paretoshop.formats.building.run_times import RunTimes
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.columns import Column
from paretoshop.formats.mapping.numbers import ByCells
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.norms import Norm, Time
from paretoshop.formats.notation.cell import is_nothing, is_zero
from paretoshop.formats.schema import DELAYS, FIXED, RUNS
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.ticks import exact

_OF_PLACES = ("machine", "work_centre", "alternative", "supplier", "outside", "lead_time")
_OF_RUNS = (*RUNS, "alternative_time", "unit", "base_quantity", "lot_size")
_OF_OTHER_TIMES = ("setup", "alternative_setup", *FIXED, *DELAYS, "unit", "outside")
WAY_ROLES = (*_OF_PLACES, *_OF_RUNS, *_OF_OTHER_TIMES, "recipe")
"""Rows that agree in these give the same ways."""


class Way(NamedTuple):
    """A norm for each machine, which comes from the row's `run` at the standard speed.

    Its `setup` is None where a table of operations leaves that to the operation's other rows.
    """

    norms: dict[str, Norm]
    run: Norm
    setup: Time | None
    wait: Time
    is_alternative: bool
    held: list[str]


class _OtherTimes(NamedTuple):
    setup: Time | None
    alternative_setup: Time | None
    fixed: Time
    has_teardown: bool
    lead: Time
    wait: Time


class _Run(NamedTuple):
    """`is_empty` says that the row has no run time, so that its setup is all its work."""

    norms: list[Norm | None]
    alternative: Norm | None
    is_empty: bool


class Ways:
    """A large table has few different places, run times and other times. Each is read once."""

    def __init__(self, values: Values, places: Places, recipes: Recipes) -> None:
        self.values, self.columns, self.places = values, values.columns, places
        self.times, self.recipes = RunTimes(values), recipes
        self._has_cycles = bool(recipes.sources) and "recipe" in self.columns
        # Only beside a lead time does the run time bear on the place.
        of_places = _OF_PLACES + RUNS * ("lead_time" in self.columns)
        self._places: ByCells[Where] = ByCells(self.columns, of_places)
        self._runs: ByCells[_Run] = ByCells(self.columns, _OF_RUNS)
        self._others: ByCells[_OtherTimes] = ByCells(self.columns, _OF_OTHER_TIMES)

    def of(self, row: Row) -> list[Way]:
        where = self._places.get(row, self.places.of)
        other = self._others.get(row, self._other_times)
        is_optional = bool(other.lead or other.fixed), bool(other.setup)
        if cycles := self._has_cycles and self._checked_cycles(row, where):
            run = _Run([Norm()] * len(where.names), Norm(), is_empty=False)
        else:
            run = self._runs.get(row, self._run, len(where.names), *is_optional)
        ways = []
        for speeds, name, own_setup, teardown in where.spots:
            if (norm := run.alternative if name is None else run.norms[name]) is None:
                continue
            setup = other.alternative_setup if name is None else other.setup
            if setup is None and (own_setup or not self._shares_setup(where)):
                setup = own_setup
            fixed = other.fixed + teardown if teardown and not other.has_teardown else other.fixed
            wait = other.wait
            # Work that is all setup must still hold its machine.
            if where.is_outside or run.is_empty:
                fixed, setup = fixed + (setup or 0) + other.lead * where.is_outside, 0
            if other.lead and not where.is_outside:
                wait += other.lead
                self._warn_of_lead_time_inside(row)
            whole = norm.plus(fixed)
            norms = {machine: whole.at_speed(speed) for machine, speed in speeds.items()}
            if cycles:
                times = {machine: self.recipes.cycle_on(machine, cycles) for machine in speeds}
                norms = {m: Norm(whole=t, fixed=fixed) for m, t in times.items() if t is not None}
            if norms or not cycles:
                ways.append(Way(norms, norm, setup, wait, name is None, where.held))
        if cycles and not ways:
            cause = f"{self.recipes.sources} has this recipe, but not for {listed(where.names)}"
            raise self.columns.error(row, "recipe", f"{cause}; add it there, or correct the cell")
        return ways

    def cycles_in(self, row: Row) -> Cycles:
        return self.recipes.cycles(self.recipes.name_in(self.values, row))

    def _checked_cycles(self, row: Row, where: Where) -> Cycles:
        """A recipe's time takes the place of the row's. Outside work has its lead time."""
        if where.is_outside or not (recipe := self.recipes.name_in(self.values, row)):
            return {}
        cycles, index = self.recipes.cycles(recipe), self.times.column(row)
        has_time = index is not None and not is_zero(row.cells[index])
        if not (cycles or has_time):
            raise self.columns.error(row, "recipe", self.recipes.unknown(recipe))
        if not cycles:
            cause = f"the row's own time was used, as {self.recipes.sources} lacks its recipe"
            self._warn(row, "recipe", f"{cause} {quoted(recipe)}")
        elif has_time:
            self._warn(row, index, "this time was not used, as the recipe has one")
        return cycles

    def _shares_setup(self, where: Where) -> bool:
        return self.places.is_flat and where.spots[-1].name is not None

    def _other_times(self, row: Row) -> _OtherTimes:
        values = self.values
        # A tick that is neither yes nor no must not pass for no.
        values.tick(row, "outside")
        if (lead := values.total(row, "lead_time")) and not values.draft.unit:
            message = "a lead time needs the unit of the other times; add --unit minutes or hours"
            raise self.columns.error(row, "lead_time", message)
        setup, other = self._setup(row, "setup"), self._setup(row, "alternative_setup")
        fixed, wait = values.total(row, *FIXED), values.total(row, "wait", "move")
        other = setup if other is None else other
        return _OtherTimes(setup, other, fixed, values.has(row, "teardown"), lead, wait)

    def _setup(self, row: Row, role: str) -> Time | None:
        if not self.values.has(row, role):
            return None
        is_flat = self.places.is_flat
        return exact(self.values.duration(row, role)) if is_flat else self.values.span(row, role)

    def _run(self, row: Row, count: int, has_other_time: bool, has_setup: bool) -> _Run:
        """A norm for each of so many names. One that cannot run the operation has none."""
        columns, times, is_flat = self.columns, self.times, self.places.is_flat
        cell = "" if (index := times.column(row)) is None else row.cells[index]
        # In a table of operations, an x says that the machine is unable, and a 0 is meant.
        is_blank = cell == "" if is_flat else is_nothing(cell)
        norms: list[Norm | None] = [Norm()] * count
        needs_none = (has_other_time and is_nothing(cell)) or (has_setup and is_blank)
        if index is not None and not needs_none:
            parts = times.parts(row, index, count)
            norms = [
                None if is_nothing(p) and not is_blank else times.norm(row, index, p) for p in parts
            ]
        elif not has_other_time:
            cause = "there is no run time, so only the setup is planned"
            self._warn(row, index, f"{cause}. If that is right, write 0")
        if None in norms:
            machine = quoted(self._places.get(row, self.places.of).names[norms.index(None)])
            self._warn(row, index, f"this was read as: {machine} cannot run the operation")
        other = next(filter(None, norms), None)
        if not is_zero(own := columns.cell(row, "alternative_time")):
            other = times.norm(row, columns.roles["alternative_time"], own)
        return _Run(norms, other, is_blank or (is_zero(cell) and not is_flat))

    def _warn_of_lead_time_inside(self, row: Row) -> None:
        self._warn(
            row,
            "lead_time",
            "the operation takes time on a machine too, so its lead time was read as a wait after"
            " it. If that only allows for queues, add"
            f" --ignore-column {self.columns.title('lead_time')}",
        )

    def _warn(self, row: Row, column: Column | None, message: str) -> None:
        self.values.draft.warn(f"{self.columns.place(row, column)}: {message}", topic=message[:16])
