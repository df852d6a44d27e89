"""Messages as JSON and as bytes.

Protobuf's own reader of JSON takes `[]` for a message, `true` for a number and any text for base64,
and of two spellings of a field it keeps the last. So a request is checked before it is read.
"""

import json
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import msgspec
from google.protobuf.descriptor import Descriptor, FieldDescriptor
from google.protobuf.json_format import MessageToDict, ParseDict
from google.protobuf.message import DecodeError, Message

from paretoshop.dashboard._api.failures import invalid

# Protobuf's JSON lets a number stand in quotes.
_NUMBER = ((int, float, str), "a number")
_KINDS: dict[int, tuple[tuple[type, ...], str]] = {
    FieldDescriptor.TYPE_BOOL: ((bool,), "true or false"),
    FieldDescriptor.TYPE_STRING: ((str,), "a string"),
    FieldDescriptor.TYPE_BYTES: ((str,), "a string of base64"),
}
_BASE64 = re.compile(r"[\w+/\r\n-]*+=?=?\s*", re.ASCII)
_WRAPPING = re.compile(r"Failed to parse (\w+) field: ")
_PLACED = re.compile(r'(.*) at "?\w+Request\.(.*?)"?', re.DOTALL)


@dataclass(frozen=True, slots=True)
class Encoding:
    name: str
    read: Callable[[bytes, type[Message]], Message]
    write: Callable[[Message], bytes]


def _from_json(data: bytes, kind: type[Message]) -> Message:
    try:
        fields = json.loads(data or b"{}", object_pairs_hook=as_object)
    except (ValueError, RecursionError) as error:
        raise invalid("", f"the request is not JSON: {error}") from None
    _check_message(fields, kind.DESCRIPTOR, "")
    try:
        return ParseDict(fields, kind())
    except Exception as error:
        # It turns only some of the errors that a value can cause into its own.
        cause = _WRAPPING.sub("", str(error)).rstrip(".")
        place = ".".join(_WRAPPING.findall(str(error)))
        if placed := _PLACED.fullmatch(cause):
            cause, place = placed.groups()
        raise invalid(_printable(place), _printable(cause)) from None


def as_object(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    pairs = list(pairs)
    if len(fields := dict(pairs)) < len(pairs):
        [(name, count)] = Counter(name for name, _ in pairs).most_common(1)
        raise invalid("", f"{name!r:.60} is given {count} times; give it once")
    return fields


def _check_message(given: object, message: Any, place: str) -> None:
    _expect(given, (dict,), "an object", place)
    assert isinstance(given, dict)
    for name, value in given.items():
        field = message.fields_by_name.get(name := _printable(name))
        field = field or message.fields_by_camelcase_name.get(name)
        inner = f"{place}.{name}" if place else name
        if field is None:
            raise invalid(inner, f"there is no such field; {_fields_of(message)}")
        if name != field.name and field.name in given:
            raise invalid(inner, f"it is also given as {field.name}; give it once")
        if value is not None:
            _check_field(value, field, inner)


def _check_field(given: Any, field: Any, place: str) -> None:
    if field.message_type and field.message_type.GetOptions().map_entry:
        _expect(given, (dict,), "an object", place)
        for key, value in given.items():
            _check_value(value, field.message_type.fields[1], f"{place}[{_printable(key)}]")
    elif field.is_repeated:
        _expect(given, (list,), "an array", place)
        for index, value in enumerate(given):
            _check_value(value, field, f"{place}[{index}]")
    else:
        _check_value(given, field, place)


def _check_value(given: Any, field: Any, place: str) -> None:
    if field.message_type:
        # Such as a Timestamp, these have forms of their own.
        if field.message_type.file.package != "google.protobuf":
            _check_message(given, field.message_type, place)
    elif field.enum_type:
        names = [value.name for value in field.enum_type.values]
        if given not in names:
            _expect(given, (int,), f"one of {', '.join(names)}", place)
    else:
        _expect(given, *_KINDS.get(field.type, _NUMBER), place)
        if field.type == field.TYPE_BYTES and not _BASE64.fullmatch(given):
            raise invalid(place, "it must be a string of base64")
        if type(given) is int and abs(given) > sys.float_info.max:
            raise invalid(place, "it is too large")


def _expect(given: object, types: tuple[type, ...], wanted: str, place: str) -> None:
    if type(given) not in types:
        raise invalid(place, f"{'it' if place else 'the request'} must be {wanted}")


def _fields_of(message: Descriptor) -> str:
    return f"{message.name} has {', '.join(field.name for field in message.fields) or 'none'}"


def _printable(text: str) -> str:
    """JSON can hold half a surrogate pair, which neither protobuf nor an answer can."""
    return text[:200].encode(errors="replace").decode()


def _to_json(message: Message) -> bytes:
    fields = MessageToDict(
        message, always_print_fields_with_no_presence=True, preserving_proto_field_name=True
    )
    return msgspec.json.encode(fields)


def _from_binary(data: bytes, kind: type[Message]) -> Message:
    try:
        return kind.FromString(data)
    except DecodeError as error:
        raise invalid("", str(error)) from None


AS_JSON = Encoding("json", _from_json, _to_json)
AS_BINARY = Encoding("proto", _from_binary, lambda message: message.SerializeToString())
