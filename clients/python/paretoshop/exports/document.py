"""Writing a result as JSON, with a line for each scheduled operation."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict

from paretoshop.errors import InputError
from paretoshop.explaining.offers import offers_of
from paretoshop.exports.rows import RowWriter
from paretoshop.formats.changes_json import standing_as_json
from paretoshop.formats.shop_json import laid_out
from paretoshop.runs.objectives import objectives_of_version
from paretoshop.runs.picking import BALANCED
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.bill import bill_in
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.document import document_of, take_labels
from paretoshop.shop.fields import format_version
from paretoshop.shop.model import Shop
from paretoshop.shop.network import Network
from paretoshop.shop.prices import has_prices
from paretoshop.shop.ticks import plain

# A result has the version of its shop, or of the first release that had all its objectives.
FORMAT_VERSION = 3


def json_chunks(result: ResultData, chosen: Solution | None) -> Iterator[bytes]:
    """The file in pieces, so that only one schedule at a time exists as text."""
    return map(str.encode, _parts(result, chosen))


def _parts(result: ResultData, chosen: Solution | None) -> Iterator[str]:
    summary = {
        "format_version": (version := _version(result)),
        "algorithm": result.algorithm,
        "seed": result.seed,
        "generations": result.generations,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "stop_reason": result.stop_reason,
        "objectives": result.objectives,
        "lower_bounds": result.lower_bounds,
        "chosen": chosen.id if chosen else None,
        **{key: value for key, value in _optional(result, chosen).items() if value},
    }
    yield "{\n"
    yield from (f'  "{key}": {_dump(value)},\n' for key, value in summary.items())
    yield '  "solutions": ['
    rows = RowWriter(result.shop)
    priced = Network(result.shop) if result.shop and has_prices(result.shop) else None
    for index, solution in enumerate(result.solutions):
        yield f"{',' if index else ''}\n    {_solution(solution, rows, '    ', priced)}"
    history = (_dump(asdict(progress)) for progress in result.history)
    yield f'\n  ],\n  "history": {_list(history, "  ")}'
    if result.previous:
        yield f',\n  "previous": {_solution(result.previous, rows, "  ")}'
    if result.standing_changes:
        entries = map(_dump, map(standing_as_json, result.standing_changes))
        yield f',\n  "standing_changes": {_list(entries, "  ")}'
    if result.accepted is not None:
        yield f',\n  "accepted": {_dump(result.accepted)}'
    if result.shop:
        yield from _shop_parts(result.shop, version)
    yield "\n}\n"


def _version(result: ResultData) -> int:
    """The oldest format that holds the result, so that as many programs as possible read it."""
    shop_version = format_version(result.shop, labels=False) if result.shop else 1
    if result.standing_changes or any(s.overtime for s in result.solutions):
        return 3
    later = set(result.objectives).intersection(objectives_of_version(FORMAT_VERSION))
    versions = range(shop_version, FORMAT_VERSION + 1)
    return next(each for each in versions if later.issubset(objectives_of_version(each)))


def _shop_parts(shop: Shop, version: int) -> Iterator[str]:
    document = document_of(shop)
    if document["format_version"] > version:
        # Only labels make it newer. A reader of version 1 skips them here, but not in the shop.
        yield ',\n  "labels": ' + laid_out(take_labels(document), "  ")
        document["format_version"] = version
    yield ',\n  "shop": ' + laid_out(document, "  ")


def _optional(result: ResultData, chosen: Solution | None) -> dict[str, object]:
    """A reader that skips these still has the whole front, so they do not raise the version."""
    offers = offers_of(result, chosen) if chosen and result.planning else []
    return {
        "pick_rule": ""
        if result.pick_rule == BALANCED and not result.planning
        else result.pick_rule,
        "planning": result.planning,
        "offers": [{"id": offer.solution.id, "name": offer.name} for offer in offers],
        "width": result.width,
        "focus": result.focus,
        "max": result.max,
        "waiting": result.waiting,
    }


def _solution(
    solution: Solution, rows: RowWriter, indent: str, priced: Network | None = None
) -> str:
    parts = {"id": str(solution.id), "objectives": _dump(solution.objectives)}
    if priced:
        # A solution without its whole schedule is still saved, and has no bill.
        with suppress(InputError):
            parts["bill"] = _dump(asdict(bill_in(Timetable(priced.shop, solution, priced))))
    if solution.overtime:
        parts["overtime"] = _list((_dump(each._asdict()) for each in solution.overtime), indent)
    parts["schedule"] = rows.text(solution.schedule, indent)
    return "{" + ", ".join(f'"{key}": {text}' for key, text in parts.items()) + "}"


def _list(items: Iterable[str], indent: str) -> str:
    lines = f",\n{indent}  ".join(items)
    return f"[\n{indent}  {lines}\n{indent}]" if lines else "[]"


def _dump(value: object) -> str:
    return json.dumps(_with_whole_numbers(value), ensure_ascii=False)


def _with_whole_numbers(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _with_whole_numbers(item) for key, item in value.items()}
    return plain(value) if isinstance(value, float) else value
