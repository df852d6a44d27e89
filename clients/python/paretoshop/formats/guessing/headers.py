"""Finding a table's header, and giving roles to its columns by their words."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from itertools import product

from paretoshop.errors import InputError
from paretoshop.formats.building.written_fields import FIELD_MARKS, JOB_LABEL, OPERATION_LABEL
from paretoshop.formats.cells.table import Row, Table
from paretoshop.formats.draft import Draft
from paretoshop.formats.guessing.guess import LOOSE, Guess, rank_of, words_for
from paretoshop.formats.guessing.notation import holds_units
from paretoshop.formats.mapping.columns import Columns, first_full_row, header_rows, with_row_below
from paretoshop.formats.notation.cell import tidy
from paretoshop.formats.notation.dates import has_date_form, is_no_date
from paretoshop.formats.notation.headings import heading
from paretoshop.formats.notation.measures import name_in
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import (
    FACTS,
    FLOW_ROLES,
    FLOW_TABLES,
    IGNORE,
    KINDS,
    LABEL,
    PEOPLE_TABLES,
    PROGRESS,
    STAFFING,
    Holds,
)
from paretoshop.formats.wording import quoted, suggestion
from paretoshop.formats.words import Rank, headers, key_of

_AMOUNTS = ("duration", "rate", "setup", "quantity", "base_quantity")
_OF_OPERATIONS = ("operation", "operation_family", "pinned_machine", "pinned_start", "teardown")
EARLY = (*FACTS, "job", "step", "machine", *_AMOUNTS, *_OF_OPERATIONS)
"""In a table of operations, any other word may name a machine until its form is known."""

# Several columns may fit these, and then the cells will tell, or it matters little.
_LENIENT = (
    "step",
    "operation",
    "alternative",
    "description",
    "person",
    "type",
    "line",
    "reason",
    "worker",
    "role",
    "level",
)
_LENIENT_IN_OPERATIONS = ("job", "step", "machine", *_AMOUNTS)
# These need more than a header, and are looked for once the others have their columns.
_LATE = ("successors", "predecessors", "scrap", "valid_from", "valid_to")
_MARKS = {JOB_LABEL: "job_label", OPERATION_LABEL: "operation_label"}
_MARKS |= dict.fromkeys(FIELD_MARKS, "field")


def find_header_row(table: Table, kind: str, chosen: Mapping[str, str]) -> Row:
    """The first row that names the most roles. A skills matrix may name none."""

    def score(row: Row) -> tuple[int, bool]:
        return len(_roles_in_row(row, kind, chosen)), len(row.cells) - row.cells.count("") > 1

    if kind == "skills":
        return with_row_below(first_full_row(table), table)
    return with_row_below(max(header_rows(table), key=score), table)


def headed(table: Table, kind: str) -> Columns:
    """A table that has no mapping, under its likeliest header and with what that plainly says."""
    if kind not in KINDS:
        return Columns(table, find_header_row(table, "settings", {}), "settings")
    return guessed_by_headers(table, kind)


def guessed_by_headers(table: Table, kind: str) -> Guess:
    guess = first_guess(table, kind, (), Draft(table.name, {}))
    with suppress(InputError):
        claim_by_headers(guess)
    return guess


def first_guess(table: Table, kind: str, said: Iterable[tuple[str, str]], draft: Draft) -> Guess:
    """With nothing but what the user `said`, in pairs of role and header."""
    said = list(said)
    chosen = {role: title for role, title in said if role not in (LABEL, IGNORE)}
    guess = Guess(table, find_header_row(table, kind, chosen), kind, draft=draft)
    guess.chosen.update(chosen)
    finder = Titles(guess.titles)
    with Problems() as problems:
        for role, title in said:
            if (index := finder.index_of(title, or_number=True)) is None:
                what = f"column {quoted(title)}{suggestion(title, guess.titles)}"
                problems.add(guess.missing(what, "Correct the option that names it"))
            elif role == LABEL:
                guess.reserved.add(index)
            else:
                guess.add(role, index)
    for index, title in enumerate(guess.titles) if kind == "operations" else ():
        if mark := next((mark for mark in _MARKS if title.startswith(mark)), ""):
            guess.add(_MARKS[mark], index)
    return guess


def claim_by_headers(guess: Guess) -> None:
    """Exact headers come before loose ones. Two that fit a role equally well are an error."""
    is_flat, roles = guess.kind == "operations", guess.roles
    taken = {*roles.values(), *guess.further, *guess.reserved}
    possible = [i for i, title in enumerate(guess.titles) if _is_known(title, guess.kind)]
    found = {role: _fitting(guess, role, possible) for role in _early_roles(guess.kind)}
    if "promised" in found:
        _claim_promised(guess, [index for _, index in found["due"] if index not in taken], taken)
    with Problems() as problems:
        for is_loose, role in product((False, True), found):
            free = ((rank, index) for rank, index in found[role] if index not in taken)
            ranked = [(rank, index) for rank, index in free if (rank.tier >= LOOSE) == is_loose]
            if role in roles or not ranked:
                continue
            is_tied = len(ranked) > 1 and ranked[0][0][:2] == ranked[1][0][:2]
            # Of "Calendar" and "Shifts", the one names what the other says.
            if "calendar" in found and any(guess.says(i, "calendar_words") for _, i in ranked):
                is_tied &= role != "shifts"
            # "Item" and "Material" may be a parent and its component, or a number and a name.
            if guess.kind in FLOW_TABLES:
                is_tied &= KINDS[guess.kind].roles[role].holds is not Holds.NAME
            if is_tied and role not in (_LENIENT_IN_OPERATIONS if is_flat else _LENIENT):
                if is_loose:
                    continue
                problems.add(guess.tie(role, ranked[0][1], ranked[1][1]))
            roles[role] = ranked[0][1]
            taken.add(ranked[0][1])
    # "Units" and "Per" may as well stand over hours and minutes.
    for role in filter(guess.is_guessed, ("quantity", "base_quantity")):
        if holds_units(guess, roles[role]):
            del roles[role]
    guess.further |= {index: "unit" for index in guess.spare() if holds_units(guess, index)}
    has_guessed_quantity = "due" in found and guess.is_guessed("quantity")
    if has_guessed_quantity and guess.named("lot_sizes", [roles["quantity"]]):
        # Beside the quantity of an order, a lot is only some of it.
        ordered = (i for i in plainly_ordered(guess) if any(map(is_quantity, guess.given(i))))
        roles["quantity"] = next(ordered, roles["quantity"])


def plainly_ordered(guess: Guess, among: Iterable[int] | None = None) -> list[int]:
    """The later tiers have words such as "Count" and "Units"."""
    named = guess.named("order_quantity", among)
    ranked = ((rank_of(guess.titles[index], "order_quantity"), index) for index in named)
    return [index for rank, index in ranked if rank and rank.tier % LOOSE < 3]


def claim_spare(guess: Guess, roles: Iterable[str], fits: Callable[[str, int], bool]) -> None:
    """Give roles to spare columns that have their exact headers, and whose cells bear them out."""
    possible = [index for index in guess.spare() if _is_known(guess.titles[index], guess.kind)]
    for role in roles:
        named = guess.named(words_for(guess.kind, role), possible, exactly=True, weakly=True)
        for index in named if role not in guess else ():
            if is_borne_out(guess, role, index) and fits(role, index):
                guess.roles[role] = index
                possible.remove(index)
                break


def is_borne_out(guess: Guess, role: str, index: int) -> bool:
    holds = KINDS[guess.kind].roles[role].holds
    if role in PROGRESS or holds is Holds.NAME:
        return True
    if holds is Holds.LOAD:
        return all(text[0].isdecimal() for text in guess.given(index)) or guess.is_mostly_numbers(
            index
        )
    if holds is Holds.TICK:
        return guess.is_ticks(index)
    if holds is not Holds.MOMENT:
        return guess.is_mostly_numbers(index) or all(t.endswith("%") for t in guess.given(index))
    texts = {text for text in guess.given(index) if not is_no_date(text)}
    if guess.dates(index) or not texts or guess.unit(index).unit or role == "planned_start":
        return True
    if guess.draft.start:
        return all(re.fullmatch(r"20\d{6}|4[3-9]\d{3}(\.\d+)?", text) for text in texts)
    # In a shop without dates, "Available" may be a time, but not beside what is on hand.
    is_stock = any(guess.says(other, "like_stock") for other in range(len(guess.titles)))
    return guess.is_mostly_numbers(index) and not is_stock


def roles_in(table: Table, kind: str, chosen: Mapping[str, str]) -> set[str]:
    """The roles that the table's likeliest header names."""
    return max((_roles_in_row(row, kind, chosen) for row in header_rows(table)), key=len)


