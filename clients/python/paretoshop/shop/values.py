"""The checks of single names and numbers, each of which says where the fault lies."""

import math
from collections.abc import Iterable, Sequence
from numbers import Real

from paretoshop.shop import limits
from paretoshop.shop.places import Place
from paretoshop.shop.ticks import exact, exact_money

# Asking whether it is Real is slow, so the usual types come first.
_NUMBERS = (float, int, Real)


def check_unique(names: list[str], what: str, owner: Place) -> None:
    is_sound = all(type(name) is str and 0 < len(name) <= limits.MAX_NAME_LENGTH for name in names)
    if is_sound and len(set(names)) == len(names):
        return
    seen = set()
    for index, name in enumerate(names):
        place = Place(owner.label, f"{owner.field}.{what}[{index}]".lstrip("."))
        check_name(name, Place(f"{owner.label}, number {index + 1} of its {what}", place.field))
        if name in seen:
            raise place.error(f"two {what} are named {name!r}; rename one")
        seen.add(name)


def check_name(name: object, place: Place, *, required: bool = True) -> None:
    if not isinstance(name, str):
        raise place.error(f"a name must be text, not {name!r:.60}")
    if required and not name:
        raise place.error("a name is missing")
    if len(name) > limits.MAX_NAME_LENGTH:
        raise place.error(f"{name!r:.40}... is over {limits.MAX_NAME_LENGTH} characters long")


def check_amount(amount: float, what: str, place: Place) -> None:
    check_number(amount, what, place)
    if amount > limits.MAX_AMOUNT:
        raise place.error(f"{what} is over {limits.MAX_AMOUNT:,}; count it in a larger unit")


def check_figure(value: object, what: str, place: Place) -> None:
    """For a number that need not be exact."""
    if not (isinstance(value, _NUMBERS) and 0 <= float(value) <= limits.MAX_TICKS):
        raise place.error(f"{what} must be a number from 0 to 1e15, not {value!r:.60}")


def is_plain(value: float) -> bool:
    """A quick test that nearly every number passes. There may be millions."""
    kind = type(value)
    if kind is float:
        is_in_range = 0 <= value <= limits.MAX_TICKS
        return is_in_range and (round(value, 6) == value or exact(value) is not None)
    return kind is int and 0 <= value <= limits.MAX_TICKS


def check_number(value: float, what: str, place: Place, *, signed: bool = False) -> None:
    if is_plain(value):
        return
    given: object = value
    if not isinstance(given, Real):
        raise place.error(f"{what} must be an int or a float, not {value!r:.60}")
    if abs(value) > limits.MAX_TICKS or math.isnan(value):
        raise place.error(
            f"{what} must be a number up to {limits.MAX_TICKS:.0e}; use a larger unit"
        )
    if value < 0 and not signed:
        raise place.error(f"{what} is negative ({value}); it must be 0 or more")
    if value % 1 and exact(value) is None:
        raise place.error(f"{what} ({value}) has too many decimals; round it to six")


def check_price(value: float, what: str, place: Place) -> None:
    check_figure(value, what, place)
    if value % 1 and exact_money(value) is None:
        raise place.error(f"{what} ({value}) has too many decimals; round it to six")


def check_windows(windows: Iterable[Sequence[float]], what: str, place: Place) -> None:
    for start, end, *_ in windows:
        check_number(start, f"the start of {what}", place, signed=True)
        check_number(end, f"the end of {what}", place, signed=True)
        if end <= start or exact(end) == exact(start):
            raise place.error(f"{what} from {start} to {end} must end after it starts")
