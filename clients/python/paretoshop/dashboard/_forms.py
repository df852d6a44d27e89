"""From the fields of a posted form to values, shops, settings and changes."""

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from google.protobuf.json_format import ParseDict, ParseError
from starlette.datastructures import FormData, UploadFile

from paretoshop.advice.records import Variation
from paretoshop.errors import InputError
from paretoshop.formats import Reading, Upload, read_with_report
from paretoshop.formats.benchmarks.detection import BENCHMARK_FORMATS
from paretoshop.formats.examples import EXAMPLES, Example
from paretoshop.rpc.dates import Clock, read_dates
from paretoshop.rpc.planning_messages import change_from_proto
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.shop.model import Shop
from paretoshop.v1.planning_pb2 import ReplanSolutionRequest

_TEXTS = (
    *("format", "sheet", "encoding", "decimal", "unit", "start", "date_order", "breaks"),
    *("run_time", "lists", "rows", "as_of"),
)
_LISTS = ("machine_columns", "ignore_columns")
_FILES = ("setups", "downtime", "shifts")
READING_FIELDS = ("shop", "example", "columns", "skip_bad_orders", *_TEXTS, *_LISTS, *_FILES)
SETTINGS_FIELDS = ("objectives", "algorithm", "seed", "time_limit", "generations", "stall")
EFFORT_FIELDS = ("seed", "time_limit", "generations")
TRIAL_FIELDS = ("variation", "mtbf", "mttr", "confidence")
COLUMN_FIELDS = ("columns", *_LISTS)
REPEATABLE = ("files", "shop", "objectives", *COLUMN_FIELDS, *_FILES)
_YEAR_AND_MONTH = re.compile(r"\d{4}-\d")


def read_shop(form: FormData) -> Reading:
    files = read_uploads(form, "shop")
    if len(files) + bool(read_text(form, "example")) != 1:
        raise InputError("send one file as `shop`, or the name of an `example`", field="shop")
    given = read_options(form)
    if not (example := read_example(form)):
        reading = read_with_report(files[0], **given)
        check_column_options(reading, given, has_side_tables=any(name in given for name in _FILES))
        return reading
    refuse_any(given, "an `example` is read in its own way; leave this out, or send a `shop`")
    if example.tables:
        return example.read()
    options: dict[str, Any] = {
        name: uploaded(value) if isinstance(value, Path) else value
        for name, value in example.options.items()
    }
    return read_with_report(uploaded(example.path), **options)


def refuse_any(names: Collection[str], reason: str) -> None:
    """For fields that a route knows, but that would have no effect in this request."""
    for name in names:
        raise InputError(f"{name}: {reason}", field=name)


def check_column_options(
    reading: Reading, options: Mapping[str, Any], *, has_side_tables: bool
) -> None:
    """The readers only warn of this, and the answer has no place for a warning."""
    if reading.format in ("json", *BENCHMARK_FORMATS) and not has_side_tables:
        given = [name for name in COLUMN_FIELDS if name in options]
        refuse_any(given, "the shop is not a table, so it has no columns; leave this out")


def read_example(form: FormData) -> Example | None:
    if (name := read_text(form, "example")) and name not in EXAMPLES:
        raise InputError(f"example: choose one of {', '.join(EXAMPLES)}", field="example")
    return EXAMPLES.get(name)


def uploaded(path: Path) -> Upload:
    """An example's file as an upload, so that messages name no folder of this machine."""
    return Upload(path.name, path.read_bytes())


def read_settings(form: FormData) -> dict[str, Any]:
    objectives = [name.strip() for line in _lines(form, "objectives") for name in line.split(",")]
    settings = {
        "objectives": objectives or None,
        "algorithm": read_text(form, "algorithm") or None,
        "time_limit": read_number(form, "time_limit"),
        **{name: read_whole(form, name) for name in ("seed", "generations", "stall")},
    }
    return {name: value for name, value in settings.items() if value is not None}


def read_going_on(form: FormData, shop: Shop) -> dict[str, Any]:
    """The arguments of every call that goes on from a plan of `shop`."""
    return {
        **read_settings(form),
        "now": read_time(form, "now", shop),
        "freeze": read_number(form, "freeze") or 0,
        "shop_changes": read_changes(form, shop),
    }


