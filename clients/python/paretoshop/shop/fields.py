"""Every field of a shop, in one table.

Messages, JSON, format versions, ticks, the summary and the account of what a file loses all follow
from it, so a new field needs its attribute, its line in shop.proto and one row here.
"""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import compress, count, repeat
from operator import attrgetter, ne
from typing import Any, NamedTuple

from paretoshop.shop.migration import has_nouns_in_labels
from paretoshop.shop.parts import ShopData, detailed_options


class Kind(Enum):
    TEXT = auto()
    TEXTS = auto()
    FLAG = auto()
    DATE = auto()
    TIME = auto()  # Counted in ticks.
    AMOUNT = auto()  # Of a resource. Counted in whole parts.
    QUANTITY = auto()  # Of a material, or in a batch. Counted in whole parts of their own.
    WEIGHT = auto()
    MONEY = auto()  # Also for each unit of time.
    NUMBER = auto()  # Any other, which needs no scale.
    OPTIONS = auto()  # Machines' names, each with a time. Only detailed ones have parts.
    LABELS = auto()
    PART = auto()
    PARTS = auto()


class Field(NamedTuple):
    """`words` name it to people, and `counted` is its key in the summary.

    A value equal to `blank` says nothing, and is not stored. `part` names the class of a value
    that has fields of its own. `since` is the first format version with the field. One that
    `describes` changes no schedule, so a program that does not know it may skip it.
    """

    name: str
    kind: Kind
    blank: object
    words: str = ""
    counted: str = ""
    part: str = ""
    since: int = 1
    describes: bool = False


_NEVER_BLANK = object()


def _parts(name: str, part: str, words: str = "", counted: str = "", since: int = 1) -> Field:
    return Field(name, Kind.PARTS, (), words, counted, part, since)


def _noun(name: str, kind: Kind, blank: object, words: str, part: str = "") -> Field:
    return Field(name, kind, blank, words, part=part, since=3, describes=True)


def _rule(name: str, kind: Kind, blank: object, words: str, counted: str = "") -> Field:
    return Field(name, kind, blank, words, counted, since=3)


_NAME = Field("name", Kind.TEXT, "")
_SPAN = Field("start", Kind.TIME, 0), Field("end", Kind.TIME, 0)

