"""Tables in text files, whatever separates their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from paretoshop._spreadsheets import unguard
from paretoshop.errors import InputError
from paretoshop.formats._table import (
    HEADER_ROWS,
    Cell,
    Row,
    Table,
    check_table_size,
    is_blank,
    tidy,
)
from paretoshop.formats._vocabulary import known_words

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
    try:
        rows = list(_rows(name, text, delimiter))
    except InputError:
        # Aligned columns have spaces after a closing quote, which the csv module refuses.
        aligned = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
        rows = list(_rows(name, aligned, delimiter))
    return Table(name, rows, "line", delimiter=delimiter, ends_mid_line=not text.endswith("\n"))


def has_headers(text: str) -> bool:
    """Whether the text starts as a table does, with a line that names several columns."""
    return any(_fitness(text[:_SAMPLE], delimiter)[0] > 1 for delimiter in DELIMITERS)


def _rows(name: str, text: str, delimiter: str) -> Iterator[Row]:
    # Strict, since a quote that is never closed would otherwise swallow the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for fields in reader:
            cells: list[Cell] = [_cell(field) for field in fields]
            if not is_blank(cells):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{name}, line {line}: a quote is not closed at the end of its cell, or the cell is"
            ' far too long; the file may be cut off. Write a quote inside a cell as ""'
        ) from None


def _cell(field: str) -> str:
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
