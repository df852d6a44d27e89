"""What a plan may buy. A guess that would spend money needs headers that say nothing else."""

from paretoshop.formats.cells.table import Table
from paretoshop.formats.guessing.flow_kinds import has_needs, title_hints
from paretoshop.formats.guessing.guess import Guess, rank_of
from paretoshop.formats.guessing.headers import find_header_row, roles_in
from paretoshop.formats.notation.cell import text_of
from paretoshop.formats.notation.headings import PIECES, Basis
from paretoshop.formats.words import known, words_of

_OF_OVERTIME = ("overtime_rate", "overtime_cost")


def money_kind(table: Table) -> str:
    """Hours with a cost may be shifts, and steps with a price routings, unless more is said."""
    hints = title_hints(table, "money_titles", (3, 2, 1))
    named = (word for title in _overtime_costs(table) for word in words_of(title))
    is_named = "overtime" in hints or not known("overtime_words").isdisjoint(named)
    if is_named and may_be_overtime(table):
        return "overtime"
    roles = roles_in(table, "subcontracts", {})
    if has_needs("subcontracts", roles) and ("subcontracts" in hints or "supplier" in roles):
        is_routing = roles_in(table, "routings", {}) & {"work_centre", "machine", "duration"}
        return "" if is_routing else "subcontracts"
    return ""


def may_be_overtime(table: Table) -> bool:
    roles = roles_in(table, "overtime", {})
    return has_needs("overtime", {*roles, "cost"}) and bool(_overtime_costs(table))


def _overtime_costs(table: Table) -> list[str]:
    titles = map(text_of, find_header_row(table, "overtime", {}).cells)
    return [title for title in titles if any(rank_of(title, words) for words in _OF_OVERTIME)]


def propose_overtime(shifts: Guess) -> None:
    for index in shifts.named("overtime_cost", weakly=True)[:1]:
        cause = (
            f"these hours were read as shifts, which cost nothing, despite {shifts.title(index)}"
        )
        shifts.doubt(index, f"{cause}. If a plan may choose to buy them, add --overtime FILE")


def guess_price(guess: Guess, role: str) -> None:
    """A header such as "Unit price" has no "per"."""
    index, basis = guess.roles[role], guess.unit(role)
    if basis.pieces or basis.is_lot:
        return
    if not PIECES.isdisjoint(guess.header_words(index)):
        guess.units[index] = Basis(pieces=1)
    elif guess.says(index, "lots"):
        guess.units[index] = Basis(is_lot=True)
    elif guess.kind == "subcontracts":
        guess.doubts[index] = 'give it unit = "per piece" or unit = "per lot"'
