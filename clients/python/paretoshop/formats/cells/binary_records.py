"""What calamine leaves out of .xls and .xlsb files: errors, formulas and the formats of dates.

The records are those of Microsoft's specifications [MS-XLS] and [MS-XLSB].
"""

import io
from collections.abc import Iterator
from enum import IntEnum
from zipfile import ZipFile

from paretoshop.formats.cells.archive import links_of, member
from paretoshop.formats.cells.grid import Grid
from paretoshop.formats.cells.number_formats import BUILT_IN, shows_clock
from paretoshop.formats.notation.cell import UNCALCULATED

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_CALCULATE_ON_LOAD = 0b11


class _Xls(IntEnum):
    """The records of [MS-XLS] that are needed."""

    FORMULA = 0x0006
    END = 0x000A
    SHEET = 0x0085
    NUMBERS = 0x00BD
    STYLE = 0x00E0
    NUMBER = 0x0203
    BOOLEAN_OR_ERROR = 0x0205
    SHORT_NUMBER = 0x027E
    FORMAT = 0x041E
    BEGIN = 0x0809


class _Xlsb(IntEnum):
    """Those of [MS-XLSB]."""

    ROW = 0
    SHORT_NUMBER = 2
    ERROR = 3
    NUMBER = 5
    NUMBER_FORMULA = 9
    ERROR_FORMULA = 11
    FORMAT = 44
    STYLE = 47
    SHEET = 156
    STYLES_OF_CELLS = 617


def mend_xls(grids: list[Grid], content: bytes) -> None:
    import olefile

    with olefile.OleFileIO(io.BytesIO(content)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    codes, styles, starts = dict(BUILT_IN), [], []
    for kind, data in _xls_records(stream, 0):
        if kind == _Xls.FORMAT:
            encoding = "utf-16-le" if data[4] & 1 else "latin-1"
            codes[_number(data, 0, 2)] = data[5:].decode(encoding, "replace")
        elif kind == _Xls.STYLE:
            styles.append(_number(data, 2, 2))
        elif kind == _Xls.SHEET and data[5] == 0:
            starts.append(_number(data, 0, 4))
    clocks = {style for style, number in enumerate(styles) if shows_clock(codes.get(number, ""))}
    empty, has_results = [], False
    for grid, start in zip(grids, starts, strict=False):
        for kind, data in _xls_records(stream, start) if not grid.is_hidden else ():
            row, column = _number(data, 0, 2) + 1, _number(data, 2, 2)
            is_special = data[12:14] == b"\xff\xff"
            if kind == _Xls.BOOLEAN_OR_ERROR and data[7]:
                grid.put(row, column, _ERRORS.get(data[6], "#N/A"))
            elif kind == _Xls.FORMULA and is_special and data[6] == 2:
                grid.put(row, column, _ERRORS.get(data[8], "#N/A"))
            elif kind == _Xls.FORMULA:
                # A library saves 0 and asks for a calculation, or saves an empty text.
                is_zero = not any(data[6:14]) and data[14] & _CALCULATE_ON_LOAD
                is_empty = is_zero or (is_special and data[6] == 3 and not any(data[16:20]))
                empty += [(grid, row, column)] * bool(is_empty)
                has_results |= not is_empty
            # A record of several numbers has a style and a value for each.
            offsets = [4] * (kind in (_Xls.FORMULA, _Xls.NUMBER, _Xls.SHORT_NUMBER))
            if kind == _Xls.NUMBERS:
                offsets = [*range(4, len(data) - 2, 6)]
            for step, offset in enumerate(offsets):
                if _number(data, offset, 2) in clocks:
                    grid.give_midnight(row, column + step)
    for grid, row, column in [] if has_results else empty:
        grid.put(row, column, UNCALCULATED)


def mend_xlsb(grids: list[Grid], archive: ZipFile) -> None:
    codes, styles, is_of_cells = dict(BUILT_IN), [], False
    for kind, data in _xlsb_records(archive, "xl/styles.bin"):
        is_of_cells |= kind == _Xlsb.STYLES_OF_CELLS
        if kind == _Xlsb.FORMAT:
            codes[_number(data, 0, 2)] = data[6:].decode("utf-16-le", "replace")
        elif kind == _Xlsb.STYLE and is_of_cells:
            styles.append(_number(data, 2, 2))
    clocks = {style for style, number in enumerate(styles) if shows_clock(codes.get(number, ""))}
    links, by_title = links_of(archive, "xl/workbook.bin"), {grid.title: grid for grid in grids}
    numbers = (_Xlsb.SHORT_NUMBER, _Xlsb.NUMBER, _Xlsb.NUMBER_FORMULA)
    records = _xlsb_records(archive, "xl/workbook.bin")
    for data in (data for kind, data in records if kind == _Xlsb.SHEET):
        end = 12 + 2 * _number(data, 8, 4)
        grid, row = by_title.get(data[end + 4 :].decode("utf-16-le")), 0
        part = links[data[12:end].decode("utf-16-le")][1] if grid and not grid.is_hidden else ""
        for kind, cell in _xlsb_records(archive, part) if part else ():
            if kind == _Xlsb.ROW:
                row = _number(cell, 0, 4) + 1
            elif grid and kind in (_Xlsb.ERROR, _Xlsb.ERROR_FORMULA):
                grid.put(row, _number(cell, 0, 4), _ERRORS.get(cell[8], "#N/A"))
            elif grid and kind in numbers and _number(cell, 4, 3) in clocks:
                grid.give_midnight(row, _number(cell, 0, 4))


def _number(data: bytes, start: int, size: int) -> int:
    return int.from_bytes(data[start : start + size], "little")


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the sheet, or of the workbook's own records. A chart nests in a sheet."""
    depth = 0
    while at < len(stream):
        kind, size = _number(stream, at, 2), _number(stream, at + 2, 2)
        if not (depth := depth + (kind == _Xls.BEGIN) - (kind == _Xls.END)):
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _xlsb_records(archive: ZipFile, path: str) -> Iterator[tuple[int, bytes]]:
    """The kind and the size of a record have seven bits in each byte."""
    stream = io.BytesIO(archive.read(name) if (name := member(archive, path)) else b"")

    def number() -> int | None:
        value = 0
        for shift in range(0, 28, 7):
            if not (byte := stream.read(1)):
                return None
            value |= (byte[0] & 0x7F) << shift
            if byte[0] < 0x80:
                break
        return value

    while (kind := number()) is not None:
        yield kind, stream.read(number() or 0)
