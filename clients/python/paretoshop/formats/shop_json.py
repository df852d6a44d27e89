"""Shop JSON: the protobuf JSON form of `paretoshop.v1.Shop`."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.json_text import one_line
from paretoshop.formats.wording import quoted
from paretoshop.shop.document import document_of
from paretoshop.shop.fields import LATEST_VERSION
from paretoshop.shop.model import Shop

_LONGEST_CAUSE = 400
_INNER_PARTS = {"jobs": ["operations"], "operations": ["options"]}
_LIST_ITEMS = {
    "after": '{"job": "Shaft"}',
    "needs": '{"resource": "Crew"}, {"skill": "Welding", "amount": 2}',
    "setup_needs": '{"skill": "Setting"}',
    "holidays": '{"start": 24, "end": 48}',
    "overtime": '{"start": 24, "end": 32, "cost": 400}',
    "bought_overtime": '{"start": 24, "end": 32, "cost": 400}',
    "planned_overtime": '{"start": 24, "end": 32}',
    "planned_staff": '{"resource": "Ann", "skill": "Welding", "start": 0, "end": 4}',
    "consumes": '{"material": "Bar", "quantity": 2}',
    "produces": '{"material": "Shaft", "quantity": 2}',
    "receipts": '{"time": 40, "quantity": 2}',
}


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
    draft.setup_costs = {(s.before, s.after, s.machine): s.cost for s in shop.setups if s.cost}
    draft.transports = {(origin, to): duration for origin, to, duration in shop.transports}
    draft.materials = {material.name: material for material in shop.materials}
    draft.currency, draft.left_out = draft.currency or shop.currency, list(shop.left_out)
    draft.resources = {resource.name: resource for resource in shop.resources}
    draft.pause_over_breaks, draft.now = shop.pause_over_breaks, shop.now
    draft.finished_jobs = list(shop.finished_jobs)
    draft.set_calendar(shop.unit, shop.start)


def json_bytes(shop: Shop) -> bytes:
    return (laid_out(document_of(shop)) + "\n").encode()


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
    from paretoshop.rpc.dates import read_dates
    from paretoshop.rpc.shop_messages import shop_from_proto
    from paretoshop.v1 import shop_pb2

    _check_skills(document)
    try:
        # Many times faster, but it knows only the usual spellings and names no place in an error.
        message = shop_pb2.Shop(**document)
    except (ValueError, TypeError, OverflowError, SystemError, AttributeError):
        message = _parsed(document)
    read_dates(message)
    return shop_from_proto(message)


def _check_skills(document: dict[str, Any]) -> None:
    """Protobuf would take a text for a list of its letters."""
    for place, resource in _parts(document, "", "resources"):
        skills = resource.get("skills") or []
        if not (isinstance(skills, list) and all(isinstance(each, str) for each in skills)):
            raise InputError('"skills" must be a list such as ["Welding"]', field=place)


def _parsed(document: dict[str, Any]) -> Any:
    from google.protobuf.json_format import ParseDict, ParseError

    from paretoshop.v1 import shop_pb2

    try:
        # The version comes first: a newer file has fields that would be taken for mistakes.
        stated = {key: document[key] for key in {"format_version", "formatVersion"} & set(document)}
        message = ParseDict(stated, shop_pb2.Shop())
        is_known = message.format_version <= LATEST_VERSION
        return ParseDict(document, shop_pb2.Shop()) if is_known else message
    except (ParseError, TypeError, OverflowError, SystemError) as error:
        _check_short_forms(document)
        cause = " ".join(str(error).split(" field: ")[-1].split())[:_LONGEST_CAUSE]
        one_line = "".join(filter(str.isprintable, cause)).rstrip(".")
        raise InputError(f"this is not a shop: {one_line}") from None


def _check_short_forms(document: dict[str, Any]) -> None:
    """Name the place of some likely mistakes, of which protobuf says too little."""
    for place, part in _parts(document, "", "jobs", "machines", "materials"):
        labels = part.get("labels")
        for name, text in labels.items() if isinstance(labels, dict) else ():
            if not isinstance(text, str):
                raise InputError(f"the label {quoted(name)} must be text in quotes", field=place)
        for key, example in _LIST_ITEMS.items():
            items = part.get(key) or []
            if not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
                raise InputError(f'"{key}" must be a list such as [{example}]', field=place)


def _parts(owner: dict[str, Any], path: str, *keys: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for key in keys:
        for index, part in enumerate(owner[key] if isinstance(owner.get(key), list) else ()):
            if isinstance(part, dict):
                yield (place := f"{path}{key}[{index}]"), part
                yield from _parts(part, f"{place}.", *_INNER_PARTS.get(key, ()))


def laid_out(value: Any, indent: str = "") -> str:
    """Indented JSON, with each operation, window and setup on one line."""
    inner = indent + "  "
    if isinstance(value, list):
        items = [laid_out(item, inner) for item in value]
        return f"[\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}]"
    if isinstance(value, dict) and "options" not in value and _has_lists(value):
        items = [f"{one_line(key)}: {laid_out(item, inner)}" for key, item in value.items()]
        return f"{{\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}}}"
    return one_line(value)


def _has_lists(value: dict[str, Any]) -> bool:
    return any(isinstance(item, list | dict) for item in value.values())