def read_trials(form: FormData) -> dict[str, Any]:
    run_times, mtbf, mttr, confidence = (read_number(form, name) for name in TRIAL_FIELDS)
    variation = Variation(run_times, mtbf, mttr)
    return {"variation": None if variation == Variation() else variation, "confidence": confidence}


def read_options(form: FormData) -> dict[str, Any]:
    columns: dict[str, str] = {}
    for line in _lines(form, "columns"):
        role, equals, header = line.partition("=")
        if not equals:
            message = f"columns: write {line!r:.60} as role=header, such as job=Ticket"
            raise InputError(message, field="columns")
        if columns.setdefault(role.strip(), header.strip()) != header.strip():
            raise InputError(f"columns: {role!r:.60} has two headers; keep one", field="columns")
    options = {
        "columns": columns,
        "skip_bad_orders": read_switch(form, "skip_bad_orders"),
        **{name: read_text(form, name) for name in _TEXTS},
        **{name: _lines(form, name) for name in _LISTS},
        **{name: read_uploads(form, name) for name in _FILES},
    }
    return {name: value for name, value in options.items() if value}


def read_changes(form: FormData, shop: Shop) -> list[ShopChange]:
    """A JSON list, of the messages ShopChange."""
    try:
        request = ParseDict({"changes": read_json(form, "changes")}, ReplanSolutionRequest())
        read_dates(request, Clock.of(shop))
        return list(map(change_from_proto, request.changes))
    except (ParseError, InputError) as error:
        cause = str(error).removeprefix("changes: ").removeprefix("changes")
        raise InputError(f"changes: {cause:.300}", field="changes") from None


def read_uploads(form: FormData, name: str) -> list[Upload]:
    """Only ever files: the readers would take text for a path on this machine."""
    uploads = []
    for value in form.getlist(name):
        if not isinstance(value, UploadFile):
            raise InputError(f"{name}: send a file, not text", field=name)
        uploads.append(Upload(value.filename or name, value.file.read()))
    return uploads


def read_text(form: FormData, name: str) -> str:
    first, *rest = _lines(form, name) or [""]
    if rest:
        raise InputError(f"{name}: it has several lines; give one", field=name)
    return first


def read_name(form: FormData, name: str) -> str:
    """Text as it was sent: a job's name may end in a space."""
    return next(iter(_texts(form, name)), "")


def read_whole(form: FormData, name: str) -> int | None:
    number: int | None = _parsed(form, name, int, "a whole number")
    return number


def read_number(form: FormData, name: str) -> float | None:
    number: float | None = _parsed(form, name, _finite, "a number")
    return number


def read_time(form: FormData, name: str, shop: Shop) -> float | None:
    """A number in the shop's unit, or a date."""
    if not _YEAR_AND_MONTH.match(text := read_name(form, name).strip()):
        time: float | None = _parsed(form, name, _finite, "a number, or a date as 2027-03-05T14:00")
        return time
    holder = ReplanSolutionRequest(now_date=text)
    try:
        read_dates(holder, Clock.of(shop))
    except InputError as error:
        raise InputError(name + str(error).removeprefix(error.field), field=name) from None
    return float(holder.now)


def read_switch(form: FormData, name: str) -> bool:
    return bool(_parsed(form, name, ["false", "true"].index, "true or false"))


def read_json(form: FormData, name: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                raise InputError(f"{name}: {key!r:.60} is given twice; keep one", field=name)
        return dict(pairs)

    return _parsed(form, name, partial(json.loads, object_pairs_hook=without_repeats), "JSON")


def _parsed(form: FormData, name: str, parse: Callable[[str], Any], kind: str) -> Any:
    text = read_name(form, name).strip()
    try:
        return parse(text) if text else None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError(f"{name}: {text!r:.60} is not {kind}", field=name) from None


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def _lines(form: FormData, name: str) -> list[str]:
    lines = (line.strip() for text in _texts(form, name) for line in text.splitlines())
    return list(filter(None, lines))


def _texts(form: FormData, name: str) -> list[str]:
    texts = [value for value in form.getlist(name) if isinstance(value, str)]
    if len(texts) < len(form.getlist(name)):
        raise InputError(f"{name}: send text, not a file", field=name)
    return texts
