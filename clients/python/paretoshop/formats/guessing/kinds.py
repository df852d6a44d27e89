"""What each table is for, by its title or else by its headers."""

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from pathlib import PurePath

from paretoshop.errors import InputError
from paretoshop.formats.building.settings import holds_settings
from paretoshop.formats.building.setups import MACHINE_SETUPS
from paretoshop.formats.cells.table import Table
from paretoshop.formats.cells.workbooks import sheet_named
from paretoshop.formats.draft import Draft
from paretoshop.formats.guessing.flow_kinds import (
    flow_hints,
    has_needs,
    is_square,
    title_hints,
    told_by_headers,
)
from paretoshop.formats.guessing.headers import find_header_row, roles_in
from paretoshop.formats.guessing.money import money_kind
from paretoshop.formats.guessing.people_kinds import people_kind
from paretoshop.formats.guessing.side_tables import is_list_of_setups
from paretoshop.formats.guessing.times import basis_of
from paretoshop.formats.mapping.inputs import Input
from paretoshop.formats.notation.cell import Cell, text_of
from paretoshop.formats.notation.dates import has_date_form
from paretoshop.formats.notation.headings import heading
from paretoshop.formats.notation.weekly import weekday_of
from paretoshop.formats.options import ReadOptions, chosen_columns
from paretoshop.formats.schema import (
    FACTS,
    FLOW_TABLES,
    KEYS,
    KINDS,
    MONEY_TABLES,
    PEOPLE_TABLES,
    PROGRESS,
    RUNS,
)
from paretoshop.formats.wording import BY_QUERY, listed
from paretoshop.formats.words import meanings

_OF_WORK = ("", "orders", "routings")
_OF_PLANTS = (
    *("orders", "routings", "work_centres", "crews", "progress"),
    *PEOPLE_TABLES,
    *MONEY_TABLES,
)
_HOURS = re.compile(r"\d:\d\d ?- ?\d")
_TIMED = {*RUNS, "setup", "lead_time", "fixed_time"}


def titled(table: Table) -> str:
    """The kind that a sheet's whole title names."""
    by_machine = "setups" if MACHINE_SETUPS.fullmatch(table.title) else ""
    return meanings("titles").get("".join(heading(table.title).words), by_machine)


def hinted(table: Table) -> str:
    """The kind that some words of a title or a file's name suggest, as in "orders_monday.csv"."""
    words, kinds = heading(table.title or PurePath(table.name).stem).words, meanings("titles")
    phrases = [*map("".join, pairwise(words)), *words]
    return titled(table) or next((kinds[each] for each in phrases if each in kinds), "")


def _roles(table: Table, kind: str, chosen: Mapping[str, str]) -> set[str]:
    scoped = {key.removeprefix(f"{kind}."): name for key, name in chosen.items()}
    own = {role: name for role, name in scoped.items() if role in KINDS[kind].roles}
    return roles_in(table, kind, own)


def kind_of(table: Table, chosen: Mapping[str, str]) -> str:
    """Stock and purchases have the headers of orders, and transport times those of setups."""
    if kind := money_kind(table):
        return kind
    usual = _usual_kind(table, chosen)
    if usual in ("routings", "progress", "settings"):
        return usual
    if usual not in ("orders", "setups") and (kind := people_kind(table, usual, hinted(table))):
        return kind
    has_hint = bool(hinted(table))
    kinds = flow_hints(table, has_other_hint=has_hint)
    if kinds[:1] == ["transports"] and is_square(table):
        return "transports"
    is_work = _holds_operations(roles_in(table, "operations", chosen))
    if kinds[:1] == ["purchase_orders"] and usual == "orders" and not is_work:
        return "purchase_orders"
    for kind in kinds + ([] if has_hint else told_by_headers(table)):
        is_other = (kind == "items" and usual == "orders") or (kind != "bom" and is_work)
        if has_needs(kind, _roles(table, kind, chosen)) and not is_other:
            return kind
    return usual


def _keep_orders(inputs: Collection[Input], chosen: Mapping[str, str]) -> None:
    """Where routings have no other orders, "Purchase orders" are those of the customers."""
    if all(each.kind != "orders" for each in inputs):
        for each in inputs:
            is_in_doubt = each.kind in ("stock", "purchase_orders")
            if is_in_doubt and each.table and _usual_kind(each.table, chosen) == "orders":
                each.kind = "orders"
                return


