"""Cells that list several machines, or a duration for each."""

import re
from collections.abc import Collection

from paretoshop.formats._numbers import is_quantity
from paretoshop.formats._table import Cell, Row
from paretoshop.formats._values import Values
from paretoshop.formats._wording import quoted

_ITEM = re.compile(r"""\s*(?:"((?:[^"]|"")*)"|'([^']*)'|((?:\([^()]*\)|[^,;|\n])+))""")
_CODE = re.compile(r"(?:[^\W\d_]+[-_]?)?\d+")


def split_list(text: str, alone: Collection[str] = ()) -> list[str]:
    """The names in "M1, M2", "[1 2]", "1|2" and the like. Quotes keep a name whole.

    A space or a slash may be part of a name. It separates only codes such as M1, or names that
    are known to stand `alone`.
    """
    if text[:1] + text[-1:] in ("[]", "()", "{}") and text[0] not in text[1:]:
        text = text[1:-1]
    names = []
    for double, single, bare in _ITEM.findall(text):
        if bare.strip():
            names += _split_loosely(bare.strip(), alone)
        elif name := double.replace('""', '"') or single:
            names.append(name)
    return names


def _split_loosely(text: str, alone: Collection[str]) -> list[str]:
    for separator in ("/", " or ", None):
        parts = [part.strip() for part in text.split(separator)]
        # "DMU50 2" is the second DMU50, but "M1 M2" and "1 2" are two machines.
        codes = all(map(_CODE.fullmatch, parts)) and len({p.isdecimal() for p in parts}) == 1
        known = separator and any(part in alone for part in parts) and all(parts)
        if len(parts) > 1 and (codes or known or separator == " or "):
            return parts
    return [text]


def as_list_item(name: str) -> str:
    """A name in quotes, unless no list could take it apart."""
    if name.replace(".", "").isalnum():
        return name
    return '"' + name.replace('"', '""') + '"'


def durations_in(values: Values, row: Row, count: int) -> list[Cell]:
    """The durations of a row that lists `count` machines: one for them all, or one for each."""
    cell = values.columns.cell(row, "duration")
    if not isinstance(cell, str) or cell.isdecimal() or _is_one_number(values, row, cell, count):
        return [cell] * count
    parts: list[Cell] = [*split_list(cell.replace("/", "|"))]
    if len(parts) > count:
        parts = [*split_list(cell.replace("/", "|").replace(",", "."))]
    if len(parts) not in (0, 1, count):
        message = f"there are {len(parts)} durations for {count} machines"
        raise values.columns.error(row, "duration", f"{message}; give one, or one for each")
    return parts if len(parts) == count else (parts or [cell]) * count


def _is_one_number(values: Values, row: Row, text: str, count: int) -> bool:
    """Beside the machines "1,2", the duration "4,5" could be two."""
    columns = values.columns
    if not is_quantity(text):
        return False
    if text.count(",") + 1 != count:
        return True
    if decimal := values.draft.options.get("decimal"):
        return decimal == ","
    if columns.table.delimiter == ";" or "," not in columns.text(row, "machine"):
        return True
    raise columns.error(
        row,
        "duration",
        f"{quoted(text)} may be one duration, or one for each machine. Say which mark is decimal,"
        " with --decimal , or --decimal .",
    )
