"""Finding a table's header, and what each of its columns is for."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import product, zip_longest

from paretoshop.errors import InputError
from paretoshop.formats.tables.columns import Columns, Titles
from paretoshop.formats.tables.dates import has_date_form
from paretoshop.formats.tables.headings import basis_in, heading, keys
from paretoshop.formats.tables.numbers import is_quantity
from paretoshop.formats.tables.order_vocabulary import LOT_SIZE, PLAINLY_ORDERED, PROMISED
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.table import (
    HEADER_ROWS,
    Cell,
    Row,
    Table,
    text_of,
)
from paretoshop.formats.tables.unit_columns import holds_units
from paretoshop.formats.tables.values import is_nothing
from paretoshop.formats.tables.vocabulary import Vocabulary
from paretoshop.formats.wording import quoted

_NAME_ROLES = ("job", "step", "operation", "machine", "family")
# Only the exact names count for these: a "standard weight" is not what lateness costs.
_EXACT_ROLES = ("weight", "family", "due", "release", "from", "to", "date", "days", "shifts")
_ENDS = keys("finish end ending")
LOOSE = 100
"""Added to the tier of a name that matches only without its qualifiers."""


def find_columns(
    table: Table,
    vocabulary: Vocabulary,
    chosen: Mapping[str, str] | None = None,
    reserved: Iterable[str] = (),
    *,
    lenient: Collection[str] = (),
) -> Columns:
    """The header is the first row that names the most roles.

    `chosen` gives roles to titles, whatever they are. `reserved` titles get no role. Where two
    columns fit a role equally well that is an error, but a `lenient` role goes to the first.
    """
    if not table.rows:
        raise InputError(f"{table.name}: the table is empty; check that it was saved")
    chosen = chosen or {}
    header = max(_header_rows(table), key=lambda row: _score(row, vocabulary, chosen))
    columns = Columns(table, _with_row_below(header, table), {}, set(chosen))
    with Problems() as problems:
        for role, title in chosen.items():
            with problems.noted():
                columns.roles[role] = columns.index_of(title)
        columns.reserved = set(map(columns.index_of, reserved))
        taken = {*columns.roles.values(), *columns.reserved}
        known = set(_possible_titles(columns.titles, vocabulary))
        indexes = [index for index, title in enumerate(columns.titles) if title in known]
        titles = [columns.titles[index] for index in indexes]
        found = {
            role: [(rank, indexes[at]) for rank, at in candidates(titles, vocabulary, role)]
            for role in vocabulary
        }
        if "promised" in vocabulary:
            _claim_promised(columns, [i for _, i in found["due"] if i not in taken], taken)
        for is_loose, role in product((False, True), vocabulary):
            ranked = [
                c for c in found[role] if c[1] not in taken and (c[0][0] >= LOOSE) == is_loose
            ]
            if role in columns or not ranked:
                continue
            if len(ranked) > 1 and ranked[0][0] == ranked[1][0] and role not in lenient:
                if is_loose:
                    continue
                problems.add(tie(columns, role, ranked[0][1], ranked[1][1]))
            columns.roles[role] = ranked[0][1]
            taken.add(ranked[0][1])
    for role in {"quantity", "base_quantity"} & columns.roles.keys() - columns.chosen:
        # "Units" and "Per" may as well stand over hours and minutes.
        index = columns.roles[role]
        if holds_units(columns.titles[index], (row.cells[index] for row in columns.body)):
            del columns.roles[role]
    if "due" in vocabulary and "quantity" in columns and "quantity" not in chosen:
        _pass_over_lot_size(columns)
    return columns


def _claim_promised(columns: Columns, dues: list[int], taken: set[int]) -> None:
    """A promised date is the due date, unless the table has another column for that."""
    roles = columns.roles
    free = [index for index in range(len(columns.titles)) if index not in taken]
    promises = named_so(columns, PROMISED, free, exactly=True)
    # A planned finish is the ERP's own plan, and no date that anyone asked for.
    dues = [
        index
        for index in dues
        if index not in promises and _ENDS.isdisjoint(heading(columns.titles[index]).words)
    ]
    due = roles.get("due", dues[0] if dues else None)
    if "promised" in roles or due is None or not promises:
        return
    texts = _texts_under(columns, promises[0])
    has_dates = any(map(has_date_form, _texts_under(columns, due)))
    # Under "Promised" there may also be remarks, or pieces.
    if all(has_date_form(text) or is_quantity(text) for text in texts) and (
        any(map(has_date_form, texts)) or not (has_dates and texts)
    ):
        roles["promised"] = promises[0]
        taken.update(promises)


def _pass_over_lot_size(columns: Columns) -> None:
    """Beside the quantity of an order, a lot is only some of it."""
    taken = {*columns.roles.values(), *columns.reserved}
    if not named_so(columns, LOT_SIZE, [columns.roles["quantity"]]):
        return
    free = [index for index in range(len(columns.titles)) if index not in taken]
    for index in named_so(columns, PLAINLY_ORDERED, free):
        if any(map(is_quantity, _texts_under(columns, index))):
            columns.roles["quantity"] = index
            return


def _texts_under(columns: Columns, index: int) -> set[str]:
    """Unlike `Columns.distinct`, this does not mind a damaged row."""
    rows = (row for row in columns.table.rows if row.number > columns.header.number)
    cells = {row.cells[index] for row in rows if index < len(row.cells)}
    return {text_of(cell) for cell in cells if not is_nothing(cell)} - {columns.titles[index]}


def named_so(
    columns: Columns,
    words: dict[str, tuple[int, int]],
    among: Sequence[int],
    *,
    exactly: bool = False,
) -> list[int]:
    """Those of these columns whose header is one of the words, best first."""
    found = candidates([columns.titles[index] for index in among], {"": words}, "")
    return [among[at] for rank, at in found if rank[0] < LOOSE or not exactly]


def tie(columns: Columns, role: str, first: int, second: int) -> InputError:
    titles = [columns.titles[first], columns.titles[second]]
    name = f"'column {second + 1}'" if titles[0] == titles[1] else "NAME"
    return columns.header_error(
        f"both {quoted(titles[0])} and {quoted(titles[1])} could be the {role} column; rename one,"
        f" or choose with --column {role}={name}"
    )


def _with_row_below(header: Row, table: Table) -> Row:
    """The header, joined with the row below if that has only units or dashes, or is part of it."""
    below = next((row for row in table.rows if row.number > header.number), None)
    if below is None or table.counts == "record":
        return header
    merged = {index for index in range(len(below.cells)) if (below.number, index) in table.merged}
    texts = enumerate(map(text_of, below.cells))
    own = {index: text for index, text in texts if text.strip("-[]()") and index not in merged}
    units = {index: text.strip("()[].") for index, text in own.items() if index and basis_in(text)}
    if len(units) < len(own) and not merged:
        return header
    titles = zip_longest(header.cells, range(len(below.cells)) if merged else (), fillvalue="")
    cells: list[Cell] = [
        f"{title} ({units[index]})" if index in units else own.get(index, title)
        for index, (title, _) in enumerate(titles)
    ]
    return Row(below.number, cells)


def roles_in(table: Table, vocabulary: Vocabulary, chosen: Mapping[str, str]) -> set[str]:
    """The roles that the table's likeliest header names."""
    return max((_named_roles(row, vocabulary, chosen) for row in _header_rows(table)), key=len)


