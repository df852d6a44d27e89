"""Guessing the mapping of each table that has none, with what the user said of its columns."""

from collections.abc import Iterator
from contextlib import contextmanager

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row, Table
from paretoshop.formats.draft import Draft
from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.guessing.headers import claim_by_headers, first_guess, has_column, roles_in
from paretoshop.formats.guessing.labels import claim_empty_columns, report_unused
from paretoshop.formats.guessing.notation import guess_date_rules, guess_marks, guess_units
from paretoshop.formats.guessing.operations import guess_operations
from paretoshop.formats.guessing.routings import guess_orders, guess_routings, join
from paretoshop.formats.guessing.side_tables import (
    guess_centres,
    guess_crews,
    guess_downtime,
    guess_shifts,
    is_list_of_setups,
)
from paretoshop.formats.guessing.statuses import guess_progress
from paretoshop.formats.mapping.inputs import Input, mapped
from paretoshop.formats.mapping.shapes import drop_totals
from paretoshop.formats.names import loose
from paretoshop.formats.notation.headings import without_unit
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.options import chosen_columns, titles_in
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import IGNORE, KINDS, LABEL, WORK
from paretoshop.formats.wording import quoted, suggestion

# Without its machine column such a table would apply to all, so an option must name its kind.
_CALENDARS = ("shifts", "downtime", "setups")
_RULES = ("decimal", "date_order", "run_time", "lists", "rows")


def guess_mappings(inputs: list[Input], draft: Draft, problems: Problems) -> None:
    """A table whose mapping cannot be guessed is marked as unsettled, and has what was found."""
    free = [each for each in inputs if each.kind in KINDS and not each.columns]
    free = [each for each in free if each.kind != "settings"]
    said, guesses = _said(free, draft), dict[Input, Guess]()
    is_joined = any(each.kind == "routings" for each in inputs)

    @contextmanager
    def settling(*tables: Input) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            for each in tables:
                each.unsettled = str(error)
            problems.add(error)

    def of_kind(*kinds: str) -> dict[Input, Guess]:
        return {
            e: g for kind in kinds for e, g in guesses.items() if e.kind == kind and not e.unsettled
        }

    # The work centres name the calendars of the shifts.
    for each in sorted(free, key=lambda each: each.kind != "work_centres"):
        with settling(each):
            assert each.table
            each.columns = guesses[each] = _begin(each.table, each.kind, said[each], draft)
            _guess_alone(guesses[each], inputs, is_joined=is_joined)
    centres = _names(inputs, "work_centre", "machine")
    for each, guess in of_kind("operations").items():
        with settling(each):
            guess_operations(guess, centres, lists_crews=any(e.kind == "crews" for e in inputs))
            _allow_unlisted(guess, inputs, centres)
    if routings := of_kind("routings"):
        with settling(*routings):
            for guess in routings.values():
                guess_routings(guess, centres)
            if any(each.unsettled for each in inputs if each.kind == "orders"):
                problems.check()
            join(mapped(inputs, "orders"), list(routings.values()), centres)
    # The routings show how the others write their numbers, and the orders their dates.
    for each, guess in of_kind("routings", "orders", "operations", *KINDS).items():
        with settling(each):
            _finish(guess)


def _begin(table: Table, kind: str, said: list[tuple[str, str]], draft: Draft) -> Guess:
    if kind == "setups" and not said and not is_list_of_setups(roles_in(table, kind, {})):
        guess = Guess(table, Row(0, []), kind, rules={"form": "matrix"}, draft=draft)
    else:
        guess = first_guess(table, kind, said, draft)
    for rule in _RULES if kind in WORK else ("decimal", "date_order", "lists"):
        if choice := draft.options.get(rule):
            guess.rules[rule] = str(choice)
            guess.chosen.add(rule)
    return guess


def _guess_alone(guess: Guess, inputs: list[Input], *, is_joined: bool) -> None:
    if guess.kind == "operations" or "form" in guess.rules:
        return
    claim_by_headers(guess)
    drop_totals(guess, guess.draft)
    match guess.kind:
        case "orders":
            guess_orders(guess, is_joined=is_joined)
        case "work_centres":
            guess_centres(guess, is_joined=is_joined)
        case "crews":
            guess_crews(guess)
        case "shifts":
            guess_shifts(guess, _names(inputs, "shifts"))
        case "downtime":
            guess_downtime(guess)
        case "progress":
            guess_progress(guess)
    if guess.kind in ("orders", "routings") and is_joined and not guess.body:
        raise guess.header_error("there are no rows under the header; the file may be cut off")


