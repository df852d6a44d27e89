"""Writing a plant file from what was guessed, and correcting one without losing its comments."""

import textwrap
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import chain, count
from pathlib import PurePath
from typing import Any

import tomlkit
from tomlkit.items import Table as Section

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.guessing.headers import headed
from paretoshop.formats.mapping.columns import RULES, Columns, column_names
from paretoshop.formats.mapping.inputs import Input
from paretoshop.formats.mapping.shapes import day_columns, machine_of
from paretoshop.formats.options import ReadOptions, Upload
from paretoshop.formats.plant_file.document import FORMAT_VERSION, WHOLE_SHOP, put_options, text_in
from paretoshop.formats.plant_file.remedies import in_plant_file
from paretoshop.formats.schema import IGNORE, KINDS, LABEL, ROSTERS, Holds
from paretoshop.formats.words import words_of

CHECK = "CHECK:"
_INTRODUCTION = (
    "How this plant's tables are read. Paths are relative to this file. Each guess that may be wrong"
    " has a comment to check: correct it if need be, and delete the comment."
)


def plant_text(
    inputs: list[Input],
    draft: Draft,
    doubts: Mapping[str, str],
    path_of: Callable[[str], str] = str,
) -> str:
    """`doubts` are about the plant's own keys, or about tables by their names."""
    document = tomlkit.document()
    _comment(document, _INTRODUCTION)
    options = draft.options
    breaks = options.get("breaks") or (
        "pause" if any(each.kind == "routings" for each in inputs) else ""
    )
    start = draft.start if options.get("start") else None
    keys = {
        "format_version": FORMAT_VERSION,
        "name": draft.name,
        "start": start and start.isoformat(" ", "seconds" if start.second else "minutes"),
        "as_of": options.get("as_of") and str(options.get("as_of")),
        "unit": draft.unit,
        "breaks": breaks,
        "skip_bad_orders": options.get("skip_bad_orders"),
    }
    _add(document, keys, doubts)
    tables = document["tables"] = tomlkit.table(is_super_table=True)
    for each in inputs:
        kind = each.kind or IGNORE
        stem = "_".join(
            words_of((each.table and each.table.title) or PurePath(each.file.name).stem)
        )
        names = chain(
            [kind] * (kind != IGNORE),
            [stem] * (stem not in (*KINDS, WHOLE_SHOP, "")),
            (f"{kind}_{n}" for n in count(2)),
        )
        key = next(name for name in names if name not in tables)
        doubt = doubts.get(each.name) or ("" if each.kind else "it is unclear what this is for")
        tables[key] = _section(each, kind if kind != key else "", path_of(each.file.name), doubt)
    return tomlkit.dumps(document)


def _section(each: Input, kind: str, path: str, doubt: str) -> Section:
    section, table, columns = tomlkit.table(), each.table, each.columns
    _comment(section, doubt and f"{CHECK} {doubt}")
    _add(section, {"kind": kind, "file": path, "sheet": table and table.title}, {})
    _add(section, {"unsettled": in_plant_file(each.unsettled).replace(f"{each.name}, ", "")}, {})
    if not table or each.kind not in KINDS or each.kind == "settings":
        return section
    columns = columns or headed(table, each.kind)
    doubts = {key: text for key, text in columns.doubts.items() if isinstance(key, str)}
    rules = {
        rule: columns.rules.get(rule) or (RULES[rule][0] if rule in doubts else "")
        for rule in RULES
    }
    _add(
        section,
        {"encoding": table.encoding, "delimiter": table.delimiter},
        {"encoding": "the text does not say its encoding"},
    )
    _add(section, {**rules, "whole_names": columns.whole_names}, doubts)
    for text in (text for key, text in doubts.items() if key not in RULES):
        _comment(section, f"{CHECK} {in_plant_file(text)}")
    if entries := _entries(columns):
        _add(
            section.setdefault("columns", tomlkit.table()),
            entries,
            {
                name: columns.doubts.get(index, "")
                for index, name in enumerate(
                    column_names(columns.titles[: len(columns.header.cells)])
                )
            },
        )
    for role, words in columns.words.items():
        unknown = dict.fromkeys((text for text in words if not words[text]), "this word is unknown")
        listing = section.setdefault("words", tomlkit.table(is_super_table=True)).setdefault(
            role, tomlkit.table()
        )
        _add(listing, {text: meaning or "open" for text, meaning in words.items()}, unknown)
    return section