def has_column(table: Table, title: str) -> bool:
    """Whether any row that could be the table's header has this title."""
    return any(_named_roles(row, {}, {"": title}) for row in _header_rows(table))


def candidates(
    titles: list[str], vocabulary: Vocabulary, role: str
) -> list[tuple[tuple[int, int], int]]:
    """The rank and index of each title that could have this role, best first."""
    names, found = vocabulary[role], []
    # "Machine hours" is not the machine in hours.
    end = 1 if role in _NAME_ROLES else None
    for index, each in enumerate(map(heading, titles)):
        if ranks := [names[key] for key in each.keys[:end] if key in names]:
            found.append((min(ranks), index))
        elif role not in _EXACT_ROLES and (
            ranks := [names[k] for k in each.loose[:end] if k in names]
        ):
            tier, tag = min(ranks)
            found.append(((LOOSE + tier, tag), index))
    return sorted(found)


def _header_rows(table: Table) -> list[Row]:
    return table.rows[: 1 if table.counts == "record" else HEADER_ROWS]


def _score(row: Row, vocabulary: Vocabulary, chosen: Mapping[str, str]) -> tuple[int, bool]:
    return len(_named_roles(row, vocabulary, chosen)), len(row.cells) - row.cells.count("") > 1


def _named_roles(row: Row, vocabulary: Vocabulary, chosen: Mapping[str, str]) -> set[str]:
    texts = [cell for cell in dict.fromkeys(row.cells) if isinstance(cell, str) and cell]
    finder = Titles(texts if chosen else [])
    named = {role for role, title in chosen.items() if finder.index_of(title) is not None}
    titles = _possible_titles([text for text in texts if not text.isdecimal()], vocabulary)
    return named | {role for role in vocabulary if candidates(titles, vocabulary, role)}


def _possible_titles(titles: list[str], vocabulary: Vocabulary) -> list[str]:
    """Those that some role knows. A matrix has thousands that none does."""
    spelled = {title: heading(title).keys + heading(title).loose for title in titles}
    given = {key for spellings in spelled.values() for key in spellings}
    known = {key for names in vocabulary.values() for key in names.keys() & given}
    return [title for title, spellings in spelled.items() if not known.isdisjoint(spellings)]
