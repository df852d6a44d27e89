"""Writing a plant file from what was guessed, and correcting one without losing its comments."""

import textwrap
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import PurePath
from typing import Any

import tomlkit
from tomlkit.items import Table as Section

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import is_blank
from paretoshop.formats.draft import Draft
from paretoshop.formats.guessing.headers import headed
from paretoshop.formats.mapping.columns import RULES, Columns
from paretoshop.formats.mapping.inputs import Input
from paretoshop.formats.mapping.shapes import data_columns, machine_of
from paretoshop.formats.options import ReadOptions, Upload
from paretoshop.formats.pipeline import has_routings
from paretoshop.formats.plant_file.document import FORMAT_VERSION, WHOLE_SHOP, put_options, text_in
from paretoshop.formats.plant_file.remedies import in_plant_file
from paretoshop.formats.schema import IGNORE, KINDS, LABEL, Holds
from paretoshop.formats.wording import one_line
from paretoshop.formats.words import words_of

CHECK = "CHECK:"
_INTRODUCTION = (
    "How this plant's tables are read. Paths are relative to this file. Each guess that may be"
    " wrong has a comment to check: correct it if need be, and delete the comment."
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
    start = draft.start if options.get("start") else None
    keys = {
        "format_version": FORMAT_VERSION,
        "name": draft.name,
        "start": start and start.isoformat(" ", "seconds" if start.second else "minutes"),
        "as_of": options.get("as_of") and str(options.get("as_of")),
        "unit": draft.unit,
        "breaks": options.get("breaks") or "pause" * has_routings(inputs),
        "skip_bad_orders": options.get("skip_bad_orders"),
    }
    _add(document, keys, doubts)
    tables = document["tables"] = tomlkit.table(is_super_table=True)
    for each in inputs:
        kind = each.kind or IGNORE
        key = next(name for name in _names_for(each) if name not in tables)
        doubt = doubts.get(each.name) or ("" if each.kind else "it is unclear what this is for")
        tables[key] = _section(each, kind if kind != key else "", path_of(each.file.name), doubt)
    return tomlkit.dumps(document)


def _names_for(each: Input) -> Iterator[str]:
    """Its kind, or else the name of its sheet or its file."""
    kind = each.kind or IGNORE
    if kind != IGNORE:
        yield kind
    stem = "_".join(words_of((each.table and each.table.title) or PurePath(each.file.name).stem))
    if stem not in (*KINDS, WHOLE_SHOP, ""):
        yield stem
    yield from (f"{kind}_{number}" for number in count(2))


def _section(each: Input, kind: str, path: str, doubt: str) -> Section:
    section, table, columns = tomlkit.table(), each.table, each.columns
    _comment(section, doubt and f"{CHECK} {doubt}")
    _add(section, {"kind": kind, "file": path, "sheet": table and table.title}, {})
    _add(section, {"unsettled": in_plant_file(each.unsettled).replace(f"{each.name}, ", "")}, {})
    if not table or each.kind not in KINDS or each.kind == "settings":
        return section
    columns = columns or headed(table, each.kind)
    doubts = {key: text for key, text in columns.doubts.items() if isinstance(key, str)}
    usual = {rule: RULES[rule][0] for rule in doubts if RULES.get(rule)}
    rules = {rule: columns.rules.get(rule) or usual.get(rule) for rule in RULES}
    text_form = {"encoding": table.encoding, "delimiter": table.delimiter}
    _add(section, text_form, {"encoding": "the text does not say its encoding"})
    _add(section, {**rules, "whole_names": columns.whole_names}, doubts)
    for text in (text for key, text in doubts.items() if key not in RULES):
        _comment(section, f"{CHECK} {in_plant_file(text)}")
    if entries := _entries(columns):
        of_columns = {name: _doubt(columns, index) for index, name in enumerate(columns.names())}
        _add(section.setdefault("columns", tomlkit.table()), entries, of_columns)
    for role, words in columns.words.items():
        lists = section.setdefault("words", tomlkit.table(is_super_table=True))
        unknown = {text: "this word is unknown" for text in words if not words[text]}
        meanings = {text: meaning or "open" for text, meaning in words.items()}
        _add(lists.setdefault(role, tomlkit.table()), meanings, unknown)
    return section


def _doubt(columns: Columns, index: int) -> str:
    is_untold = not columns.roles_of(index) and _is_empty(columns, index)
    return columns.doubts.get(index, "it is empty, so its role could not be told" * is_untold)


def _is_empty(columns: Columns, index: int) -> bool:
    rows = (row for row in columns.table.rows if row.number > columns.header.number)
    return all(is_blank(row.cells[index : index + 1]) for row in rows)


def _entries(columns: Columns) -> dict[str, object]:
    data = set()
    with suppress(InputError):
        data = data_columns(columns, Draft("", {}))
    names = columns.names()
    return {
        name: _entry(columns, index, names)
        for index, name in enumerate(names)
        if index not in data and (columns.titles[index] or not _is_empty(columns, index))
    }


def _entry(columns: Columns, index: int, names: list[str]) -> object:
    roles = columns.roles_of(index) or [_spare_role(columns.kind)]
    if index not in columns.unit_columns.values():
        roles = [role for role in roles if role != "unit"] or [IGNORE]
    is_in_header = index in columns.holding(Holds.TIME, Holds.PRICE)
    basis = columns.unit(index) if is_in_header else columns.units.get(index)
    if "machine_column" in roles:
        basis = machine_of(columns, index)[1]
    entry = {
        "role": roles[0] if len(roles) == 1 else roles,
        "unit": str(basis or ""),
        "unit_column": names[columns.unit_columns[index]] if index in columns.unit_columns else "",
    }
    return _inline({key: value for key, value in entry.items() if value})


def _spare_role(kind: str) -> str:
    return IGNORE if KINDS[kind].labels is None else LABEL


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
    for line in textwrap.wrap(one_line(text or ""), 98):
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
        if each.columns and kind in KINDS:
            for header, role in roles.get(each.name, {}).items():
                _set_role(entry, kind, each.columns.names(), header, role)
                entry.pop("unsettled", None)
    return Upload(file.name, tomlkit.dumps(document).encode())


def with_twin(file: Upload, known: str, twin: str) -> Upload:
    """With one more table: the file `twin`, which is read as the file `known` is."""
    document = tomlkit.parse(text_in(file))
    tables: Any = document["tables"]
    for key, entry in tables.unwrap().items():
        if PurePath(entry.get("file", "")).name == known:
            tables[f"{key} in {twin}"] = {"kind": key, **entry, "file": twin}
    return Upload(file.name, tomlkit.dumps(document).encode())


def _set_role(entry: Any, kind: str, headers: list[str], header: str, role: str) -> None:
    """A role that only one column can have leaves the other, with its unit if that is gone."""
    columns, shape = entry.setdefault("columns", tomlkit.table()), KINDS[kind].roles.get(role)
    is_single = shape and (not shape.is_repeatable or role in ("machine", "duration"))
    value: object = role
    for other, said in list(columns.items()):
        is_rival = _role_in(said) == role
        if is_rival and (other == header or (is_single and other not in headers)):
            value = said
        if other not in headers and (is_rival or said in (LABEL, IGNORE)):
            del columns[other]
        elif is_rival and is_single:
            columns[other] = _spare_role(kind)
    columns[header] = value
    in_use = list(map(_role_in, columns.values()))
    for idle in [each for each in entry.get("words", ()) if each not in in_use]:
        del entry["words"][idle]


def _role_in(said: Any) -> object:
    return said if isinstance(said, str) else said.get("role")
