"""Telling the tables of materials, recipes and transport from others with like headers."""

from collections.abc import Collection, Iterator
from pathlib import PurePath

from paretoshop.formats.cells.table import Table
from paretoshop.formats.guessing.headers import find_header_row
from paretoshop.formats.mapping.columns import header_rows
from paretoshop.formats.names import loose
from paretoshop.formats.notation.cell import Cell, text_of
from paretoshop.formats.notation.headings import heading
from paretoshop.formats.notation.measures import name_in
from paretoshop.formats.schema import KINDS
from paretoshop.formats.words import known, meanings

# With no title to go by, a table needs a header from each of these lists.
_TELLING = {
    "bom": ("component_words",),
    "purchase_orders": ("purchase_words", "supplier"),
    "recipes": ("recipe",),
    "items": ("piece_weight_words",),
    "stock": ("on_hand_words",),
}


def flow_hints(table: Table, *, has_other_hint: bool) -> list[str]:
    """The kinds that its title suggests. "Stock orders" are orders, but "Purchase orders" not."""
    return title_hints(table, "flow_titles", (3, 2) if has_other_hint else (3, 2, 1))


def title_hints(table: Table, titles: str, lengths: Collection[int]) -> list[str]:
    """The kinds that phrases of so many words in its title suggest."""
    words, kinds = heading(table.title or PurePath(table.name).stem).words, meanings(titles)
    phrases = (words[at : at + n] for n in lengths for at in range(len(words) - n + 1))
    return [kinds[key] for key in map("".join, phrases) if key in kinds]


def has_needs(kind: str, roles: Collection[str]) -> bool:
    return all(any(role in roles for role in need) for need in KINDS[kind].needs)


def told_by_headers(table: Table) -> list[str]:
    def is_told(kind: str) -> bool:
        titles = list(map(text_of, find_header_row(table, kind, {}).cells))
        keys = {key for title in titles for key in (*heading(title).keys, name_in(title))}
        return not any(known(words).isdisjoint(keys) for words in _TELLING[kind])

    return list(filter(is_told, _TELLING))


def _names(cells: list[Cell]) -> Iterator[str]:
    return (loose(text_of(cell)) for cell in cells)


def is_square(table: Table) -> bool:
    """Whether names along its top come again down its side, as in a matrix of trips."""
    side = {next(filter(None, _names(row.cells)), "") for row in table.rows[1:]} - {""}
    tops = (set(_names(row.cells[1:])) for row in header_rows(table))
    return any(len(side & top) > 1 for top in tops)
