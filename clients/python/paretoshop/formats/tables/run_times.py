"""How long an operation takes: a time for the lot, a time for each piece, or a rate."""

import re
from fractions import Fraction

from paretoshop.errors import InputError
from paretoshop.formats.norms import Norm
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import PIECES, SECONDS, Basis, basis_in, heading, key_of
from paretoshop.formats.tables.table import Cell, Row, text_of
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import PIECE_TIMES
from paretoshop.formats.wording import quoted

FIXED = ("fixed_time", "teardown")
_WITH_WORDS = re.compile(r"([\d.,' ]*\d) ?([^\W\d].*)")


def basis_of(title: str) -> Basis:
    """What a header says of its times. A cycle time, for one, is by its nature for one piece."""
    found = heading(title)
    if not (found.basis.pieces or found.basis.is_lot or found.basis.is_rate):
        if not PIECE_TIMES.isdisjoint([*found.keys, *found.loose]):
            return found.basis._replace(pieces=1)
        if "total" in found.words:
            return found.basis._replace(is_lot=True)
    return found.basis


def says_per_piece(columns: Columns, times: list[int]) -> bool:
    for index in times:
        units = columns.unit_column_of(index)
        texts = [text.lstrip("0123456789., ") for text in columns.distinct(index) if "/" in text]
        texts += columns.distinct(units) if units is not None else ()
        bases = [heading(columns.titles[index]).basis, *filter(None, map(basis_in, texts))]
        if any(basis.pieces or basis.is_rate for basis in bases):
            return True
    return "rate" in columns


def is_for_lot(title: str) -> bool:
    found = heading(title)
    return "total" not in found.words and (
        found.basis.is_lot or found.words[:1] in (("lot",), ("batch",))
    )


def pieces_in(values: Values, row: Row, index: int) -> Fraction | None:
    """The number in a cell such as 400 or "400 pcs", or None if it is empty."""
    if is_nothing(cell := row.cells[index]):
        return None
    if (match := _WITH_WORDS.fullmatch(text_of(cell))) and key_of(match[2]) in PIECES:
        cell = match[1]
    return values.amount(row, index, cell)


def has_time(columns: Columns, row: Row, role: str) -> bool:
    """Whether the cell gives any time but 0."""
    cell = columns.cell(row, role)
    return not is_nothing(cell) and bool(text_of(cell).strip("0.,:"))


def is_manual(columns: Columns, row: Row) -> bool:
    """Work at a bench has a time for the person, and none for a machine."""
    return has_time(columns, row, "labour_time") and not (
        has_time(columns, row, "duration") or has_time(columns, row, "rate")
    )


class RunTimes:
    """Reads the columns of `TIMES`, in exact fractions of the shop's unit.

    `per_piece` says how to take a time of which neither its header, its unit nor --run-time says.
    `values` must cover the columns that are read, as `Values.of_roles(columns, draft, *TIMES)` do.
    """

    def __init__(self, values: Values, *, per_piece: bool = False) -> None:
        self.values, self.columns = values, values.columns
        self._chosen = values.draft.options.get("run_time")
        self._per_piece = per_piece
        self._norms: dict[tuple[int, Cell, Cell, Cell], Norm] = {}

    def quantity(self, row: Row, role: str = "quantity") -> Fraction | None:
        index = self.columns.roles.get(role)
        return None if index is None else pieces_in(self.values, row, index)

    def setup(self, row: Row) -> Fraction:
        if is_nothing(self.columns.cell(row, "setup")):
            return Fraction(0)
        return self.values.span(row, self.columns.roles["setup"])

    def fixed(self, row: Row) -> Fraction:
        """The time on the machine that no quantity changes."""
        given = (self.columns.roles[role] for role in FIXED if has_time(self.columns, row, role))
        return sum((self.values.span(row, index) for index in given), Fraction(0))

    def norm_in(self, row: Row, index: int, cell: Cell) -> Norm:
        """The run time in this cell or part of a cell."""
        key = (
            index,
            cell,
            self.values.unit_cell(row, index),
            self.columns.cell(row, "base_quantity"),
        )
        if key not in self._norms:
            self._norms[key] = self._norm(row, *self._read(row, index, cell))
        return self._norms[key]

    def lack_of_quantity(self, row: Row, index: int | None) -> InputError:
        message = "the time is for each piece, but there is no quantity; fill that in"
        return self.columns.error(row, index, f"{message}, or add --run-time lot")

    def _norm(self, row: Row, time: Fraction, basis: Basis) -> Norm:
        if basis.is_lot:
            size = self.quantity(row, "base_quantity")
            return Norm(time, size) if size else Norm(whole=time)
        if not basis.pieces and not (self._per_piece or "base_quantity" in self.columns):
            return Norm(whole=time)
        base = self.quantity(row, "base_quantity") if basis.pieces <= 1 else None
        return Norm(time / (base or basis.pieces or 1))

    def _read(self, row: Row, index: int, cell: Cell) -> tuple[Fraction, Basis]:
        """A time, and how many pieces it is for. A rate is turned into the time for one."""
        values, header = self.values, basis_of(self.columns.titles[index])
        number, own = _split(cell)
        basis = own or values.basis_at(row, index) or header
        if not (basis.pieces or basis.is_lot or basis.is_rate):
            is_rate = header.is_rate or (
                index == self.columns.roles.get("rate") and not header.pieces
            )
            basis = header._replace(unit=basis.unit, is_rate=is_rate)
        if basis.is_rate:
            return self._time_of_one(row, index, number, basis.unit), Basis(pieces=1)
        if self._chosen == "lot":
            basis = Basis(basis.unit, is_lot=True)
        elif self._chosen:
            basis = Basis(basis.unit, pieces=basis.pieces or 1)
        return values.span(row, index, number, own.unit if own else ""), basis

    def _time_of_one(self, row: Row, index: int, cell: Cell, unit: str) -> Fraction:
        shop_unit = self.values.draft.unit
        if not (unit and shop_unit):
            title = quoted(self.columns.titles[index])
            raise InputError(
                f"{self.columns.table.name}: the rate {title} has no unit; end its header with"
                " (pcs/h) or (min/pc)"
            )
        if not (rate := self.values.amount(row, index, cell)):
            raise self.columns.error(row, index, "at a rate of 0 the work never ends; correct it")
        return Fraction(SECONDS[unit]) / SECONDS[shop_unit] / rate


def _split(cell: Cell) -> tuple[Cell, Basis | None]:
    """The number and the rest of a cell such as "0.5 min/pc"."""
    match = _WITH_WORDS.fullmatch(cell) if isinstance(cell, str) and "/" in cell else None
    basis = basis_in(match[2]) if match else None
    return (match[1], basis) if match and basis else (cell, None)
