"""The crews and tools that a row of machines or operations needs."""

import math
import re
from fractions import Fraction

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.lists import split_list
from paretoshop.formats.tables.numbers import is_quantity
from paretoshop.formats.tables.table import Row
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import ID_TAGS, Vocabulary, names
from paretoshop.formats.wording import quoted
from paretoshop.shop.model import Need
from paretoshop.shop.ticks import plain

_CREW = names(
    "crew team labour_pool labor_pool operator_pool operator_group labour_group labor_group"
    " labour_class labor_class mannschaft personalgruppe mitarbeitergruppe werkergruppe kolonne"
    " équipe cuadrilla equipo equipe equipa squadra ploeg brygada бригада 班组 班 작업조",
    "skill trade qualification qualifikation pool",
    tags=ID_TAGS,
)
PEOPLE = (
    "people persons headcount heads staff operators workers employees crew_size team_size manning"
    " men fte personen mitarbeiter werker bediener personal besetzung effectif personnes opérateurs"
    " personas operarios operadores pessoas persone operatori addetti medewerkers osoby pracownicy"
    " численность человек 人数 인원"
)
COUNT_TAGS = (
    "",
    "noof",
    "numberof",
    "no",
    "count",
    "anzahl",
    "nombrede",
    "nombred",
    "nb",
    "numerode",
)
_OPERATORS = names(
    "operators_machine operator_machine operators_per_machine operator_per_machine"
    " people_per_machine workers_per_machine operators_needed operators_required people_needed"
    " labour_ratio labor_ratio attendance bediener_je_maschine bediener_pro_maschine"
    " mitarbeiter_je_maschine mitarbeiter_pro_maschine personen_je_maschine personalbedarf"
    " bedienfaktor opérateurs_par_machine operarios_por_máquina operadores_por_máquina"
    " operatori_per_macchina",
    PEOPLE,
    tags=COUNT_TAGS,
)
NEEDS: Vocabulary = {
    "crew": _CREW,
    "operators": _OPERATORS,
    "tool": names(
        "tool fixture mould mold die jig tooling werkzeug vorrichtung outil outillage herramienta"
        " utillaje molde attrezzo stampo 模具",
        tags=ID_TAGS,
    ),
    "needs": names("needs"),
}


def needs_in(values: Values, row: Row) -> list[Need]:
    """From a crew with its operators, from a tool, and from a list such as "Fitters: 2, Crane"."""
    columns, draft = values.columns, values.draft
    needs: dict[str, float] = {}

    def add(name: str, amount: float, role: str) -> None:
        if amount:
            needs[name] = needs.get(name, 0) + amount
            draft.needed_at.setdefault(name, columns.place(row, role))

    if (crew := columns.text(row, "crew")) not in ("", "-"):
        is_counted = not is_nothing(columns.cell(row, "operators"))
        add(crew, _rounded(values, row, columns.roles["operators"]) if is_counted else 1, "crew")
    if (tools := columns.text(row, "tool")) not in ("", "-"):
        for tool in split_list(tools):
            add(tool, 1, "tool")
            draft.optional_needs.add(tool)
    if (text := columns.text(row, "needs")) not in ("", "-"):
        index = columns.roles["needs"]
        for item in split_list(text):
            name, colon, amount = (part.strip() for part in item.rpartition(":"))
            if colon and is_quantity(amount):
                add(name, _rounded(values, row, index, amount), "needs")
            else:
                add(item, 1, "needs")
    return [Need(*need) for need in needs.items()]


def _rounded(values: Values, row: Row, index: int, part: str | None = None) -> float:
    """Downward, so that one person can tend three machines that each need a third."""
    cell = row.cells[index] if part is None else part
    if isinstance(cell, str) and (share := re.fullmatch(r"(\d{1,3})/([1-9]\d?)", cell)):
        amount = Fraction(int(share[1]), int(share[2]))
    elif isinstance(cell, str) and cell.endswith("%"):
        amount = values.amount(row, index, cell[:-1].strip()) / 100
    else:
        amount = values.amount(row, index, cell)
    return plain(math.floor(amount * 10**6) / 10**6)


def drop_crewless_operators(columns: Columns, draft: Draft) -> None:
    if "operators" in columns and "crew" not in columns:
        columns.reserved.add(index := columns.roles.pop("operators"))
        draft.warn(
            f"{columns.table.name}: {quoted(columns.titles[index])} does not limit the plan, as no"
            " column says whose they are. Add a crew column, or name it with --column crew=NAME"
        )
