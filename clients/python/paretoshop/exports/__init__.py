"""A result as a file, in the format that the file's extension names."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from paretoshop.errors import InputError
from paretoshop.exports import tables
from paretoshop.exports.document import json_chunks
from paretoshop.exports.hand_outs import attention, hand_outs
from paretoshop.exports.order_dates import order_dates
from paretoshop.exports.plan_sheets import plan_sheets
from paretoshop.files import StrPath, check_writable, write_atomically
from paretoshop.formats.ledger import Ledger
from paretoshop.formats.spreadsheets import csv_bytes
from paretoshop.formats.xlsx_writer import xlsx_bytes
from paretoshop.runs.result_data import ResultData, rule_behind
from paretoshop.runs.solutions import Solution
from paretoshop.shop.bulk import in_bulk

DATES = ".dates.csv"
MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "dates.csv": "text/csv",
    "svg": "image/svg+xml",
    "json": "application/json",
    "html": "text/html",
    "front.csv": "text/csv",
}

_LONGEST_STEM = 60

_Content = str | bytes | Iterable[bytes]


def file_name(title: str, label: str, extension: str) -> str:
    """For a file that is handed out. Whatever the title, it names no folder."""
    stem = re.sub(r"\W+", "-", title).strip("-")[:_LONGEST_STEM] or "shop"
    return f"{stem}{label}.{extension}"


def check_output(path: StrPath) -> None:
    """Raise InputError unless a result could be saved there. Nothing is changed."""
    _extension(path)
    check_writable(path)


def save(result: ResultData, path: StrPath, pick: str | int | None, ledger: Ledger) -> None:
    with in_bulk():
        write_atomically(path, content_of(result, path, pick, ledger))


def content_of(
    result: ResultData, path: StrPath, pick: str | int | None, ledger: Ledger
) -> _Content:
    """What a file of this name would hold."""
    extension = _extension(path)
    if not result.solutions and extension in _WHOLE_FRONT:
        return _WHOLE_FRONT[extension](result, None)
    solution = result.pick(pick)
    result = replace(result, pick_rule=rule_behind(result, pick))
    if not solution.schedule and extension not in _WHOLE_FRONT:
        raise InputError(f"cannot write {path}: solution {solution.id} has no schedule")
    if extension == DATES:
        return csv_bytes(order_dates(result.shop, solution, ledger), ledger.delimiter)
    return (_WHOLE_FRONT.get(extension) or _ONE_SCHEDULE[extension])(result, solution)


def _extension(path: StrPath) -> str:
    known = [*_WHOLE_FRONT, DATES, *_ONE_SCHEDULE]
    for extension in known:
        if Path(path).name.lower().endswith(extension):
            return extension
    raise InputError(f"cannot write {path}: end its name with one of {', '.join(known)}")


def _workbook(result: ResultData, solution: Solution) -> bytes:
    sheets = tables.workbook(result, solution)
    # A planner's sheets come first. Programs know where those of any other result are.
    own = plan_sheets(result, solution) | hand_outs(result.shop, solution)
    rest = own | sheets if result.planning else sheets | own
    return xlsx_bytes(attention(result.shop, solution) | rest)


def _report(result: ResultData, solution: Solution | None) -> str:
    from paretoshop.charts.report import render_report

    return render_report(result, solution)


def _chart(result: ResultData, solution: Solution) -> str:
    from paretoshop.charts.svg import render_svg

    return render_svg(result, solution)


_WHOLE_FRONT: dict[str, Callable[[ResultData, Solution | None], _Content]] = {
    ".json": json_chunks,
    ".html": _report,
    ".front.csv": lambda result, solution: csv_bytes(tables.priced_front(result, solution)),
}
_ONE_SCHEDULE: dict[str, Callable[[ResultData, Solution], _Content]] = {
    ".csv": lambda result, solution: csv_bytes(tables.by_machine(result.shop, solution)),
    ".xlsx": _workbook,
    ".svg": _chart,
}
