"""Cells that list several machines, or a duration for each."""

import re
from collections.abc import Collection

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns, damage_in
from paretoshop.formats.tables.headings import heading, key_of, keys
from paretoshop.formats.tables.numbers import is_quantity
from paretoshop.formats.tables.table import Cell, Row
from paretoshop.formats.tables.values import Values
from paretoshop.formats.wording import listed, quoted

_ITEM = re.compile(r"""\s*(?:"((?:[^"]|"")*)"|'([^']*)'|((?:\([^()]*\)|[^,;|\n])+))""")
_CODE = re.compile(r"(?:[^\W\d_]+[-_]?)?\d+")
_PLURALS = keys(
    "machines resources stations centers centres maschinen eligible alternative alternatives"
    " allowed possible candidate candidates capable compatible options list"
)
_SORTS = keys("heavy light large small big medium vertical horizontal manual automatic old new")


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


def machine_lists(columns: Columns, indexes: list[int], draft: Draft) -> dict[str, list[str]]:
    """The machines that each text in these columns names. A broken or empty one names none."""
    texts = {text: index for index in indexes for text in sorted(columns.distinct(index))}
    alone = {text.casefold() for text in texts}
    leading = {name.casefold() for text in texts for name in split_list(text, texts)[:1]}
    lists, chosen = {}, draft.options.get("lists")
    for text, index in texts.items():
        if text == "-" or damage_in(text):
            continue
        is_whole = chosen == "whole" or text in draft.machines
        lists[text] = names = [text] if is_whole else split_list(text, texts)
        if len(names) < 2 or chosen or _is_plainly_a_list(text, names, columns.titles[index]):
            continue
        rest = names[1:]
        is_new = leading.isdisjoint(map(str.casefold, rest))
        if is_new and all(_qualifies(name, names[0]) for name in rest):
            lists[text] = [text]
            draft.warn(
                f"{columns.table.name}: {quoted(text)} was read as one machine. If such cells list"
                " several, add --lists split",
                topic="kept whole",
            )
        elif not alone.issuperset(map(str.casefold, names)):
            draft.warn(
                f"{columns.table.name}: {quoted(text)} was split into the machines {listed(names)}."
                " If such a cell names one, add --lists whole",
                topic="split",
            )
    return lists


def _is_plainly_a_list(text: str, names: list[str], title: str) -> bool:
    is_marked = text[0] in "[{(\"'" or "|" in text or title.endswith("(s)")
    are_codes = all(map(_CODE.fullmatch, names)) and bool(set(text) & set(",;"))
    return is_marked or are_codes or not _PLURALS.isdisjoint(heading(title).words)


def _qualifies(part: str, first: str) -> bool:
    """Whether this says what sort the first is, as in "Lathe, heavy" and "Press, 200 t"."""
    if part[0].isdecimal():
        return not any(map(str.isdecimal, first))
    return key_of(part) in _SORTS or (part[0].islower() and first[0].isupper() and len(first) > 2)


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


def durations_in(values: Values, row: Row, count: int, index: int) -> list[Cell]:
    """The durations of a row that lists `count` machines: one for them all, or one for each."""
    cell = row.cells[index]
    if not isinstance(cell, str) or cell.isdecimal() or _is_one_number(values, row, cell, count):
        return [cell] * count
    parts: list[Cell] = [*split_list(cell.replace("/", "|"))]
    if len(parts) > count:
        parts = [*split_list(cell.replace("/", "|").replace(",", "."))]
    if len(parts) not in (0, 1, count):
        message = f"there are {len(parts)} durations for {count} machines"
        raise values.columns.error(row, index, f"{message}; give one, or one for each")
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
