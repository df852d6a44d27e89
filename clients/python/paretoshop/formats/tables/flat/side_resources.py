"""Rows that name the labour or a tool that a step needs, and no machine to choose."""

import math
from collections.abc import Iterable, Mapping

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.flat.evidence import spare_columns
from paretoshop.formats.tables.headings import heading, inverted, keys, words_of
from paretoshop.formats.tables.table import Row, text_of
from paretoshop.formats.wording import listed
from paretoshop.shop.model import Need, Resource

_KINDS = inverted(
    {
        "machine": "machine machines machinery equipment workcenter workcentre center centre"
        " workstation maschine anlage máquina macchina 设备",
        "labour": "labor labour person people personnel personal human operator operators employee"
        " worker crew staff manpower setter mitarbeiter bediener werker oeuvre œuvre obra"
        " manodopera operario opérateur 人工",
        "tool": "tool tools tooling fixture jig mould mold die prt werkzeug vorrichtung outil"
        " outillage herramienta",
        "cost": "miscellaneous misc overhead amount cost currency",
    }
)
_LETTERS = {"m": "machine", "l": "labour", "p": "labour", "t": "tool"}
_KIND_WORDS = keys(
    "type kind class category typ art tipo ressourcenart ressourcentyp kapazitätsart"
)
_RESOURCE_WORDS = keys("resource res capacity ressource recurso")


class SideResources:
    """Known by a column such as "Resource type", which has machines and something else."""

    def __init__(self, columns: Columns, draft: Draft) -> None:
        self.columns, self.draft = columns, draft
        self.index = -1
        self._kinds: dict[str, str] = {}
        for index in spare_columns(columns) if "machine" in columns else ():
            words = heading(columns.titles[index]).words
            if _KIND_WORDS.isdisjoint(words) and _RESOURCE_WORDS.isdisjoint(words):
                continue
            by_letter = _LETTERS if _RESOURCE_WORDS.intersection(words) else {}
            kinds = {t: by_letter.get(t.lower()) or _kind_of(t) for t in columns.distinct(index)}
            if {"labour", "tool"} & set(kinds.values()) and (by_letter or all(kinds.values())):
                self.index, self._kinds = index, kinds
                columns.roles["resource type"] = index
                break

    def kind_of(self, row: Row) -> str:
        """ "labour", "tool", "cost", or nothing for a machine."""
        kind = self._kinds.get(text_of(row.cells[self.index]), "")
        return "" if kind == "machine" else kind

    def split(self, rows: list[Row]) -> tuple[list[Row], list[Row]]:
        """The rows of a step's machines, and those of what it needs. Work by hand needs nothing."""
        if not self._kinds:
            return rows, []
        main = next(
            kind for kind in ("", "labour", "tool", "cost") if kind in map(self.kind_of, rows)
        )
        needed = [row for row in rows if self.kind_of(row) not in (main, "cost")]
        return [row for row in rows if self.kind_of(row) == main], needed

    def need(self, row: Row, time: float, options: Mapping[str, float]) -> Need:
        """Labour of 10 minutes beside a machine's 50 is a fifth of a person throughout."""
        name, longest = self.columns.name(row, "machine"), max(options.values())
        if not name:
            raise self.columns.error(row, "machine", "the row names no resource; fill it in")
        is_shared = self.kind_of(row) == "labour" and 0 < time < longest
        self.draft.resources.setdefault(name, Resource(name))
        return Need(name, math.ceil(round(100 * time / longest, 6)) / 100 if is_shared else 1)

    def report(self) -> None:
        table = self.columns.table.name
        if costs := sorted(text for text, kind in self._kinds.items() if kind == "cost"):
            self.draft.warn(f"{table}: beside a machine, rows of {listed(costs)} were left out")
        if self._kinds and self.draft.resources:
            self.draft.warn(
                f"{table}: these are needed beside a machine, and there was taken to be one of"
                f" each: {listed(self.draft.resources)}. If there are more, give them in --crews"
            )


def people_among(machines: Iterable[str]) -> set[str]:
    """With no column to say so, only its name shows that a machine may be a person."""
    return {name for name in set(machines) if _kind_of(name) == "labour"}


def _kind_of(text: str) -> str:
    kinds = {_KINDS[word] for word in words_of(text) if word in _KINDS}
    return next((kind for kind in ("labour", "machine", "tool", "cost") if kind in kinds), "")
