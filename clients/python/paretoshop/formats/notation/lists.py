"""Cells that list several names."""

import re
from collections.abc import Collection

_ITEM = re.compile(r"""\s*(?:"((?:[^"]|"")*)"|'([^']*)'|((?:\([^()]*\)|[^,;|\n])+))""")
CODE = re.compile(r"(?:[^\W\d_]+[-_]?)?\d+")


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
        codes = all(map(CODE.fullmatch, parts)) and len({p.isdecimal() for p in parts}) == 1
        known = separator and any(part in alone for part in parts) and all(parts)
        if len(parts) > 1 and (codes or known or separator == " or "):
            return parts
    return [text]


def as_list_item(name: str) -> str:
    """A name in quotes, unless no list could take it apart."""
    if name.replace(".", "").isalnum():
        return name
    return '"' + name.replace('"', '""') + '"'
