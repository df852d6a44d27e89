"""A first plant file for a folder of exports."""

import os
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from pathlib import Path, PurePath
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.cells.source import load
from paretoshop.formats.cells.workbooks import is_workbook
from paretoshop.formats.guessing.kinds import hinted
from paretoshop.formats.guessing.money import may_be_overtime
from paretoshop.formats.mapping.inputs import Input
from paretoshop.formats.options import WORKBOOKS, ReadOptions
from paretoshop.formats.plant_file.remedies import in_plant_file
from paretoshop.formats.plant_file.writing import plant_text
from paretoshop.formats.schema import IGNORE, KINDS, WORK
from paretoshop.formats.surveying import Correction, surveyed
from paretoshop.formats.wording import BY_QUERY, quoted

_SUFFIXES = {f".{name}" for name in (*WORKBOOKS, "xlsm", "csv", "tsv", "txt")}
_OF_SEVERAL = ("downtime", "absences")
_USUAL_START = time(6)


class Proposal(NamedTuple):
    """`problems` are what keeps the plant from being read as it stands."""

    text: str
    problems: Sequence[str]


def propose(source: Path, target: Path, options: ReadOptions) -> Proposal:
    """For the tables in a folder, or for one file and those that the options name."""
    files = _tables_in(source) if source.is_dir() else [source]
    corrections: dict[str, Correction] = {}
    if not source.is_dir() and options.get("routings") and not is_workbook(load(source)):
        corrections[str(source)] = Correction("orders")
    found = surveyed(files, corrections, options)
    doubts = dict(_left_aside(found.inputs)) if source.is_dir() else {}
    if doubts:
        corrections |= dict.fromkeys(doubts, Correction(IGNORE))
        found = surveyed(files, corrections, options)
    # A file or a flag that is simply wrong would be missing from the plant file, and so forgotten.
    said = "\n".join(found.survey.problems)
    is_begun = source.is_dir() or BY_QUERY in said or any(each.columns for each in found.inputs)
    if said and not is_begun:
        raise InputError(said)
    if not options.get("start") and "--start" in said:
        doubts["start"] = "the tables have dates, and none says when the plan starts"
        start = datetime.combine(date.today(), _USUAL_START)
        found = surveyed(files, corrections, {**options, "start": start})

    def path_of(name: str) -> str:
        return Path(os.path.relpath(name, target.parent)).as_posix()

    inputs = sorted(found.inputs, key=lambda each: [*KINDS, each.kind].index(each.kind))
    text = plant_text(inputs, found.draft, doubts | dict(_added_up(inputs)), path_of)
    return Proposal(text, list(map(in_plant_file, found.survey.problems)))


def _tables_in(folder: Path) -> list[Path]:
    """Shortest name first: orders.csv is today's, beside orders_old.csv."""
    visible = (path for path in folder.iterdir() if path.name[0] not in ".~" and path.is_file())
    if files := [path for path in visible if path.suffix.lower() in _SUFFIXES]:
        return sorted(files, key=lambda path: (len(path.name), path.name))
    remedy = "put the exports there, as CSV or workbooks"
    raise InputError(f"{folder}: the folder has no tables; {remedy}")


def _left_aside(inputs: list[Input]) -> Iterator[tuple[str, str]]:
    """A folder often holds the same export of several days, and tables that only look like ours."""
    named = [
        each for each in inputs if each.table and each.kind and hinted(each.table) == each.kind
    ]
    firsts: dict[str, Input] = {}
    for each in (*named, *(each for each in inputs if each not in named)):
        first = firsts.setdefault("work" if each.kind in WORK else each.kind, each)
        other = quoted(PurePath(first.name).name)
        if not each.table:
            yield each.name, "this could not be read as a table; `paretoshop inspect` says why"
        elif each.kind in (*WORK, "orders", "work_centres") and _share_keys(first, each):
            yield each.name, f"this looks like another export of {other}"
        elif each.kind == "shifts" and first is not each and may_be_overtime(each.table):
            yield (
                each.name,
                'if a plan may buy these hours, set kind = "overtime" and add its columns',
            )
        elif first in named and each not in named and each.kind not in _OF_SEVERAL:
            yield each.name, f"its headers are like those of {each.kind}, but {other} has those"


def _added_up(inputs: list[Input]) -> Iterator[tuple[str, str]]:
    firsts: dict[str, Input] = {}
    for each in inputs:
        first = firsts.setdefault(each.kind, each)
        if first is not each and each.kind in KINDS and each.kind not in _OF_SEVERAL:
            other = quoted(PurePath(first.name).name)
            yield each.name, f'this adds to {other}. If it is something else, set kind = "ignore"'


def _share_keys(first: Input, second: Input) -> bool:
    """The first row of each is its header or a title."""
    if first is second or not (first.table and second.table):
        return False
    keys = {row.cells[0] for row in first.table.rows[1:]} - {""}
    return not keys.isdisjoint(row.cells[0] for row in second.table.rows[1:])