def _usual_kind(table: Table, chosen: Mapping[str, str]) -> str:
    """Headers decide where they can. A table of operations passes for routings."""
    title, hint = titled(table), hinted(table)
    if title in ("settings", "setups", "shifts", "downtime") or holds_settings(table):
        return title or "settings"
    routings, orders, crews, centres, shifts, downtime, setups = (
        _roles(table, kind, chosen)
        for kind in ("routings", "orders", "crews", "work_centres", "shifts", "downtime", "setups")
    )
    is_keyed, is_placed = bool(routings & set(KEYS)), bool(routings & {"work_centre", "machine"})
    has_steps = bool(routings & {"step", "operation"})
    if is_keyed and is_placed and routings & _TIMED and (has_steps or hint != "orders"):
        return "routings"
    has_lines = hint != "progress" and "quantity" in orders and bool(orders & {"due", "line"})
    is_ordered = hint == "orders" or has_lines
    if has_steps and "job" in routings and not routings.isdisjoint(PROGRESS) and not is_ordered:
        return "progress"
    if orders & {"job", "part"} and orders & {"quantity", "due", "remaining"}:
        return hint if hint in ("routings", "progress") else "orders"
    if title == "work_centres" and "people" in crews and not (is_placed or "needs" in centres):
        return "crews" if "crew" in routings else title
    if title or ("crew" in routings and not is_placed and len(crews) > 1):
        return title or "crews"
    if hint in ("setups", "shifts", "downtime", "crews"):
        return hint
    if is_list_of_setups(setups) and not {"from", "to"} <= downtime:
        return "setups"
    if is_placed and not is_keyed and _has_day_columns(table):
        return "shifts"
    if {"work_centre", "machine"} <= centres or centres & {"crew", "count", "speed"}:
        return "work_centres"
    if ("days" in shifts and "date" not in downtime) or shifts & {"shifts", "period"}:
        return "shifts"
    if is_list_of_setups(setups) or downtime & {"from", "date"}:
        return "setups" if is_list_of_setups(setups) else "downtime"
    return hint or ("work_centres" if is_placed and not is_keyed else "")


def _has_day_columns(table: Table) -> bool:
    """With hours under them, and not a capacity for each day."""
    header = find_header_row(table, "shifts", {})
    days = [t for t in map(text_of, header.cells) if weekday_of(t) is not None or has_date_form(t)]
    below = (text_of(cell) for row in table.rows if row is not header for cell in row.cells)
    return len(days) > 1 and any(_HOURS.search(text) for text in below)


def _must_be_joined(inputs: list[Input], options: ReadOptions) -> bool:
    """Whether orders and routings are that, and not operations beside their due dates."""
    orders, routings = (
        [e.table for e in inputs if e.table and e.kind == kind] for kind in ("orders", "routings")
    )
    if not (orders and routings):
        return False
    chosen = chosen_columns(options)
    ordered, routed = _roles(orders[0], "orders", chosen), _roles(routings[0], "routings", chosen)
    if "job" not in routed and ("job" in ordered or "part" not in ordered & routed):
        # A table of operations may call its jobs "Part", and the sheet beside it "Order".
        is_flat = "job" in roles_in(routings[0], "operations", chosen)
        return bool(ordered & {"part", "routing", "quantity"}) or not is_flat
    if ordered & {"feeds", "after"}:
        return True
    if "quantity" in routed or ordered.isdisjoint(("quantity", "remaining")):
        return False
    is_said = options.get("run_time") == "piece" or bool(routed & {"setup", "base_quantity"})
    return is_said or _counts_pieces(routings[0])


def _counts_pieces(routings: Table) -> bool:
    titles = map(text_of, find_header_row(routings, "routings", {}).cells)
    return any(basis_of(title).counts_pieces for title in titles)


def cast_files(inputs: list[Input], given: Mapping[str, str], draft: Draft) -> None:
    """Give its kind to each of several tables that came in any order. `given` has the user's."""
    chosen = chosen_columns(draft.options)
    tables = [(each, each.table) for each in inputs if each.table]
    for each, table in tables:
        own = {role: title for title, role in draft.corrections.get(each.name, {}).items()}
        each.kind = given.get(each.name) or kind_of(table, chosen | own)
    # Times for the pieces of parts, with nothing that says how many, need orders.
    routings = [table for each, table in tables if each.kind == "routings"]
    if routings and "orders" not in given.values():
        _keep_orders([each for each in inputs if each.name not in given], chosen)
    needs_orders = any(
        _roles(t, "routings", chosen).isdisjoint(("job", "quantity")) and _counts_pieces(t)
        for t in routings
    )
    if needs_orders or "routings" in given.values() or _must_be_joined(inputs, draft.options):
        return
    likely = []
    for each, table in tables if all(e.kind not in ("shop", "operations") for e in inputs) else ():
        named = roles_in(table, "operations", chosen)
        has_work = "job" in named and not named.isdisjoint(("step", "operation", "machine"))
        is_supply = each.kind in ("bom", "stock", "purchase_orders", "recipes", "transports")
        is_supply |= each.kind in (*PEOPLE_TABLES, *MONEY_TABLES)
        is_alone = len(inputs) == 1 and not draft.is_an_update
        is_all_there_is = is_alone and "quantity" not in named and not is_supply
        may_be = each.kind in ("", "routings") or (each.kind == "orders" and has_work)
        if each.name not in given and (may_be or is_all_there_is):
            likely.append(((each.kind == "routings", len(named)), each))
    if likely:
        max(likely, key=lambda pair: pair[0])[1].kind = "operations"


