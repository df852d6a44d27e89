"""The flags that edit a plan's standing changes. Kinds and fields are those of the dataclasses."""

import math
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, Field, dataclass, fields, replace
from typing import Any, NamedTuple

import click

from paretoshop.cli._flags import stacked
from paretoshop.errors import InputError
from paretoshop.formats import parse_time
from paretoshop.formats.notation.dates import as_moment, parse_date
from paretoshop.formats.wording import quoted
from paretoshop.replanning.changing import TIMES, change_later
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.shop_changes import (
    Absence,
    CorrectedChange,
    DroppedChange,
    EndedChange,
    LateDelivery,
    ShopChange,
    StandingChange,
)
from paretoshop.shop.model import Shop
from paretoshop.shop.rebasing import offset_to
from paretoshop.shop.ticks import plain

# In the order in which they apply, so that a new change can take the place of a dropped one.
FLAGS = ("correct", "end", "drop", "change", "late_delivery", "absent")
# As in a table, an order that is due on a day has all of that day.
_DEADLINES = ("due", "promised")


class _Line(click.types.StringParamType):
    """A value that has spaces, so its environment variable takes one to a line."""

    def split_envvar_value(self, rv: str) -> Sequence[str]:
        return [line for line in rv.splitlines() if line.strip()]


change_options = stacked(
    click.option(
        "--change",
        multiple=True,
        type=_Line(),
        metavar='"KIND FIELD=VALUE ..."',
        help='Add a standing change, such as "machine_down machine=Saw start=60 end=540" or'
        ' "new_order job=Rush like=A due=2027-03-05". May be repeated, as may the next five.',
    ),
    click.option(
        "--late-delivery",
        multiple=True,
        type=_Line(),
        metavar="NAME=TIME",
        help="Add a standing change: a purchase order, or a material, arrives at this time.",
    ),
    click.option(
        "--absent",
        multiple=True,
        type=_Line(),
        metavar="NAME[=FROM..UNTIL]",
        help="Add a standing change: this person is away. By default from now, and for the rest of"
        " that day.",
    ),
    click.option(
        "--correct",
        multiple=True,
        type=_Line(),
        metavar='"NUMBER FIELD=VALUE ..."',
        help="Give some fields of a standing change other values.",
    ),
    click.option(
        "--end",
        multiple=True,
        metavar="NUMBER",
        help="End a standing breakdown, absence, extra shift or extra capacity now.",
    ),
    click.option("--drop", multiple=True, metavar="NUMBER", help="Take a standing change back."),
)


class ChangeFlag(NamedTuple):
    name: str
    text: str

    def blamed_for(self, error: InputError) -> InputError:
        flag = self.name.replace("_", "-")
        return InputError(f"--{flag} {self.text!r:.120}: {error}", field=self.name)


@contextmanager
def naming_flags(flags: Sequence[ChangeFlag]) -> Iterator[None]:
    """The server knows a change that it refuses only by its place in the request."""
    try:
        yield
    except InputError as error:
        if place := re.match(r"changes\[(\d+)\]", error.field):
            raise flags[int(place[1])].blamed_for(error) from None
        raise


