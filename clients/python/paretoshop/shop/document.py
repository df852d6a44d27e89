"""A shop as dicts and lists, with the names of shop.proto. Both its message and its JSON."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import attrgetter
from typing import Any

from paretoshop.shop.fields import FIELDS, Field, Kind, format_version
from paretoshop.shop.migration import has_nouns_in_labels
from paretoshop.shop.model import Shop
from paretoshop.shop.parts import DetailedOptions
from paretoshop.shop.ticks import plain

Document = dict[str, Any]
_Writer = Callable[[Any], Any]
# It keeps a shop from being migrated where it states an older version, for older programs.
_ONLY_TEXT = "labels_are_text"
_DESCRIBED = {owner for owner, fields in FIELDS.items() if any(f.describes for f in fields)}


def document_of(shop: Shop) -> Document:
    """Blank fields are left out."""
    document = {"format_version": format_version(shop), **part_writer("Shop")(shop)}
    if has_nouns_in_labels(shop):
        document[_ONLY_TEXT] = True
    return document


def take_labels(document: Document, owner: str = "Shop") -> Document:
    """Move out the fields that only describe. They keep their places, with parts keyed by name."""
    taken: Document = {_ONLY_TEXT: True} if document.pop(_ONLY_TEXT, False) else {}
    for field in FIELDS[owner]:
        if field.describes and field.name in document:
            taken[field.name] = document.pop(field.name)
        elif field.part in _DESCRIBED:
            parts = ((p["name"], take_labels(p, field.part)) for p in document.get(field.name, ()))
            if described := {name: labels for name, labels in parts if labels}:
                taken[field.name] = described
    return taken


def restore_labels(document: object, taken: object, owner: str = "Shop") -> None:
    """Undo `take_labels`. Either may come from a file, and whatever has no place is skipped."""
    if not (isinstance(document, dict) and isinstance(taken, dict)):
        return
    if owner == "Shop" and taken.get(_ONLY_TEXT):
        document[_ONLY_TEXT] = True
    for field in FIELDS[owner]:
        parts, labels = document.get(field.name), taken.get(field.name)
        if field.describes and labels is not None:
            document[field.name] = labels
        elif isinstance(parts, list) and isinstance(labels, dict) and field.part in _DESCRIBED:
            for part in parts:
                if isinstance(part, dict) and isinstance(name := part.get("name"), str):
                    restore_labels(part, labels.get(name), field.part)


def part_writer(owner: str) -> _Writer:
    values = attrgetter(*(field.name for field in FIELDS[owner]))
    writers = [(field.name, field.blank, _value_writer(field)) for field in FIELDS[owner]]
    return lambda part: {
        name: write(value)
        for (name, blank, write), value in zip(writers, values(part), strict=True)
        if value != blank
    }


def _value_writer(field: Field) -> _Writer:
    if not field.part:
        return _WRITERS[field.kind]
    write = part_writer(field.part)
    if field.kind is Kind.OPTIONS:
        return partial(_options, write)
    return write if field.kind is Kind.PART else lambda parts: list(map(write, parts))


def _options(write: _Writer, options: Mapping[str, float]) -> list[Document]:
    if type(options) is DetailedOptions:
        return list(map(write, options.given))
    return [{"machine": machine, "duration": _number(time)} for machine, time in options.items()]


def _number(number: float) -> float:
    # Numpy's numbers and fractions may stand in a shop, and JSON takes neither.
    return number if type(number) is int else plain(float(number))


_WRITERS: dict[Kind, _Writer] = {
    Kind.TEXT: str,
    Kind.TEXTS: list,
    Kind.FLAG: bool,
    Kind.DATE: lambda date: date.isoformat(),
    Kind.TIME: _number,
    Kind.AMOUNT: _number,
    Kind.QUANTITY: _number,
    Kind.WEIGHT: _number,
    Kind.MONEY: _number,
    Kind.NUMBER: _number,
    Kind.LABELS: lambda labels: dict(sorted(labels.items())),
}