def _finish(guess: Guess) -> None:
    if guess.kind not in WORK:
        guess_units(guess)
    if guess.kind != "operations":
        guess_marks(guess)
    if "form" not in guess.rules:
        guess_date_rules(guess)
        report_unused(guess)
    if guess.kind == "operations":
        claim_empty_columns(guess)


def _names(inputs: list[Input], *roles: str) -> set[str]:
    """In these columns of the work centres."""
    tables = mapped(inputs, "work_centres")
    texts = {
        text for each in tables for index in each.indexes(*roles) for text in each.distinct(index)
    }
    return {loose(name) for text in texts for name in (text, *split_list(text))}


def _allow_unlisted(operations: Guess, inputs: list[Input], centres: set[str]) -> None:
    """A sheet of machines need not be complete, as a table that an option names must be."""
    texts = {
        t
        for index in operations.indexes("machine", "alternative")
        for t in operations.distinct(index)
    }
    names = [[text, *split_list(text)] for text in texts]
    names += [
        [without_unit(operations.titles[index])[0]]
        for index in operations.indexes("machine_column")
    ]
    if any(
        loose(each[0]) not in centres
        and not (each[1:] and centres.issuperset(map(loose, each[1:])))
        for each in names
    ):
        for each in inputs:
            if each.kind == "work_centres" and each.columns and not each.is_named:
                each.columns.rules.setdefault("unlisted_machines", "add")


def _said(inputs: list[Input], draft: Draft) -> dict[Input, list[tuple[str, str]]]:
    """The pairs of role and header that the user gave for each table."""
    options = draft.options
    said: dict[Input, list[tuple[str, str]]] = {each: [] for each in inputs}
    flags = [("--column", key, title) for key, title in chosen_columns(options).items()]
    flags += [
        ("--machine-column", "operations.machine_column", title)
        for title in titles_in(options.get("machine_columns"))
    ]
    for title in titles_in(options.get("ignore_columns")):
        scope, _, rest = title.partition(".")
        flags.append(
            ("--ignore-column", f"{scope}.{IGNORE}", rest)
            if scope in KINDS
            else ("--ignore-column", IGNORE, title)
        )
    for flag, key, title in flags:
        scope, _, role = key.rpartition(".")
        for each in _meant(inputs, flag, scope, role, title):
            said[each].append((role, title))
    for each in inputs:
        for title, role in draft.corrections.get(each.name, {}).items():
            if role not in (*KINDS[each.kind].roles, LABEL, IGNORE):
                raise InputError(f"{each.name}: a column of this table cannot be {role!r:.60}")
            is_single = role in KINDS[each.kind].roles and role not in (
                "machine_column",
                "alternative",
                "unit",
            )
            said[each] = [
                (r, t) for r, t in said[each] if t != title and not (is_single and r == role)
            ]
            said[each].append((role, title))
    return said


def _meant(inputs: list[Input], flag: str, scope: str, role: str, title: str) -> list[Input]:
    """`kind.role=NAME` holds in the tables of one kind, and `role=NAME` wherever it can."""
    able = [each for each in inputs if role == IGNORE or role in KINDS[each.kind].roles]
    if scope:
        meant = [each for each in able if each.kind == scope]
    else:
        flat = [each for each in able if each.kind == "operations"]
        having = [
            e for e in able if e.table and e.kind not in _CALENDARS and has_column(e.table, title)
        ]
        meant = [each for each in having if each in flat] or having or flat
    if meant or not any(each.kind in WORK for each in inputs):
        return meant
    roles = {IGNORE, *(name for kind in KINDS.values() for name in kind.roles)}
    if role not in roles:
        message = f"{quoted(role)} is not a role{suggestion(role, roles)}; see docs/plants.md"
    else:
        able_to = (
            "" if role == IGNORE else f" that can have a {'.'.join(filter(None, (scope, role)))}"
        )
        message = f"no table{able_to} has a column {quoted(title)}; correct it"
    raise InputError(f"{flag}: {message}", field=f"{flag[2:].replace('-', '_')}s")
