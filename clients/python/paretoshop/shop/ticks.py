"""Exact arithmetic on users' times: each is a whole number of ticks."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from paretoshop.shop.fields import Kind, numbers
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.parts import SECONDS_PER_UNIT as SECONDS_PER_UNIT
from paretoshop.shop.parts import ShopData

_GRIDS = (10**6, SECONDS_PER_UNIT["days"])


@lru_cache(maxsize=65_536)
def exact(number: float) -> Fraction | None:
    """What a finite number stands for, or None if it is finer than six decimals or a second.

    Rounding noise is forgiven, so that 0.1 + 0.2 is 3/10.
    """
    count, parts = float(number).as_integer_ratio()
    for grid in _GRIDS:
        nearest = (2 * count * grid + parts) // (2 * parts)
        if math.isclose(nearest / grid, number, rel_tol=1e-15, abs_tol=1e-12):
            return Fraction(nearest, grid)
    return None


def scale_of(values: Iterable[float]) -> int:
    """The least factor that makes all these exact numbers whole."""
    fractions = (exact(number) for number in set(values) if number % 1)
    return math.lcm(*(fraction.denominator for fraction in fractions if fraction is not None))


def to_ticks(number: float, scale: int) -> int:
    return round(float(number) * scale)


def from_ticks(ticks: int, scale: int) -> float:
    return plain(ticks / scale)


def plain(number: float) -> float:
    """A whole number as an int, so that it prints without a decimal point."""
    return int(number) if number % 1 == 0 else number


def rounded_up(time: Fraction | int, unit: str) -> float:
    """A time that was worked out. If no shop could hold it, it is rounded up to the second."""
    return ratio_rounded_up(*time.as_integer_ratio(), unit)


def ratio_rounded_up(count: int, steps: int, unit: str) -> float:
    """In whole numbers, since a large file has a million of these and fractions are slow."""
    if 10**6 * count % steps:
        seconds = SECONDS_PER_UNIT.get(unit, 1000)
        count, steps = -(-count * seconds // steps), seconds
    return plain(min(count, 2 * MAX_TICKS * steps) / steps)


def ticks_per_unit(shop: ShopData) -> int:
    return scale_of(numbers(shop, Kind.TIME))


def weight_scale(shop: ShopData) -> int:
    return scale_of(job.weight for job in shop.jobs)


def amount_scale(shop: ShopData) -> int:
    return scale_of(numbers(shop, Kind.AMOUNT)) if shop.resources else 1
