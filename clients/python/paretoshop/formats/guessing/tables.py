"""Guessing the mapping of each table that has none, with what the user said of its columns."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row, Table
from paretoshop.formats.draft import Draft
from paretoshop.formats.guessing.flow import (
    claim_flow,
    claim_for_ovens_and_bills,
    guess_flow_units,
    guess_purchases,
)
from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.guessing.headers import claim_by_headers, first_guess, has_column, roles_in
from paretoshop.formats.guessing.labels import claim_empty_columns, report_unused
from paretoshop.formats.guessing.money import propose_overtime
from paretoshop.formats.guessing.notation import guess_date_rules, guess_marks, guess_units
from paretoshop.formats.guessing.operations import guess_operations
from paretoshop.formats.guessing.people import (
    claim_staffing,
    find_absent_people,
    guess_people,
    join_people,
    workers_in,
)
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
from paretoshop.formats.mapping.shapes import drop_totals, machine_of
from paretoshop.formats.names import loose
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.options import chosen_columns, titles_in
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import IGNORE, KINDS, LABEL, MATRICES, PEOPLE_TABLES, WORK, Holds
from paretoshop.formats.wording import quoted, suggestion

# Without its machine column such a table would apply to all, so an option must name its kind.
_CALENDARS = ("shifts", "downtime", "absences", "overtime", *MATRICES)
_RULES = ("decimal", "date_order", "run_time", "lists", "rows")
# Work centres and workers name the calendars of the shifts. Skills and absences name the others.
_TURNS = {"work_centres": -1, "people": 0, "skills": 2, "downtime": 3}
_SEVERAL = ("machine_column", "alternative", "unit")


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
        settled = [each for each in guesses if not each.unsettled]
        return {each: guesses[each] for kind in kinds for each in settled if each.kind == kind}

    for each in sorted(free, key=lambda each: _TURNS.get(each.kind, 1)):
        with settling(each):
            assert each.table
            each.columns = guesses[each] = _begin(each.table, each.kind, said[each], draft)
            guesses[each].kinds = {other.kind for other in inputs}
            _guess_alone(guesses[each], inputs, is_joined=is_joined)
    join_people(of_kind(*PEOPLE_TABLES).values())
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
    settled = [guess for guess in of_kind(*KINDS).values() if "form" not in guess.rules]
    claim_for_ovens_and_bills(settled, inputs, is_joined=is_joined)
    # The routings show how the others write their numbers, and the orders their dates.
    for each, guess in of_kind("routings", "orders", "operations", *KINDS).items():
        with settling(each):
            _finish(guess)


def _begin(table: Table, kind: str, said: list[tuple[str, str]], draft: Draft) -> Guess:
    if kind in MATRICES and not said and not is_list_of_setups(roles_in(table, kind, {})):
        guess = Guess(table, Row(0, []), kind, rules={"form": "matrix"}, draft=draft)
    else:
        guess = first_guess(table, kind, said, draft)
    for rule in _RULES if kind in WORK else ("decimal", "date_order", "lists"):
        if choice := draft.options.get(rule):
            guess.rules[rule] = str(choice)
            guess.chosen.add(rule)
    return guess


def _guess_alone(guess: Guess, inputs: list[Input], *, is_joined: bool) -> None:
    claim_staffing(guess)
    if guess.kind == "operations" or "form" in guess.rules:
        return
    claim_flow(guess, is_joined=is_joined)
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
            # People can name a shift that has from and to, and the machines then work in all.
            users = ["work_centres"] + ["people"] * ("from" not in guess)
            guess_shifts(guess, _names(inputs, "shifts", kinds=users))
            propose_overtime(guess)
        case "people" | "skills":
            places = _names(inputs, "work_centre", "machine", kinds=("work_centres", "routings"))
            others = [each for each in mapped(inputs, "people") if each is not guess]
            guess_people(guess, workers_in(others), places)
        case "downtime":
            find_absent_people(guess, workers_in(mapped(inputs, "people", "skills")))
            guess_downtime(guess)
        case "progress":
            guess_progress(guess)
        case "purchase_orders":
            guess_purchases(guess)
    if guess.kind in ("orders", "routings") and is_joined and not guess.body:
        raise guess.header_error("there are no rows under the header; the file may be cut off")


def _finish(guess: Guess) -> None:
    if guess.kind not in WORK:
        guess_units(guess)
    if guess.kind != "operations" or guess.holding(Holds.LOAD):
        guess_marks(guess)
    if "form" not in guess.rules:
        guess_flow_units(guess)
        guess_date_rules(guess)
        report_unused(guess)
    if guess.kind == "operations":
        claim_empty_columns(guess)


def _names(inputs: list[Input], *roles: str, kinds: Iterable[str] = ("work_centres",)) -> set[str]:
    """In these columns of these tables."""
    texts = {text for each in mapped(inputs, *kinds) for text in each.texts_of(*roles)}
    return {loose(name) for text in texts for name in (text, *split_list(text))}


def _allow_unlisted(operations: Guess, inputs: list[Input], centres: set[str]) -> None:
    """A sheet of machines need not be complete, as a table that an option names must be."""

    def is_listed(text: str) -> bool:
        parts = split_list(text)
        return loose(text) in centres or (bool(parts) and centres.issuperset(map(loose, parts)))

    headers = (machine_of(operations, i)[0] for i in operations.indexes("machine_column"))
    cells = operations.texts_of("machine", "alternative")
    if not (centres.issuperset(map(loose, headers)) and all(map(is_listed, cells))):
        for each in inputs:
            if each.kind == "work_centres" and each.columns and not each.is_named:
                each.columns.rules.setdefault("unlisted_machines", "add")


def _said(inputs: list[Input], draft: Draft) -> dict[Input, list[tuple[str, str]]]:
    """The pairs of role and header that the user gave for each table."""
    options = draft.options
    said: dict[Input, list[tuple[str, str]]] = {each: [] for each in inputs}
    flags = [("--column", key, title) for key, title in chosen_columns(options).items()]
    for title in titles_in(options.get("machine_columns")):
        flags.append(("--machine-column", "operations.machine_column", title))
    for title in titles_in(options.get("ignore_columns")):
        scope, _, rest = title.partition(".")
        key, title = (f"{scope}.{IGNORE}", rest) if scope in KINDS else (IGNORE, title)
        flags.append(("--ignore-column", key, title))
    for flag, key, title in flags:
        scope, _, role = key.rpartition(".")
        for each in _meant(inputs, flag, scope, role, title):
            said[each].append((role, title))
    for each in inputs:
        for title, role in draft.corrections.get(each.name, {}).items():
            if role not in (*KINDS[each.kind].roles, LABEL, IGNORE):
                raise InputError(f"{each.name}: a column of this table cannot be {role!r:.60}")
            replaced = role if role in KINDS[each.kind].roles and role not in _SEVERAL else ""
            said[each] = [(r, t) for r, t in said[each] if t != title and r != replaced]
            said[each].append((role, title))
    return said


def _meant(inputs: list[Input], flag: str, scope: str, role: str, title: str) -> list[Input]:
    """`kind.role=NAME` holds in the tables of one kind, and `role=NAME` wherever it can."""
    able = [each for each in inputs if role == IGNORE or role in KINDS[each.kind].roles]
    if scope:
        meant = [each for each in able if each.kind == scope]
    else:
        flat = [each for each in able if each.kind == "operations"]
        others = [each for each in able if each.kind not in _CALENDARS]
        having = [each for each in others if each.table and has_column(each.table, title)]
        meant = [each for each in having if each in flat] or having or flat
    if meant or not any(each.kind in WORK for each in inputs):
        return meant
    roles = {IGNORE, *(name for kind in KINDS.values() for name in kind.roles)}
    if role not in roles:
        message = f"{quoted(role)} is not a role{suggestion(role, roles)}; see docs/plants.md"
    else:
        key = f"{scope}.{role}" if scope else role
        able_to = "" if role == IGNORE else f" that can have a {key}"
        message = f"no table{able_to} has a column {quoted(title)}; correct it"
    raise InputError(f"{flag}: {message}", field=f"{flag[2:].replace('-', '_')}s")