# By class, in the order of shop.proto.
FIELDS: dict[str, tuple[Field, ...]] = {
    "Shop": (
        _NAME._replace(words="name"),
        _parts("jobs", "Job"),
        _parts("machines", "Machine"),
        _parts("setups", "Setup", "setups"),
        Field("pause_over_breaks", Kind.FLAG, False, "pausing over breaks"),
        Field("now", Kind.TIME, 0, "current time"),
        Field("unit", Kind.TEXT, "", "unit"),
        Field("start", Kind.DATE, None, "start"),
        _parts("resources", "Resource", "resources", since=2),
        _noun("finished_jobs", Kind.TEXTS, (), "finished jobs"),
        _parts("transports", "Transport", "transport times", since=3),
        _parts("materials", "Material", "materials", since=3),
        _noun("currency", Kind.TEXT, "", "currency"),
        _noun("left_out", Kind.PARTS, (), "orders that were left out", "LeftOut"),
    ),
    "Job": (
        _NAME._replace(words="job names"),
        _parts("operations", "Operation"),
        Field("release", Kind.TIME, 0, "release dates", "releases"),
        Field("due", Kind.TIME, None, "due dates", "due_dates"),
        Field("weight", Kind.WEIGHT, 1, "weights", "weights"),
        Field("family", Kind.TEXT, "", "families"),
        Field("labels", Kind.LABELS, {}, "labels", since=2, describes=True),
        _noun("part", Kind.TEXT, "", "parts"),
        _noun("quantity", Kind.NUMBER, None, "quantities"),
        Field("promised", Kind.TIME, None, "promised dates", "promised_dates", since=3),
        _noun("operations_done", Kind.NUMBER, None, "progress"),
        _noun("planned_finish", Kind.TIME, None, "earlier plan"),
        _rule("waiting_since", Kind.TIME, None, "progress"),
        _rule("late_rate", Kind.MONEY, 0, "costs of lateness", "late_costs"),
        _rule("late_penalty", Kind.MONEY, 0, "costs of lateness", "late_costs"),
        _rule("early_rate", Kind.MONEY, 0, "costs of storage", "early_costs"),
        _rule("deliver_from", Kind.TIME, None, "first days of delivery"),
    ),
    "Operation": (
        _NAME._replace(words="operation names"),
        Field("options", Kind.OPTIONS, {}, "durations", part="Option"),
        Field("family", Kind.TEXT, "", "families"),
        Field("pinned_machine", Kind.TEXT, "", "pins", "pins"),
        Field("pinned_start", Kind.TIME, None, "pins", "pins"),
        _parts("after", "Predecessor", "precedence between jobs", "linked_operations", since=2),
        Field("wait", Kind.TIME, 0, "waits", "waits", since=2),
        Field("setup", Kind.TIME, 0, "operations' own setups", "operation_setups", since=2),
        _parts("needs", "Need", "operations' needs", "operations_with_needs", since=2),
        Field("labels", Kind.LABELS, {}, "operations' labels", since=2, describes=True),
        Field("planned_machine", Kind.TEXT, "", "earlier plan", since=2),
        Field("planned_start", Kind.TIME, None, "earlier plan", since=2),
        _noun("standard_times", Kind.PARTS, (), "standard times", "StandardTime"),
        _noun("progress", Kind.TEXT, "", "progress"),
        _noun("pin_kind", Kind.TEXT, "", "kinds of pins"),
        Field("pinned_option", Kind.NUMBER, None, "pinned options", "pins", since=3),
        Field("planned_option", Kind.NUMBER, None, "planned options", since=3),
        _rule("max_wait", Kind.TIME, None, "longest waits", "max_waits"),
        _rule("transfer_share", Kind.NUMBER, None, "transfer batches", "transfer_batches"),
        _rule("size", Kind.QUANTITY, 1, "sizes in a batch"),
        _rule("max_duration", Kind.TIME, None, "longest times in a batch"),
        _parts("consumes", "MaterialAmount", "materials", "operations_with_materials", since=3),
        _parts("produces", "MaterialAmount", "materials", "operations_with_materials", since=3),
        _parts("setup_needs", "Need", "needs of setups", "operations_with_setup_needs", since=3),
        _parts("planned_staff", "Assignment", "earlier plan", since=3),
    ),
    # Only detailed options have columns, so to have any at all takes version 3.
    "Option": (
        Field("machine", Kind.TEXT, "", since=3),
        Field("duration", Kind.TIME, _NEVER_BLANK, since=3),
        Field("setup", Kind.TIME, 0, "options' own setups", "option_setups", since=3),
        _parts("needs", "Need", "options' needs", "options_with_needs", since=3),
        _rule("cost", Kind.MONEY, 0, "options' costs", "options_with_costs"),
    ),
    "Machine": (
        _NAME,
        _parts("downtime", "Window", "downtime"),
        Field("shifts", Kind.PART, None, "shifts", "machines_with_shifts", "Shifts"),
        Field("unlimited", Kind.FLAG, False, "unlimited machines", "unlimited_machines", since=2),
        _parts("needs", "Need", "machines' needs", "machines_with_needs", since=2),
        Field("work_centre", Kind.TEXT, "", "work centres", since=2, describes=True),
        _parts("extra_shifts", "Window", "extra shifts", since=3),
        _rule("batch_capacity", Kind.QUANTITY, None, "batch capacities", "batch_machines"),
        _rule("unbroken", Kind.FLAG, False, "unbroken machines"),
        _rule("setup_waits_for_job", Kind.FLAG, False, "setups that wait for their job"),
        _rule("rate", Kind.MONEY, 0, "machines' rates", "machines_with_rates"),
        _rule("setup_rate", Kind.MONEY, 0, "machines' rates", "machines_with_rates"),
        _parts("setup_needs", "Need", "needs of setups", "machines_with_setup_needs", since=3),
        _rule("unattended", Kind.FLAG, False, "unattended machines", "unattended_machines"),
        _parts("holidays", "Window", "holidays", since=3),
        _parts("overtime", "Overtime", "overtime", "machines_with_overtime", since=3),
        _parts("bought_overtime", "Overtime", "overtime that was bought", since=3),
        _parts("planned_overtime", "Window", "earlier plan", since=3),
        _noun("variation", Kind.NUMBER, None, "variation of run times"),
        _noun("mtbf", Kind.NUMBER, None, "failure rates"),
        _noun("mttr", Kind.NUMBER, None, "failure rates"),
    ),
    "Resource": (
        _NAME._replace(counted="resources"),
        Field("capacity", Kind.AMOUNT, _NEVER_BLANK),
        Field("period", Kind.TIME, 0),
        _parts("shifts", "CapacityWindow"),
        _parts("overrides", "CapacityWindow"),
        _rule("skills", Kind.TEXTS, (), "skills", "resources_with_skills"),
    ),
    "Setup": (
        Field("before", Kind.TEXT, ""),
        Field("after", Kind.TEXT, "", counted="setups"),
        Field("duration", Kind.TIME, 0),
        Field("machine", Kind.TEXT, ""),
        _rule("cost", Kind.MONEY, 0, "costs of setups"),
    ),
    "Transport": (
        Field("origin", Kind.TEXT, ""),
        Field("destination", Kind.TEXT, "", counted="transports"),
        Field("duration", Kind.TIME, 0),
    ),
    "Material": (
        _NAME._replace(counted="materials"),
        Field("stock", Kind.QUANTITY, 0),
        _parts("receipts", "Receipt"),
    ),
    "Receipt": (
        Field("time", Kind.TIME, 0),
        Field("quantity", Kind.QUANTITY, _NEVER_BLANK, counted="receipts"),
        _NAME,
    ),
    "MaterialAmount": (
        Field("material", Kind.TEXT, ""),
        Field("quantity", Kind.QUANTITY, _NEVER_BLANK),
    ),
    "LeftOut": (
        Field("job", Kind.PART, None, part="Job"),
        Field("material", Kind.TEXT, ""),
        Field("missing", Kind.NUMBER, 0),
    ),
    "Shifts": (Field("period", Kind.TIME, 0), _parts("windows", "Window")),
    "Window": _SPAN,
    "Overtime": (*_SPAN, Field("cost", Kind.MONEY, 0)),
    "CapacityWindow": (*_SPAN, Field("capacity", Kind.AMOUNT, _NEVER_BLANK)),
    "Predecessor": (Field("job", Kind.TEXT, ""), Field("operation", Kind.TEXT, "")),
    "StandardTime": (
        *(Field(name, Kind.NUMBER, 0) for name in ("per_piece", "fixed", "lot_size")),
        Field("machine", Kind.TEXT, ""),
    ),
    "Need": (
        Field("resource", Kind.TEXT, ""),
        Field("amount", Kind.AMOUNT, _NEVER_BLANK),
        _rule("skill", Kind.TEXT, "", "skills"),
    ),
    "Assignment": (Field("resource", Kind.TEXT, ""), Field("skill", Kind.TEXT, ""), *_SPAN),
}
LATEST_VERSION = max(field.since for fields in FIELDS.values() for field in fields)