def cast_sheets(inputs: list[Input], draft: Draft, *, has_routings: bool) -> None:
    """Give its kind to each sheet of the shop's own workbook. One that is not read gets none."""
    sheets = {each: each.table for each in inputs if each.table}
    name, chosen = inputs[0].file.name, chosen_columns(draft.options)
    wanted = None
    if title := draft.options.get("sheet"):
        named = sheet_named(name, list(sheets.values()), title)
        wanted = next(each for each, table in sheets.items() if table is named)
    for each, table in sheets.items():
        each.kind = kind_of(table, chosen) if has_routings or len(sheets) > 1 else ""
    is_routed = any(e.kind == "routings" and not _names_jobs(t, chosen) for e, t in sheets.items())
    if has_routings or is_routed:
        _keep_orders(sheets, chosen)
    if has_routings and all(each.kind != "orders" for each in sheets):
        (wanted or inputs[0]).kind = "orders"
    if has_routings or _must_be_joined(inputs, draft.options):
        orders = {each: table for each, table in sheets.items() if each.kind == "orders"}
        if len(orders) > 1 and wanted not in orders:
            raise _several(name, "orders", orders.values())
        rivals = wanted.kind if wanted else None
        for each, table in sheets.items():
            is_sure = each.kind in (*_OF_PLANTS, *FLOW_TABLES, "setups") or hinted(table)
            each.kind = each.kind if is_sure and (each.kind != rivals or each is wanted) else ""
        return
    main = wanted or _sheet_of_operations(name, sheets, chosen)
    for each, table in sheets.items():
        each.kind = "operations" if each is main else _beside_operations(table, each.kind)


def _names_jobs(routings: Table, chosen: Mapping[str, str]) -> bool:
    return "job" in _roles(routings, "routings", chosen)


def _several(name: str, what: str, tables: Iterable[Table], more: str = "") -> InputError:
    titles = listed([table.title for table in tables])
    remedy = f"choose with --sheet NAME{more}"
    return InputError(f"{name}: several sheets hold {what}: {titles}; {remedy}")


def _sheet_of_operations(name: str, sheets: dict[Input, Table], chosen: dict[str, str]) -> Input:
    others = {
        each: table
        for each, table in sheets.items()
        if each.kind not in (*FLOW_TABLES, *PEOPLE_TABLES, *MONEY_TABLES)
    }
    plain = {each: table for each, table in others.items() if titled(table) in _OF_WORK} or sheets
    roles = {each: roles_in(table, "operations", chosen) for each, table in plain.items()}
    likely = [each for each in plain if _holds_operations(roles[each])]
    main = likely[0] if likely else max(plain, key=lambda each: len(roles[each]))
    if not likely and roles[main] == {"job"}:
        # Beside the times of each job's steps, a sheet of the same size may have their machines.
        alike = (each for each in sheets if _outline(sheets[each]) == _outline(sheets[main]))
        likely = [each for each in alike if roles_in(sheets[each], "operations", chosen) == {"job"}]
    if len(likely) > 1:
        raise _several(name, "jobs", map(sheets.__getitem__, likely), f". {BY_QUERY}")
    return main


def _outline(table: Table) -> list[tuple[Cell, int]]:
    return [(row.cells[0], len(row.cells)) for row in table.rows[1:]]


def _beside_operations(table: Table, kind: str) -> str:
    if kind in (*PEOPLE_TABLES, *MONEY_TABLES):
        return kind
    if titled(table) not in _OF_WORK:
        # "Staff" or "Tools" may as well be a list of telephone numbers.
        roles = _roles(table, kind, {}) if kind in KINDS else set()
        needed = {"crews": {"crew", "people"}, "progress": {"job"}}.get(kind, set())
        is_unplaced = kind == "work_centres" and roles.isdisjoint(("machine", "work_centre"))
        return kind if kind not in _OF_WORK and needed <= roles and not is_unplaced else ""
    roles = roles_in(table, "operations", {})
    has_facts = "job" in roles and roles & FACTS.keys()
    if kind in FLOW_TABLES and not (kind == "items" and has_facts):
        return kind
    return "orders" if has_facts and not _holds_operations(roles) else ""


def _holds_operations(roles: set[str]) -> bool:
    return "job" in roles and bool(roles & {"step", "operation"} or roles > {"machine", "duration"})


def sheets_of_kind(name: str, tables: list[Table], kind: str, options: ReadOptions) -> list[Table]:
    """In a workbook that an option names."""
    named = tables if len(tables) == 1 else [table for table in tables if titled(table) == kind]
    if not named and kind in MONEY_TABLES:
        named = [table for table in tables if kind in title_hints(table, "money_titles", (2, 1))]
    if not named and kind in (*_OF_PLANTS, *FLOW_TABLES):
        named = [table for table in tables if kind_of(table, chosen_columns(options)) == kind]
    if not named:
        title, titles = kind.replace("_", " ").capitalize(), listed([t.title for t in tables])
        raise InputError(f"{name}: name the sheet to read {title!r}; it has {titles}")
    return named
