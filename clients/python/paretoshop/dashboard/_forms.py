"""From a posted form to a shop and the settings of its run."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from starlette.datastructures import FormData, UploadFile

from paretoshop._examples import EXAMPLES, Example
from paretoshop.errors import InputError
from paretoshop.formats import Reading, Upload, read_with_report, summarize

_TEXTS = ("format", "sheet", "encoding", "decimal", "unit", "start", "date_order", "breaks")
_LISTS = ("machine_columns", "ignore_columns")
_FILES = ("setups", "downtime", "shifts")
_SETTINGS: dict[str, Callable[[str], object]] = {
    "algorithm": str,
    "seed": int,
    "time_limit": float,
    "generations": int,
    "stall": int,
}
_FIELDS = ("shop", "example", "columns", *_TEXTS, *_LISTS, *_FILES, "objectives", *_SETTINGS)
_COUNTS = {
    "jobs": "Jobs",
    "operations": "Operations",
    "machines": "Machines",
    "releases": "Release dates",
    "due_dates": "Due dates",
    "setups": "Setups",
    "downtime_windows": "Downtime windows",
    "machines_with_shifts": "Machines on shifts",
    "pins": "Pins",
}


def read_shop(form: FormData) -> Reading:
    for name in form:
        if name not in _FIELDS:
            raise InputError(
                f"there is no field {name!r:.60}; use {', '.join(_FIELDS)}", field=name
            )
    files, example = _uploads(form, "shop"), _text(form, "example")
    if len(files) + bool(example) != 1:
        raise InputError("send one file as `shop`, or the name of an `example`", field="shop")
    if files:
        return read_with_report(files[0], **_reading_options(form))
    if example not in EXAMPLES:
        raise InputError(f"example: choose one of {', '.join(EXAMPLES)}", field="example")
    return _read_example(EXAMPLES[example])


def read_settings(form: FormData) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for name, parse in _SETTINGS.items():
        if text := _text(form, name):
            try:
                settings[name] = parse(text)
            except ValueError:
                kind = "a whole number" if parse is int else "a number"
                raise InputError(f"{name}: {text!r:.60} is not {kind}", field=name) from None
    if lines := _lines(form, "objectives"):
        settings["objectives"] = [name.strip() for name in ",".join(lines).split(",")]
    return settings


def describe_shop(form: FormData) -> dict[str, Any]:
    """What the page says of a shop before it is solved."""
    reading = read_shop(form)
    summary = summarize(reading)
    hints = {
        "due_dates": "To meet the due dates, tick Total tardiness.",
        "setups": "To spend less time on setups, tick Total setup.",
    }
    return {
        "name": summary["name"] or "Unnamed shop",
        "counts": {text: summary[key] for key, text in _COUNTS.items() if summary[key]},
        "format": reading.format,
        "details": reading.details,
        "warnings": reading.warnings,
        "hint": " ".join(text for key, text in hints.items() if summary[key]),
    }


def _read_example(example: Example) -> Reading:
    """As if it were uploaded, so that what is said of it names no folder of this machine."""

    def uploaded(value: Any) -> Any:
        return Upload(value.name, value.read_bytes()) if isinstance(value, Path) else value

    options: dict[str, Any] = {name: uploaded(value) for name, value in example.options.items()}
    return read_with_report(uploaded(example.path), **options)


def _reading_options(form: FormData) -> dict[str, Any]:
    columns = {}
    for line in _lines(form, "columns"):
        role, equals, header = line.partition("=")
        if not equals:
            message = f"columns: write {line!r:.60} as role=header, such as job=Ticket"
            raise InputError(message, field="columns")
        columns[role.strip()] = header.strip()
    options = {
        "columns": columns,
        **{name: _text(form, name) for name in _TEXTS},
        **{name: _lines(form, name) for name in _LISTS},
        **{name: _uploads(form, name) for name in _FILES},
    }
    return {name: value for name, value in options.items() if value}


def _uploads(form: FormData, name: str) -> list[Upload]:
    """Only ever files: the readers would take text for a path on this machine."""
    uploads = []
    for value in form.getlist(name):
        if not isinstance(value, UploadFile):
            raise InputError(f"{name}: send a file, not text", field=name)
        uploads.append(Upload(value.filename or name, value.file.read()))
    return uploads


def _lines(form: FormData, name: str) -> list[str]:
    lines: list[str] = []
    for value in form.getlist(name):
        if not isinstance(value, str):
            raise InputError(f"{name}: send text, not a file", field=name)
        lines += filter(None, map(str.strip, value.splitlines()))
    return lines


def _text(form: FormData, name: str) -> str:
    return next(reversed(_lines(form, name)), "")
