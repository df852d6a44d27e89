"""A shop, to and from its protobuf message."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from paretoshop.errors import InputError
from paretoshop.shop import model
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.document import document_of, part_writer
from paretoshop.shop.fields import FIELDS, LATEST_VERSION, Field, Kind, format_version
from paretoshop.shop.migration import migrated
from paretoshop.shop.model import Job, Option, Shop, checked, trusted
from paretoshop.shop.parts import ShopData
from paretoshop.shop.ticks import plain
from paretoshop.v1 import shop_pb2

_Reader = Callable[[Any], Any]


@in_bulk()
def shop_to_proto(shop: Shop) -> shop_pb2.Shop:
    """A server that is too old for the shop's rules refuses it. Labels it keeps and gives back."""
    document = document_of(shop)
    document["format_version"] = format_version(shop, labels=False)
    return shop_pb2.Shop(**document)


@in_bulk()
def shop_from_proto(message: shop_pb2.Shop) -> Shop:
    return checked(data_from_proto(message))


def accepted_shop_from_proto(message: shop_pb2.Shop) -> Shop:
    """That of a run, which the server checked when it accepted the run."""
    return trusted(data_from_proto(message))


@in_bulk()
def data_from_proto(message: shop_pb2.Shop) -> ShopData:
    if message.format_version > LATEST_VERSION:
        raise InputError(
            f"the shop has format version {message.format_version}, and this release reads up to"
            f" {LATEST_VERSION}: upgrade paretoshop",
            field="format_version",
        )
    shop: ShopData = _part_reader("Shop")(message)
    is_older = message.format_version in (1, 2) and not message.labels_are_text
    return migrated(shop) if is_older else shop


def job_to_proto(job: Job) -> shop_pb2.Job:
    return shop_pb2.Job(**part_writer("Job")(job))


def job_from_proto(message: shop_pb2.Job) -> Job:
    """It is checked only once it is in a shop."""
    job: Job = _part_reader("Job")(message)
    return job


def _part_reader(owner: str) -> _Reader:
    part, fields = ShopData if owner == "Shop" else getattr(model, owner), FIELDS[owner]
    readers = {field.name: _value_reader(field) for field in fields}
    # A message lists only the fields that are set. Unset, an optional one has the model's default.
    described = getattr(shop_pb2, owner).DESCRIPTOR.fields_by_name
    unset: dict[str, Any] = {
        field.name: 0 if field.kind in (Kind.AMOUNT, Kind.QUANTITY, Kind.TIME) else field.blank
        for field in fields
        if not described[field.name].has_presence or field.kind is Kind.PART
    }

    def read(message: Any) -> Any:
        values = unset.copy()
        for field, value in message.ListFields():
            if reader := readers.get(name := field.name):
                values[name] = reader(value)
        return part(**values)

    return read


def _value_reader(field: Field) -> _Reader:
    if not field.part:
        return _READERS[field.kind]
    read = _part_reader(field.part)
    if field.kind is Kind.OPTIONS:
        return partial(_options, read)
    return read if field.kind is Kind.PART else lambda parts: list(map(read, parts))


def _options(read: _Reader, messages: Sequence[shop_pb2.Option]) -> dict[str, float] | list[Option]:
    """Most say no more than a dict does, which is many times quicker to make."""
    durations = {
        option.machine: plain(option.duration)
        # A repeated field is slower to go through than a slice of it.
        for option in messages[:]
        if not (option.setup or option.needs or option.cost)
    }
    return durations if len(durations) == len(messages) else list(map(read, messages))


def _date(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        message = f"start: {text!r:.60} is not a date; write it as 2027-01-04T06:00:00"
        raise InputError(message, field="start") from None


_READERS: dict[Kind, _Reader] = {
    Kind.TEXT: str,
    Kind.TEXTS: tuple,
    Kind.FLAG: bool,
    Kind.DATE: _date,
    Kind.TIME: plain,
    Kind.AMOUNT: plain,
    Kind.QUANTITY: plain,
    Kind.WEIGHT: plain,
    Kind.MONEY: plain,
    Kind.NUMBER: plain,
    Kind.LABELS: lambda labels: dict(sorted(labels.items())),
}