def _entries(columns: Columns) -> dict[str, object]:
    names = column_names(columns.titles[: len(columns.header.cells)])
    spare = IGNORE if KINDS[columns.kind].labels is None else LABEL
    timed, days, entries = columns.holding(Holds.TIME), {}, dict[str, object]()
    with suppress(InputError):
        days = day_columns(columns, Draft("", {})) if columns.kind in ROSTERS else {}
    for index, name in enumerate(names):
        roles = [
            role
            for role in columns.roles_of(index)
            if role != "unit" or index in columns.unit_columns.values()
        ]
        roles = roles or [IGNORE if columns.roles_of(index) else spare]
        if index in days or not (
            columns.titles[index]
            or any(index < len(r.cells) and r.cells[index] != "" for r in columns.table.rows)
        ):
            continue
        basis = columns.unit(index) if index in timed else columns.units.get(index)
        if "machine_column" in roles:
            basis = machine_of(columns, index)[1]
        unit_column = names[columns.unit_columns[index]] if index in columns.unit_columns else ""
        entry = {
            "role": roles[0] if len(roles) == 1 else roles,
            "unit": str(basis or ""),
            "unit_column": unit_column,
        }
        entries[name] = _inline({key: value for key, value in entry.items() if value})
    return entries


def _inline(entry: Mapping[str, Any]) -> object:
    if entry.keys() == {"role"} and isinstance(entry["role"], str):
        return entry["role"]
    table = tomlkit.inline_table()
    table.update(entry)
    return table


def _add(section: Any, values: Mapping[str, object], doubts: Mapping[str, str]) -> None:
    for key, value in values.items():
        if value:
            _comment(section, doubts.get(key) and f"{CHECK} {in_plant_file(doubts[key])}")
            section[key] = value


def _comment(section: Any, text: str | None) -> None:
    for line in textwrap.wrap("".join(filter(str.isprintable, text or "")), 98):
        section.add(tomlkit.comment(line))


def corrected(
    file: Upload,
    inputs: list[Input],
    kinds: Mapping[str, str],
    roles: Mapping[str, Mapping[str, str]],
    options: ReadOptions,
) -> Upload:
    """With the options, and with other kinds and roles for the tables of these names."""
    document = tomlkit.parse(text_in(file))
    put_options(document, options)
    for each in (each for each in inputs if each.key):
        entry: Any = document["tables"][each.key]
        if (kind := kinds.get(each.name) or each.kind) != each.kind:
            entry["kind"] = kind
            if each.table and kind in KINDS:
                entry["columns"] = _entries(headed(each.table, kind))
                entry.pop("words", None)
        for header, role in (
            roles.get(each.name, {}).items() if each.columns and kind in KINDS else ()
        ):
            _set_role(entry, header, role, each)
            entry.pop("unsettled", None)
    return Upload(file.name, tomlkit.dumps(document).encode())


def _set_role(entry: Any, header: str, role: str, each: Input) -> None:
    """A role that only one column can have goes from the one that had it, and takes its unit along."""
    assert each.columns
    names, columns = (
        column_names(each.columns.titles[: len(each.columns.header.cells)]),
        entry.setdefault("columns", tomlkit.table()),
    )
    shape = KINDS[entry.get("kind", each.key)].roles.get(role)
    is_single = shape and (not shape.is_repeatable or role in ("machine", "duration"))
    value: object = role
    for other, said in list(columns.items()):
        is_rival = (said if isinstance(said, str) else said.get("role")) == role
        if is_rival and (other == header or (is_single and other not in names)):
            value = said
        if other not in names and (is_rival or said in (LABEL, IGNORE)):
            del columns[other]
        elif is_rival and is_single:
            columns[other] = IGNORE if KINDS[each.kind].labels is None else LABEL
    columns[header] = value
    for idle in [
        r
        for r in entry.get("words", ())
        if all(r != (c if isinstance(c, str) else c.get("role")) for c in columns.values())
    ]:
        del entry["words"][idle]
