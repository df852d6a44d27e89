"""Pieces of messages."""

from collections.abc import Collection
from itertools import islice
from typing import SupportsFloat

from paretoshop.shop.words import suggestion as suggestion

BY_QUERY = (
    "For tables that must be joined, filtered or split, write a plant file with `paretoshop init`,"
    " and give it a query"
)

_SHORT_UNITS = {"seconds": "s", "minutes": "min", "hours": "h"}
_LONGEST = 60
_MOST = 12


def one_line(text: str) -> str:
    """Without control codes, for text that comes from a user's file or from another program."""
    return "".join(filter(str.isprintable, " ".join(text.split())))


def quoted(value: object) -> str:
    """A user's text, cut short and with control characters escaped, so that it is safe to print."""
    text = str(value)
    return repr(text if len(text) <= _LONGEST else text[:_LONGEST] + "...")


def listed(values: Collection[object]) -> str:
    shown = ", ".join(map(quoted, islice(values, _MOST)))
    return f"{shown} and {len(values) - _MOST:,} more" if len(values) > _MOST else shown


def counted(count: int, noun: str) -> str:
    return (
        f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}{'es' if noun[-1] == 's' else 's'}"
    )


def amount_of_time(time: SupportsFloat, unit: str) -> str:
    return f"{round(float(time), 3):,.12g} {_SHORT_UNITS.get(unit, unit)}".strip()