def has_column(table: Table, title: str) -> bool:
    """Whether any row that could be the table's header has this title."""
    return bool(roles_in(table, "settings", {"": title}))


class Titles:
    """Finds a column by its header as a user types it."""

    def __init__(self, titles: list[str]) -> None:
        backwards, self._count = list(enumerate(titles))[::-1], len(titles)
        self._spellings = [
            (spell, {spell(title): index for index, title in backwards})
            for spell in (tidy, key_of, lambda text: "".join(heading(text).words))
        ]

    def index_of(self, title: str, *, or_number: bool = False) -> int | None:
        for spell, indexes in self._spellings:
            if spell(title) and spell(title) in indexes:
                return indexes[spell(title)]
        number = re.fullmatch(r"column([1-9]\d{0,5})", key_of(title)) if or_number else None
        return int(number[1]) - 1 if number and int(number[1]) <= self._count else None


def _early_roles(kind: str) -> list[str]:
    late = () if kind in FLOW_TABLES else (*_LATE, *FLOW_ROLES)
    late += () if kind in PEOPLE_TABLES else tuple(STAFFING)
    roles = [role for role in KINDS[kind].roles if role not in late]
    if kind == "operations":
        return [role for role in roles if role in EARLY]
    return [role for role in roles if kind != "routings" or role not in ("active", "blocked")]


