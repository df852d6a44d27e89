"""Remedies and risks as JSON. Each plan is left out, since it is a result of its own."""

import json
from dataclasses import fields, is_dataclass

from google.protobuf.json_format import MessageToDict

from paretoshop.advice.records import Gain, RemediesData, RiskData
from paretoshop.rpc.planning_messages import change_to_proto

_FORMAT_VERSION = 1


def json_text(answer: RemediesData | RiskData) -> str:
    """Times are the shop's numbers, so the document says what those count."""
    shop = answer.shop
    head = {
        "format_version": _FORMAT_VERSION,
        "unit": shop.unit,
        "start": shop.start and shop.start.isoformat(),
        "currency": shop.currency,
    }
    return json.dumps(head | _members(answer), indent=2) + "\n"


def _members(record: object) -> dict[str, object]:
    assert is_dataclass(record)
    found = {f.name: _plain(getattr(record, f.name)) for f in fields(record) if f.repr}
    if isinstance(record, Gain):
        messages = map(change_to_proto, record.changes)
        found["changes"] = [MessageToDict(m, preserving_proto_field_name=True) for m in messages]
    return found


def _plain(value: object) -> object:
    if is_dataclass(value):
        return _members(value)
    if not isinstance(value, tuple | list):
        return value
    items = list(map(_plain, value))
    names = getattr(value, "_fields", None)
    return dict(zip(names, items, strict=True)) if names else items