class Column(NamedTuple):
    """One field, and all the parts of a shop that have it."""

    owner: str
    field: Field
    parts: Sequence[Any]

    def values(self) -> Iterator[Any]:
        return map(attrgetter(self.field.name), self.parts)

    def given(self) -> Iterator[Any]:
        blank = self.field.blank
        return (value for value in self.values() if value != blank)

    def is_used(self) -> bool:
        return any(True for _ in self.given())


def columns(shop: ShopData) -> Iterator[Column]:
    return _columns("Shop", [shop])


def _columns(owner: str, parts: Sequence[Any]) -> Iterator[Column]:
    for field in FIELDS[owner]:
        yield (column := Column(owner, field, parts))
        if owner == "LeftOut":
            continue  # Its job is not one of the shop's.
        if field.kind is Kind.PART:
            yield from _columns(field.part, list(column.given()))
        elif field.kind is Kind.PARTS:
            yield from _columns(field.part, [part for some in column.values() for part in some])
        elif field.kind is Kind.OPTIONS:
            is_plain = set(map(type, column.values())) == {dict}
            detailed = () if is_plain else map(detailed_options, parts)
            yield from _columns(field.part, [part for some in detailed for part in some])


def numbers(shop: ShopData, kind: Kind) -> set[float]:
    """All the shop's numbers of one kind."""
    found: set[Any] = set()
    for column in columns(shop):
        if column.field.kind is kind:
            found.update(column.values())
        elif column.field.kind is Kind.OPTIONS and kind is Kind.TIME:
            found.update(*map(dict.values, column.values()))
    return found - {None}


def counts(shop: ShopData) -> dict[str, int]:
    """For each key of the summary, how many parts of the shop have one of its fields."""
    having: dict[str, set[int]] = {}
    for column in columns(shop):
        if key := column.field.counted:
            given = compress(count(), map(ne, column.values(), repeat(column.field.blank)))
            having.setdefault(key, set()).update(given)
    downtime = sum(len(machine.downtime) for machine in shop.machines)
    return {key: len(parts) for key, parts in having.items()} | {"downtime_windows": downtime}


def format_version(shop: ShopData, *, labels: bool = True) -> int:
    """The oldest format that holds the shop, or without `labels` all that a schedule rests on."""
    if labels and has_nouns_in_labels(shop):
        # In an older format, these labels would be read as more than text.
        return 3
    versions = (
        column.field.since
        for column in columns(shop)
        if column.field.since > 1 and (labels or not column.field.describes) and column.is_used()
    )
    return max(versions, default=1)