def _fitting(guess: Guess, role: str, among: list[int]) -> list[tuple[Rank, int]]:
    def fits(rank: Rank, index: int) -> bool:
        return not rank.is_weak or (guess.kind != "operations" and is_borne_out(guess, role, index))

    ranks = ((rank_of(guess.titles[i], words_for(guess.kind, role)), i) for i in among)
    return sorted((rank, index) for rank, index in ranks if rank and fits(rank, index))


def _claim_promised(guess: Guess, dues: list[int], taken: set[int]) -> None:
    """A promised date is the due date, unless the table has another column for that."""
    free = [index for index in range(len(guess.titles)) if index not in taken]
    promises = guess.named("promise", free, exactly=True)
    dues = [index for index in dues if index not in promises and not is_planned_end(guess, index)]
    due = guess.roles.get("due", dues[0] if dues else None)
    if "promised" in guess or due is None or not promises:
        return
    # Under "Promised" there may also be remarks, or pieces.
    texts = guess.given(promises[0])
    is_like_due = any(map(has_date_form, texts)) or not (texts and guess.dates(due))
    if is_like_due and all(has_date_form(text) or is_quantity(text) for text in texts):
        guess.roles["promised"] = promises[0]
        taken.update(promises)


def is_planned_end(guess: Guess, index: int) -> bool:
    """That is the ERP's own plan, and no date that anyone asked for."""
    return not {"finish", "fin", "end", "ending"}.isdisjoint(guess.header_words(index))


def _roles_in_row(row: Row, kind: str, chosen: Mapping[str, str]) -> set[str]:
    texts = [cell for cell in dict.fromkeys(row.cells) if isinstance(cell, str) and cell]
    finder = Titles(texts if chosen else [])
    named = {role for role, title in chosen.items() if finder.index_of(title) is not None}
    titles = [text for text in texts if not text.isdecimal() and _is_known(text, kind)]
    for role, title in product(_early_roles(kind), titles):
        rank = rank_of(title, words_for(kind, role))
        if rank and not (rank.is_weak and kind == "operations"):
            named.add(role)
    return named


def _is_known(title: str, kind: str) -> bool:
    """A matrix has thousands of headers that no role knows."""
    measured = (name_in(title),) if kind in ("items", "overtime") else ()
    return not _keys_of(kind).isdisjoint(heading(title).keys + heading(title).loose + measured)


@cache
def _keys_of(kind: str) -> frozenset[str]:
    return frozenset(key for role in KINDS[kind].roles for key in headers(words_for(kind, role)))