@dataclass(frozen=True)
class ChangeReader:
    """Times count from the start of `shop`, which may be later than that of the `earlier` plan."""

    shop: Shop
    earlier: ResultData
    date_order: str | None

    def read(self, flags: Sequence[ChangeFlag]) -> list[ShopChange]:
        changes: list[ShopChange] = []
        for flag in flags:
            try:
                changes.append(self._change(flag, changes))
            except InputError as error:
                raise flag.blamed_for(error) from None
        return changes

    def _change(self, flag: ChangeFlag, so_far: Sequence[ShopChange]) -> ShopChange:
        if flag.name == "end":
            return EndedChange(self._entry(flag.text).number)
        if flag.name == "drop":
            return DroppedChange(self._entry(flag.text).number)
        if flag.name == "late_delivery":
            name, _, time = flag.text.rpartition("=")
            if not (name and time):
                raise InputError("write it as NAME=TIME, such as PO-7=2027-03-05")
            return LateDelivery(name, self._time(time, is_deadline=False))
        if flag.name == "absent":
            return self._absence(flag.text)
        try:
            first, *pairs = shlex.split(flag.text) or [""]
        except ValueError as error:
            raise InputError(f'{str(error).lower()}; put a name with a \' in "quotes"') from None
        if flag.name == "change":
            return self._new(first, pairs)
        return self._corrected(self._entry(first), pairs, so_far)

    def _absence(self, text: str) -> Absence:
        name, equals, times = text.rpartition("=")
        if not equals or any(each.name == text for each in self.shop.resources):
            return Absence(text)
        start, _, end = times.partition("..")
        return Absence(
            name, **self._values(Absence, [f"start={start.strip()}", f"end={end.strip()}"])
        )

    def _new(self, name: str, pairs: Sequence[str]) -> ShopChange:
        # Protobuf is slow to import, and the services start only after this module.
        from paretoshop.rpc.planning_messages import CHANGE_KINDS

        kinds = {name: kind for name, kind in CHANGE_KINDS.items() if kind is not CorrectedChange}
        if not (kind := kinds.get(name)):
            raise InputError(f"there is no kind {quoted(name)}; use one of {', '.join(kinds)}")
        values = self._values(kind, pairs)
        needed = [field.name for field in fields(kind) if field.default is MISSING]
        if missing := [field for field in needed if field not in values]:
            raise InputError(f"{missing[0]} is missing; {name} needs {', '.join(needed)}")
        return kind(**values)

    def _corrected(
        self, entry: StandingChange, pairs: Sequence[str], so_far: Sequence[ShopChange]
    ) -> CorrectedChange:
        if any(isinstance(c, CorrectedChange) and c.number == entry.number for c in so_far):
            raise InputError(f"change {entry.number} is corrected twice; give its fields together")
        if not pairs:
            raise InputError(f"add FIELD=VALUE for any of {', '.join(_fields(type(entry.change)))}")
        offset = offset_to(self.earlier.shop or self.shop, self.shop.start)
        old = change_later(entry.change, offset)
        return CorrectedChange(entry.number, replace(old, **self._values(type(old), pairs)))

    def _entry(self, number: str) -> StandingChange:
        entries = {str(entry.number): entry for entry in self.earlier.standing_changes}
        if number not in entries:
            known = ", ".join(f"{n} ({entry.summary})" for n, entry in entries.items()) or "none"
            raise InputError(f"there is no change {quoted(number)}; the plan has {known}")
        return entries[number]

    def _values(self, kind: type[ShopChange], pairs: Sequence[str]) -> dict[str, Any]:
        known, values = _fields(kind), {}
        for pair in pairs:
            name, equals, text = pair.partition("=")
            if not equals:
                example = "start='2027-01-04 06:00'"
                raise InputError(
                    f"write {quoted(pair)} as FIELD=VALUE, with quotes as in {example}"
                )
            if name not in known:
                raise InputError(f"there is no field {quoted(name)}; use {', '.join(known)}")
            if name in values:
                raise InputError(f"{name}: it is given twice; keep one")
            try:
                values[name] = self._value(kind, known[name], text)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
        return values

    def _value(self, kind: type[ShopChange], field: Field[Any], text: str) -> object:
        if not text:
            if field.default is MISSING:
                raise InputError("it cannot be empty")
            return field.default
        if field.name in TIMES:
            # Who is away until a day is away on that day too.
            is_last_day = kind is Absence and field.name == "end"
            return self._time(text, is_deadline=is_last_day or field.name in _DEADLINES)
        if field.type is str:
            return text
        if field.type is int:
            return self._entry(text).number
        if field.type == Sequence[str]:
            is_one = any(machine.name == text for machine in self.shop.machines)
            return (text,) if is_one else tuple(name.strip() for name in text.split(","))
        return _number(text)

    def _time(self, text: str, *, is_deadline: bool) -> float:
        time = parse_time(text, self.shop, self.date_order)
        if is_deadline and self.shop.start and (day := parse_date(text, self.date_order)):
            return plain(self.shop.time_of(as_moment(day, end_of_day=True)))
        return time


def _fields(kind: type[ShopChange]) -> dict[str, Field[Any]]:
    return {field.name: field for field in fields(kind)}


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{quoted(text)} is not a number")
    return plain(number)
