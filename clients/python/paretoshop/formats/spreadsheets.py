"""CSV and Excel content in which users' text stays text, and never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

from paretoshop.shop.ticks import plain

Cell = str | float | date | None
Rows = Iterable[Sequence[Cell]]

# Apostrophes that are already there count, so that `unguard` undoes exactly what `guard` did.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def fit_for_xml(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def is_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def csv_bytes(rows: Rows, delimiter: str = ",") -> bytes:
    """A CSV file in UTF-8. It has a byte-order mark only if Excel needs one to show it rightly."""
    buffer = io.StringIO()
    text_of = lru_cache(maxsize=None, typed=True)(_csv_text)
    csv.writer(buffer, delimiter=delimiter).writerows(map(text_of, row) for row in rows)
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _csv_text(value: Cell) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, date):
        return str(value)
    return str(plain(value))
