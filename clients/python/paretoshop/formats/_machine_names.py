"""Machines as cells name them: in lists, and from tables other than the one that defines them."""

import re
from collections.abc import Collection

from paretoshop.formats._columns import Columns
from paretoshop.formats._draft import Draft
from paretoshop.formats._table import Row
from paretoshop.formats._vocabulary import key_of, keys
from paretoshop.formats._wording import listed, quoted, suggestion

_ITEM = re.compile(r"""\s*(?:"((?:[^"]|"")*)"|'([^']*)'|((?:\([^()]*\)|[^,;|\n])+))""")
_CODE = re.compile(r"(?:[^\W\d_]+[-_]?)?\d+")
_EVERY_MACHINE = keys("all any every all_machines default alle")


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


def find_machine(name: str, draft: Draft) -> str | None:
    """The machine of this name, forgiving case, spaces, and the M that a .fjs file leaves out."""
    if name in draft.machines:
        return name
    spellings = {_loose(name), _loose(f"M{name}")}
    matches = [machine for machine in draft.machines if _loose(machine) in spellings]
    return matches[0] if len(matches) == 1 else None


def _loose(name: str) -> str:
    return "".join(name.casefold().split())


def machines_of(columns: Columns, row: Row, draft: Draft) -> list[str]:
    """The machines that a row applies to. An empty list is all of them."""
    text = columns.text(row, "machine")
    if text in draft.machines:
        return [text]
    if text == "*" or key_of(text) in _EVERY_MACHINE:
        return []
    machines = []
    for name in split_list(text, draft.machines):
        if (machine := find_machine(name, draft)) is None:
            raise columns.error(
                row,
                "machine",
                f"the shop has no machine {quoted(name)}{suggestion(name, draft.machines)}; correct"
                f" the name or remove the row. Its machines are {listed(draft.machines)}",
            )
        machines.append(machine)
    return machines
