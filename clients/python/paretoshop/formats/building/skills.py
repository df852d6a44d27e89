"""A skills matrix: as rows, as lists, or as a grid either way round."""

from collections.abc import Iterator
from typing import NamedTuple

from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.shapes import grid_columns
from paretoshop.formats.names import Names
from paretoshop.formats.notation.cell import text_of
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.notation.marks import level_of
from paretoshop.formats.wording import quoted


class Entry(NamedTuple):
    """A worker whom a row names in the `column`, with the skills that it gives them."""

    worker: str
    skills: list[str]
    row: Row
    column: int


def entries_in(columns: Columns, draft: Draft, places: Names) -> Iterator[Entry]:
    """`places` are the work centres and machines, whose names are no lists."""
    grid = grid_columns(columns, draft)
    if columns.rules.get("grid") == "workers":
        yield from _under_workers(columns, grid)
        return
    _check_columns(columns)
    index, is_whole = columns.roles["worker"], columns.rules.get("lists") == "whole"
    for row, worker in zip(columns.body, columns.filled_down(index), strict=True):
        if not (columns.name(row, index) or worker):
            raise columns.error(row, index, "the row names no worker; fill it in")
        text = columns.name(row, "skill")
        skills = [text] if is_whole or places.find(text) else split_list(text)
        if text in ("", "-"):
            skills = []
        elif columns.text(row, "level") and not _is_able(columns, row, columns.roles["level"]):
            skills, columns.unused[row.number] = [], "the level is too low"
        skills += [columns.titles[at] for at in grid if _is_able(columns, row, at)]
        yield Entry(worker, skills, row, index)


def _check_columns(columns: Columns) -> None:
    if "worker" not in columns:
        raise columns.missing("worker column", f"Name it with --column {columns.kind}.worker=NAME")
    if columns.kind == "skills" and "skill" not in columns and "grid" not in columns.rules:
        remedy = "Name it with --column skills.skill=NAME, or give each skill a column of marks"
        raise columns.missing("skill column", remedy)


def _under_workers(columns: Columns, grid: list[int]) -> Iterator[Entry]:
    if "skill" not in columns:
        raise columns.missing("skill column", f"Name it with --column {columns.kind}.skill=NAME")
    for index in grid:
        rows = [row for row in columns.body if _is_able(columns, row, index)]
        for row in (row for row in rows if not columns.name(row, "skill")):
            raise columns.error(row, "skill", "the row names no skill; fill it in")
        skills = [columns.text(row, "skill") for row in rows]
        yield Entry(columns.titles[index], skills, columns.header, index)


def _is_able(columns: Columns, row: Row, index: int) -> bool:
    text = text_of(row.cells[index])
    if (level := level_of(columns.words.get("level", {}).get(text, text))) is None:
        remedy = "write x, a level such as 2, or nothing. A plant file can say what a word means"
        raise columns.error(row, index, f"{quoted(text)} says neither able nor unable; {remedy}")
    return level > 0 and level >= columns.least_level
