"""Taking a header apart: its words, its unit, and whether it counts by the piece."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from paretoshop.formats.words import headers, known, meanings, words_of
from paretoshop.shop.ticks import SECONDS_PER_UNIT

SECONDS: dict[str, int | Fraction] = {
    **SECONDS_PER_UNIT,
    "milliseconds": Fraction(1, 1000),
    "weeks": 604_800,
}
UNITS = meanings("units")
PIECES = known("pieces")

# What a column can count in, besides time.
PERCENT, SHARE = "%", "share"
WORKING_DAYS, WHOLE_DAYS, CALENDAR_WEEKS = "working days", "whole days", "calendar weeks"

# "Run (min/pc)" has the key "runeach", "Time per batch" has "timeperlot", and all rates have one.
_EACH, _LOT, _RATE = "each", "perlot", "piecesperhour"
_RATES = {"pph": "hours", "uph": "hours"}
_UNIT_CODES = {"PH": "pcs/h", "PM": "pcs/min", "HP": "h/pc", "MP": "min/pc", "FixedHrs": "h/lot"}
_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")  # noqa: RUF001
_LONGEST_HEADER = 200


class Basis(NamedTuple):
    """What a number means: time for so many `pieces` or for a lot, or else pieces in a time."""

    unit: str = ""
    pieces: int = 0
    is_lot: bool = False
    is_rate: bool = False

    @property
    def counts_pieces(self) -> bool:
        return bool(self.pieces) or self.is_rate

    def __str__(self) -> str:
        """As `basis_in` reads it."""
        if self.is_rate:
            return f"pieces per {self.unit.removesuffix('s')}"
        count = "piece" if self.pieces == 1 else f"{self.pieces} pieces"
        per = f"per {count}" if self.pieces else "per lot" * self.is_lot
        return f"{self.unit} {per}".strip()


class Heading(NamedTuple):
    """A header, taken apart. "Run time (min)" has the key "runtime" and the unit "minutes".

    The `loose` keys are without qualifiers and short forms: "Planned wrk ctr" is "workcenter".
    """

    words: tuple[str, ...]
    keys: tuple[str, ...]
    basis: Basis = Basis()
    loose: tuple[str, ...] = ()
    remark: str = ""
    """What stands in brackets."""

    @property
    def unit(self) -> str:
        return self.basis.unit


@lru_cache(maxsize=2**16)
def heading(text: str) -> Heading:
    text = text[:_LONGEST_HEADER]
    outside, inside = _BRACKETS.sub(" ", text), " ".join(_BRACKETS.findall(text))
    words = tuple(words_of(outside))
    if known("masses").intersection(words_of(inside)):
        return Heading(words, ())
    name, basis = _without_basis(outside)
    remarks, remarked = _without_basis(inside)
    basis = basis if any(basis) else remarked
    if basis.is_rate:
        is_output = not name or not known("output").isdisjoint([*name, *remarks])
        return Heading(words, (_RATE if is_output else "".join(words),), basis)
    spellings = [name]
    # Without brackets, a unit can only be the last word: "duration_min", "Time in hours".
    if name and name[-1] in UNITS:
        remarks.append(name[-1])
        spellings.append([word for word in name[:-1] if word != "in"])
    if {"y", "yy", "yyyy"}.isdisjoint(remarks):
        basis = basis._replace(unit=next((UNITS[word] for word in remarks if word in UNITS), ""))
    ending = _EACH if basis.pieces else _LOT if basis.is_lot and not remarked.is_lot else ""
    exact = tuple("".join(spelling) + ending for spelling in spellings)
    short, qualifiers = meanings("short_forms"), known("qualifiers")
    bare = ("".join(short.get(w, w) for w in each if w not in qualifiers) for each in spellings)
    return Heading(words, exact, basis, tuple(key + ending for key in bare if key), inside)


def _without_basis(text: str) -> tuple[list[str], Basis]:
    """The words of a text, less a phrase such as "per 100 pieces" or "/h", and what that says."""
    words = words_of(text.replace("/", " per "))
    for at, word in enumerate(words):
        if word in _RATES:
            return [*words[:at], "pieces"], Basis(_RATES[word], is_rate=True)
        if word in (_EACH, "ea") and at:
            return words[:at] + words[at + 1 :], Basis(pieces=1)
        if word not in known("per"):
            continue
        first, second = [*words[at + 1 :], "", ""][:2]
        # "Job/Order" is one name or the other.
        is_name = "/" in text and not {*UNITS, "time"}.intersection(words[:at])
        if first in PIECES or (first in known("lots") and not is_name):
            basis = Basis(pieces=int(first in PIECES), is_lot=first in known("lots"))
            return words[:at] + words[at + 2 :], basis
        if re.fullmatch(r"10{1,6}" if second not in PIECES else r"[1-9]\d{0,6}", first):
            return words[:at] + words[at + 2 + (second in PIECES) :], Basis(pieces=int(first))
        if first in UNITS and known("output").intersection(words[:at] or known("output")):
            return words[:at], Basis(UNITS[first], is_rate=True)
    return words_of(text), Basis()


@lru_cache(maxsize=2**10)
def basis_in(text: str) -> Basis | None:
    """What a cell such as "h", "MIN/PC" or "pcs/h" says, or None if it is no unit of time."""
    spelled = _UNIT_CODES.get(text, text)[:_LONGEST_HEADER].lower()
    words, basis = _without_basis(re.sub(r"(?<=\w)\(s\)", "", spelled))
    if basis.is_rate:
        return basis if PIECES.issuperset(words) else None
    if any(basis) and not words:
        return basis
    # As a header, "Tag" is no unit.
    unit = {"tag": "days"}.get("".join(words)) or UNITS.get("".join(words))
    return basis._replace(unit=unit) if unit else None


def without_unit(text: str) -> tuple[str, str]:
    """A machine's name and its column's unit. "Mill (h)" has a unit, but "Mill (S)" is small."""
    text = text.replace("\n", " ")
    for remark in _BRACKETS.finditer(text):
        basis = basis_in(remark[1])
        if basis and remark.end() == len(text) and (len(remark[1]) > 1 or remark[1].islower()):
            return text[: remark.start()].strip(), basis.unit
    return text, ""


def known_words(cells: Iterable[str]) -> int:
    """How many of these cells could be headers."""
    headings = (heading(cell) for cell in set(cells) if not cell.isdecimal())
    return sum(not _common_headers().isdisjoint(each.keys + each.loose) for each in headings)


@cache
def _common_headers() -> frozenset[str]:
    lists = "job step operation place duration rate setup quantity base_quantity release due weight"
    lists += " family pinned_machine pinned_start from to day days shifts period before following"
    ranks = (headers(name).items() for name in lists.split())
    return frozenset(key for each in ranks for key, rank in each if not rank.is_weak)
