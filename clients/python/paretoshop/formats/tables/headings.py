"""Taking a header apart: its words, its unit, and whether it counts by the piece."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from paretoshop.shop.ticks import SECONDS_PER_UNIT

SECONDS: dict[str, int | Fraction] = {
    **SECONDS_PER_UNIT,
    "milliseconds": Fraction(1, 1000),
    "weeks": 604_800,
}
EACH = "each"
"""Ends the keys of a header that counts by the piece: "Run (min/pc)" has the key "runeach"."""
LOT = "perlot"
"""Ends the keys of a header such as "Time per batch"."""
RATE = "piecesperhour"
"""The key of every header that gives pieces in a unit of time."""

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+")


def words_of(text: str) -> list[str]:
    letters = _HUMP.sub(" ", text).replace("#", " no ").replace("°", "o").casefold()
    if not letters.isascii():
        parts = unicodedata.normalize("NFKD", letters)
        letters = "".join(part for part in parts if not unicodedata.combining(part))
    return _WORD.findall(letters)


def key_of(text: str) -> str:
    """A name without case, accents, spaces or punctuation."""
    return "".join(words_of(text))


def keys(names: str) -> set[str]:
    return set(map(key_of, names.split()))


def inverted(spellings: Mapping[str, str]) -> dict[str, str]:
    return {key: meaning for meaning, names in spellings.items() for key in keys(names)}


UNITS = inverted(
    {
        "milliseconds": "ms millisecond milliseconds",
        "seconds": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos"
        " secondi сек 秒",
        "minutes": "m min mins minute minutes minuten minuto minutos minuti мин 分 分钟",
        "hours": "h hr hrs hour hours hur std stunde stunden heure heures hora horas ore uur ч час"
        " 小时",
        "days": "d day days tage jours dias giorni 天",
        "weeks": "wk wks week weeks",
    }
)
PIECES = keys(
    "pc pcs pce piece pieces part parts unit units item items ea each u un stk st stck stück teil"
    " teile pièce pièces unité unités pieza piezas pza pz pzs ud uds unidad unidades peça peças"
    " pezzo pezzi stuk stuks szt шт 件 个 個 개"
)
_LOTS = keys("lot batch order job los charge auftrag lote lotto")
_PER = keys("per pro je par por for")
_RATES = {"pph": "hours", "uph": "hours"}
_UNIT_CODES = {"PH": "pcs/h", "PM": "pcs/min", "HP": "h/pc", "MP": "min/pc", "FixedHrs": "h/lot"}
_OUTPUT = PIECES | keys("rate output throughput qty quantity production speed leistung cadence")
_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")  # noqa: RUF001
_MASS = keys("kg g t lb lbs")
_LONGEST_HEADER = 200

# What an ERP puts around a name without changing what the column is for.
_QUALIFIERS = keys(
    "expected planned plan estimated est standard std target scheduled sched required req reqd"
    " nominal calculated calc assigned default primary main routing prod production mfg"
    " manufacturing shop the of in de del di do da soll geplante prévu prévue previsto prevista"
)
_SHORT_FORMS = inverted(
    {
        "work": "wrk wk",
        "center": "ctr cntr cent cen",
        "operation": "opr oprn operat",
        "order": "ord ordr",
        "machine": "mch mchn",
        "resource": "res rsrc",
        "group": "grp",
        "no": "nbr numero",
        "time": "tm",
        "setup": "set",
        "processing": "proc",
    }
)


class Basis(NamedTuple):
    """What a number means: time for so many `pieces` or for a lot, or else pieces in a time."""

    unit: str = ""
    pieces: int = 0
    is_lot: bool = False
    is_rate: bool = False


class Heading(NamedTuple):
    """A header, taken apart. "Run time (min)" has the key "runtime" and the unit "minutes".

    The `loose` keys are without qualifiers and short forms: "Planned wrk ctr" is "workcenter".
    """

    words: tuple[str, ...]
    keys: tuple[str, ...]
    basis: Basis = Basis()
    loose: tuple[str, ...] = ()

    @property
    def unit(self) -> str:
        return self.basis.unit


@lru_cache(maxsize=2**16)
def heading(text: str) -> Heading:
    text = text[:_LONGEST_HEADER]
    outside, inside = _BRACKETS.sub(" ", text), " ".join(_BRACKETS.findall(text))
    words = tuple(words_of(outside))
    if _MASS.intersection(words_of(inside)):
        return Heading(words, ())
    name, basis = _without_basis(outside)
    remarks, remarked = _without_basis(inside)
    basis = basis if any(basis) else remarked
    if basis.is_rate:
        is_output = not name or not _OUTPUT.isdisjoint([*name, *remarks])
        return Heading(words, (RATE if is_output else "".join(words),), basis)
    spellings = [name]
    # Without brackets, a unit can only be the last word: "duration_min", "Time in hours".
    if name and name[-1] in UNITS:
        remarks.append(name[-1])
        spellings.append([word for word in name[:-1] if word != "in"])
    if {"y", "yy", "yyyy"}.isdisjoint(remarks):
        basis = basis._replace(unit=next((UNITS[word] for word in remarks if word in UNITS), ""))
    ending = EACH if basis.pieces else LOT if basis.is_lot and not remarked.is_lot else ""
    exact = tuple("".join(spelling) + ending for spelling in spellings)
    bare = ("".join(_SHORT_FORMS.get(w, w) for w in s if w not in _QUALIFIERS) for s in spellings)
    return Heading(words, exact, basis, tuple(key + ending for key in bare if key))


def _without_basis(text: str) -> tuple[list[str], Basis]:
    """The words of a text, less a phrase such as "per 100 pieces" or "/h", and what that says."""
    words = words_of(text.replace("/", " per "))
    for at, word in enumerate(words):
        if word in _RATES:
            return [*words[:at], "pieces"], Basis(_RATES[word], is_rate=True)
        if word in (EACH, "ea") and at:
            return words[:at] + words[at + 1 :], Basis(pieces=1)
        if word not in _PER:
            continue
        first, second = [*words[at + 1 :], "", ""][:2]
        # "Job/Order" is one name or the other.
        is_name = "/" in text and not {*UNITS, "time"}.intersection(words[:at])
        if first in PIECES or (first in _LOTS and not is_name):
            basis = Basis(pieces=int(first in PIECES), is_lot=first in _LOTS)
            return words[:at] + words[at + 2 :], basis
        if re.fullmatch(r"10{1,6}" if second not in PIECES else r"[1-9]\d{0,6}", first):
            return words[:at] + words[at + 2 + (second in PIECES) :], Basis(pieces=int(first))
        if first in UNITS and _OUTPUT.intersection(words[:at] or _OUTPUT):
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
