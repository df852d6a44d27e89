"""Findings to and from their protobuf messages, which have the same names."""

from dataclasses import is_dataclass
from typing import Any

from google.protobuf.message import Message

from paretoshop.explaining import findings
from paretoshop.rpc.dates import plain_fields
from paretoshop.shop.ticks import plain


def fields_of(finding: Any) -> dict[str, Any]:
    """What the constructor of its message takes."""

    def field(value: Any) -> Any:
        if isinstance(value, tuple):
            return list(map(field, value))
        return fields_of(value) if is_dataclass(value) else value

    return {name: field(getattr(finding, name)) for name in finding.__slots__}


def finding_from(message: Any) -> Any:
    values: dict[str, Any] = {}
    for field in plain_fields(message.DESCRIPTOR):
        value = getattr(message, field.name)
        if field.message_type and field.message_type.GetOptions().map_entry:
            values[field.name] = dict(sorted(value.items()))
        elif field.is_repeated:
            values[field.name] = tuple(map(_value, value))
        elif field.has_presence and not message.HasField(field.name):
            values[field.name] = None
        else:
            values[field.name] = _value(value)
    return getattr(findings, message.DESCRIPTOR.name)(**values)


def _value(value: object) -> object:
    if isinstance(value, Message):
        return finding_from(value)
    return plain(value) if isinstance(value, float) else value
