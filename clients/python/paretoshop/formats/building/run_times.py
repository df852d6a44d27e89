"""How long the work in a row takes: a time for the lot, a time for each piece, or a rate."""

from fractions import Fraction

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.values import Values, with_basis
from paretoshop.formats.norms import Norm
from paretoshop.formats.notation.cell import Cell, is_zero
from paretoshop.formats.notation.headings import SECONDS
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.schema import RUNS
from paretoshop.formats.wording import quoted
from paretoshop.shop.ticks import exact


class RunTimes:
    def __init__(self, values: Values) -> None:
        self.values, self.columns = values, values.columns
        columns, self._rule = self.columns, self.columns.rules.get("run_time")
        units = map(columns.unit, columns.indexes("duration"))
        may_multiply = self._rule or "quantity" in columns or any(u.counts_pieces for u in units)
        is_whole = (self._rule == "lot" or not may_multiply) and "rate" not in columns
        self.are_stated = columns.kind == "operations" and is_whole
        """Whether they are durations as they stand, which no quantity changes."""

    def column(self, row: Row) -> int | None:
        """The column that has the row's time, its rate, or else the time of a person at a bench."""
        roles = [role for role in RUNS if role in self.columns]
        timed = [role for role in roles if not is_zero(self.columns.cell(row, role))]
        filled = [role for role in RUNS[:2] if self.columns.cell(row, role) != ""]
        return next((self.columns.roles[role] for role in (*timed, *filled[::-1], *roles)), None)

    def parts(self, row: Row, index: int, count: int) -> list[Cell]:
        """A row that lists several machines has one time for them all, or one for each."""
        cell = row.cells[index]
        if count < 2 or not isinstance(cell, str) or with_basis(cell)[1]:
            return [cell] * count
        if is_quantity(cell) and (cell.count(",") + 1 != count or self._has_decimal_comma(row)):
            return [cell] * count
        parts: list[Cell] = [*split_list(cell.replace("/", "|"))]
        if len(parts) > count:
            parts = [*split_list(cell.replace("/", "|").replace(",", "."))]
        if len(parts) not in (0, 1, count):
            message = f"there are {len(parts)} durations for {count} machines"
            raise self.columns.error(row, index, f"{message}; give one, or one for each")
        return parts if len(parts) == count else (parts or [cell]) * count

    def _has_decimal_comma(self, row: Row) -> bool:
        """Beside the machines "1,2", the duration "4,5" could be two. So the user must say."""
        columns = self.columns
        said = columns.rules if columns.is_stated else self.values.draft.options
        if mark := said.get("decimal"):
            return mark == ","
        if columns.table.delimiter == ";" or "," not in columns.text(row, "machine"):
            return True
        cause = f"{quoted(columns.cell(row, 'duration'))} may be one duration, or one for each"
        remedy = "Say which mark is decimal, with --decimal , or --decimal ."
        raise columns.error(row, "duration", f"{cause} machine. {remedy}")

    def norm(self, row: Row, index: int, cell: Cell) -> Norm:
        """The run time in this cell or part of a cell."""
        values, usual = self.values, self.columns.unit(index)
        if self.are_stated:
            duration = values.duration(row, index, cell)
            return Norm(whole=exact(duration) or Fraction(0), stated=duration)
        number, own = with_basis(cell)
        basis = own or values.basis(row, index) or usual
        if not (basis.counts_pieces or basis.is_lot):
            is_under_rate = index == self.columns.roles.get("rate") and not usual.pieces
            basis = usual._replace(unit=basis.unit, is_rate=usual.is_rate or is_under_rate)
        size = values.pieces(row, "lot_size") or values.pieces(row, "base_quantity")
        if basis.is_rate:
            return Norm(self._time_of_one(row, index, number, basis.unit) / (size or 1))
        time = values.span(row, index, number, own.unit if own else "")
        if self._rule == "piece" or (basis.pieces and not self._rule):
            count = basis.pieces if basis.pieces > 1 else size
            return Norm(time / count if count else time)
        return Norm(time, size) if size else Norm(whole=time)

    def _time_of_one(self, row: Row, index: int, cell: Cell, unit: str) -> Fraction:
        columns, shop_unit = self.columns, self.values.draft.unit
        if not (unit in SECONDS and shop_unit):
            cause = f"{columns.table.name}: the rate {columns.title(index)} has no unit"
            raise InputError(f"{cause}; end its header with (pcs/h) or (min/pc)")
        if not (rate := self.values.amount(row, index, cell)):
            raise columns.error(row, index, "at a rate of 0 the work never ends; correct it")
        return Fraction(SECONDS[unit]) / SECONDS[shop_unit] / rate
