"""Tables in text files, whatever separates their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress, islice, repeat

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import HEADER_ROWS, Row, Table, check_table_size, new_row
from paretoshop.formats.notation.cell import Cell, tidy
from paretoshop.formats.notation.headings import known_words
from paretoshop.formats.spreadsheets import unguard

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}

_DECLARATION = re.compile(r'\s*"?sep=([^\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_AS_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE = 2**16


def csv_table(name: str, text: str, delimiter: str = "") -> Table:
    if declared := _DECLARATION.match(text):
        delimiter = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    delimiter = delimiter or max(DELIMITERS, key=lambda each: _fitness(text[:_SAMPLE], each))
    check_table_size(name, text.count("\n"), text.count(delimiter))
    is_quoted = '"' in text or delimiter == " "
    try:
        rows = list(_rows(name, text, delimiter)) if is_quoted else _plain_rows(text, delimiter)
    except InputError:
        # Aligned columns have spaces after a closing quote, which the csv module refuses.
        aligned = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
        rows = list(_rows(name, aligned, delimiter))
    return Table(name, rows, "line", delimiter=delimiter, ends_mid_line=not text.endswith("\n"))


def has_headers(text: str) -> bool:
    """Whether the text starts as a table does, with a line that names several columns."""
    return any(_fitness(text[:_SAMPLE], delimiter)[0] > 1 for delimiter in DELIMITERS)


class _Cells(dict[str, Cell]):
    """The cell for each field. Most fields repeat others, and then share one string."""

    def __missing__(self, field: str) -> Cell:
        cell = self[field] = _cell(field)
        return cell


def _plain_rows(text: str, delimiter: str) -> list[Row]:
    """Without quotes a line is a row, and splitting it is much faster than parsing it."""
    fields = map(str.split, text.split("\n"), repeat(delimiter))
    lines: list[list[Cell]] = list(map(list, map(map, repeat(_Cells().__getitem__), fields)))
    return list(map(new_row, compress(enumerate(lines, 1), map(any, lines))))


def _rows(name: str, text: str, delimiter: str) -> Iterator[Row]:
    # Strict, since a quote that is never closed would otherwise swallow the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    cell_of = _Cells().__getitem__
    try:
        for fields in reader:
            if any(cells := [*map(cell_of, fields)]):
                yield new_row((line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{name}, line {line}: a quote is not closed at the end of its cell, or the cell is"
            ' far too long; the file may be cut off. Write a quote inside a cell as ""'
        ) from None


def _cell(field: str) -> Cell:
    text = tidy(field)
    if text[:1] == "=" and (literal := _AS_TEXT.fullmatch(text)):
        return literal[1]
    return unguard(text)


def _fitness(sample: str, delimiter: str) -> tuple[int, int]:
    """The most headers that this delimiter finds in a line, then the lines it splits alike."""
    lines = islice(filter(lambda line: line.strip(",;\t| "), sample.split("\n")), HEADER_ROWS)
    rows = [cells for line in lines if len(cells := line.split(delimiter)) > 1]
    widths = Counter(map(len, rows))
    return max(map(known_words, rows), default=0), max(widths.values(), default=0)
