"""Shop JSON: the protobuf JSON form of `paretoshop.v1.Shop`."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from paretoshop._ticks import plain
from paretoshop.errors import InputError
from paretoshop.formats._draft import Draft
from paretoshop.formats._wording import quoted
from paretoshop.model import Shop

_LONGEST_CAUSE = 400


def read_json(text: str, draft: Draft) -> None:
    try:
        document = _document(text)
        shop = shop_from_document(document)
    except json.JSONDecodeError as error:
        cut_off = "; the file may be cut off" if not text[error.pos :].strip() else ""
        raise InputError(
            f"{draft.source}, line {error.lineno}, column {error.colno}: this is not valid JSON"
            f" ({error.msg}){cut_off}"
        ) from None
    except InputError as error:
        place = f"{draft.source}, {error.field}" if "[" in error.field else draft.source
        raise InputError(f"{place}: {error}", field=error.field) from None
    except (ValueError, RecursionError):
        message = "the JSON is nested too deeply, or has a number that is too long"
        raise InputError(f"{draft.source}: {message}") from None
    if any(option.get("duration") is None for option in _options(document)):
        draft.warn(f"{draft.source}: an option that has no duration was read as taking no time")
    draft.name, draft.jobs = shop.name or draft.name, list(shop.jobs)
    draft.machines = {machine.name: machine for machine in shop.machines}
    draft.setups = {(s.before, s.after, s.machine): s.duration for s in shop.setups}
    draft.pause_over_breaks, draft.now = shop.pause_over_breaks, shop.now
    draft.set_calendar(shop.unit, shop.start)


def json_bytes(shop: Shop) -> bytes:
    from google.protobuf.json_format import MessageToDict

    from paretoshop._protos import shop_to_proto

    document = MessageToDict(shop_to_proto(shop), preserving_proto_field_name=True)
    for option in _options(document):
        option.setdefault("duration", 0)
    return (_layout(_whole_numbers(document)) + "\n").encode()


def _options(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for job in document["jobs"]:
        for operation in job["operations"]:
            yield from operation["options"]


def _document(text: str) -> dict[str, Any]:
    document = json.loads(text, object_pairs_hook=_without_repeats)
    if not isinstance(document, dict):
        raise InputError('a shop in JSON is an object with a list of "jobs"')
    if "solutions" in document:
        raise InputError("this is a result, not a shop; give the file that was solved")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"one object has the key {quoted(key)} twice; keep one")
    return fields


def shop_from_document(document: dict[str, Any]) -> Shop:
    from google.protobuf.json_format import ParseDict, ParseError

    from paretoshop._protos import SHOP_FORMAT_VERSION, shop_from_proto
    from paretoshop.v1 import shop_pb2

    try:
        # The version comes first: a newer file has fields that would be taken for mistakes.
        stated = {key: document[key] for key in {"format_version", "formatVersion"} & set(document)}
        message = ParseDict(stated, shop_pb2.Shop())
        if message.format_version <= SHOP_FORMAT_VERSION:
            message = ParseDict(document, shop_pb2.Shop())
    except (ParseError, TypeError, OverflowError, SystemError) as error:
        cause = " ".join(str(error).split(" field: ")[-1].split())[:_LONGEST_CAUSE]
        printable = "".join(filter(str.isprintable, cause)).rstrip(".")
        raise InputError(f"this is not a shop: {printable}") from None
    return shop_from_proto(message)


def _whole_numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_whole_numbers(item) for item in value]
    return plain(value) if isinstance(value, float) else value


def _layout(value: Any, indent: str = "") -> str:
    """Indented JSON, with each option, window and setup on one line."""
    inner = indent + "  "
    if isinstance(value, list):
        items = [inner + _layout(item, inner) for item in value]
        return "[\n" + ",\n".join(items) + f"\n{indent}]"
    if isinstance(value, dict) and any(isinstance(item, list | dict) for item in value.values()):
        items = [f'{inner}"{key}": {_layout(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    return json.dumps(value, ensure_ascii=False)
