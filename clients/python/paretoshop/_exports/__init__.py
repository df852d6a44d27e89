"""A result as a file, in the format that the file's extension names."""

from collections.abc import Callable, Iterable
from pathlib import Path

from paretoshop._exports import tables
from paretoshop._exports.document import json_chunks
from paretoshop._files import StrPath, check_writable, write_atomically
from paretoshop._spreadsheets import csv_bytes, xlsx_bytes
from paretoshop.errors import InputError
from paretoshop.result import Result, Solution

_Content = str | bytes | Iterable[bytes]


def check_output(path: StrPath) -> None:
    """Raise InputError unless a result could be saved there. Nothing is changed."""
    _extension(path)
    check_writable(path)


def save(result: Result, path: StrPath, pick: str | int | None) -> None:
    extension = _extension(path)
    if not result.solutions and extension in _WHOLE_FRONT:
        content = _WHOLE_FRONT[extension](result, None)
    else:
        solution = result.pick(pick)
        if not solution.schedule and extension in _ONE_SCHEDULE:
            raise InputError(f"cannot write {path}: solution {solution.id} has no schedule")
        content = (_WHOLE_FRONT.get(extension) or _ONE_SCHEDULE[extension])(result, solution)
    write_atomically(path, content)


def _extension(path: StrPath) -> str:
    known = [*_WHOLE_FRONT, *_ONE_SCHEDULE]
    for extension in known:
        if Path(path).name.lower().endswith(extension):
            return extension
    raise InputError(f"cannot write {path}: end its name with one of {', '.join(known)}")


def _report(result: Result, solution: Solution | None) -> str:
    from paretoshop.dashboard import render_report

    return render_report(result, solution)


def _chart(result: Result, solution: Solution) -> str:
    from paretoshop.dashboard import render_svg

    return render_svg(result, solution)


_WHOLE_FRONT: dict[str, Callable[[Result, Solution | None], _Content]] = {
    ".json": json_chunks,
    ".html": _report,
    ".front.csv": lambda result, solution: csv_bytes(tables.front(result, solution)),
}
_ONE_SCHEDULE: dict[str, Callable[[Result, Solution], _Content]] = {
    ".csv": lambda result, solution: csv_bytes(tables.by_machine(result.shop, solution)),
    ".xlsx": lambda result, solution: xlsx_bytes(tables.workbook(result, solution)),
    ".svg": _chart,
}
