"""Writing a result as JSON, with a line for each scheduled operation."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from functools import lru_cache

from paretoshop._ticks import plain
from paretoshop.model import Shop
from paretoshop.result import Result, ScheduledOperation, Solution

FORMAT_VERSION = 1

_CACHED_TEXTS = 65_536


def json_chunks(result: Result, chosen: Solution | None) -> Iterator[bytes]:
    """The file in pieces, so that only one schedule at a time exists as text."""
    return map(str.encode, _parts(result, chosen))


def _parts(result: Result, chosen: Solution | None) -> Iterator[str]:
    summary = {
        "format_version": FORMAT_VERSION,
        "algorithm": result.algorithm,
        "seed": result.seed,
        "generations": result.generations,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "stop_reason": result.stop_reason,
        "objectives": result.objectives,
        "lower_bounds": result.lower_bounds,
        "chosen": chosen.id if chosen else None,
    }
    yield "{\n"
    yield from (f'  "{key}": {_dump(value)},\n' for key, value in summary.items())
    yield '  "solutions": ['
    rows = _RowWriter(result.shop)
    for index, solution in enumerate(result.solutions):
        yield f'{"," if index else ""}\n    {{"id": {solution.id}'
        yield f', "objectives": {_dump(solution.objectives)}'
        yield f', "schedule": {_list(map(rows.text, solution.schedule), "    ")}}}'
    history = (_dump(asdict(progress)) for progress in result.history)
    yield f'\n  ],\n  "history": {_list(history, "  ")}'
    if result.shop:
        from paretoshop.formats._json import json_bytes as shop_json

        yield ',\n  "shop": ' + shop_json(result.shop).decode().rstrip().replace("\n", "\n  ")
    yield "\n}\n"


class _RowWriter:
    """Rows as text. Names and dates come back in every schedule, so their text is kept."""

    def __init__(self, shop: Shop | None) -> None:
        self._name = lru_cache(_CACHED_TEXTS)(_dump)
        self._date = lru_cache(_CACHED_TEXTS)(self._date_text)
        self._shop = shop
        self._dated = bool(shop and shop.start)

    def text(self, row: ScheduledOperation) -> str:
        job, operation, machine, start, end, setup, setup_start = row
        text = (
            f'{{"job": {self._name(job)}, "operation": {self._name(operation)},'
            f' "machine": {self._name(machine)}, "start": {plain(start)}, "end": {plain(end)}'
        )
        if setup:
            text += f', "setup": {plain(setup)}'
        if setup_start is not None:
            text += f', "setup_start": {plain(setup_start)}'
        if self._dated:
            text += f', "start_date": {self._date(start)}, "end_date": {self._date(end)}'
            if setup_start is not None:
                text += f', "setup_start_date": {self._date(setup_start)}'
        return text + "}"

    def _date_text(self, time: float) -> str:
        try:
            return f'"{self._shop.date_of(time).isoformat()}"' if self._shop else "null"
        except OverflowError:
            return "null"


def _list(items: Iterable[str], indent: str) -> str:
    lines = f",\n{indent}  ".join(items)
    return f"[\n{indent}  {lines}\n{indent}]" if lines else "[]"


def _dump(value: object) -> str:
    return json.dumps(_with_whole_numbers(value), ensure_ascii=False)


def _with_whole_numbers(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _with_whole_numbers(item) for key, item in value.items()}
    return plain(value) if isinstance(value, float) else value
