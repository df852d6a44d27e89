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
_CENTS = 100
# Transfer batches are timed exactly if that takes no finer ticks than so many to the unit.
_FINEST_TRANSFER = 100
# As a share of a tick, it keeps a product of floats from being rounded up for its noise.
_NOISE = 1e-9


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
    return math.lcm(scale_of(numbers(shop, Kind.TIME)), _transfer_scale(shop))


def _transfer_scale(shop: ShopData) -> int:
    portions = {
        step.transfer_share * option.duration
        for job in shop.jobs
        for position, step in enumerate(job.operations[:-1])
        if step.transfer_share
        for option in (*step.all_options, *job.operations[position + 1].all_options)
    }
    scale = scale_of(portions)
    return scale if scale <= _FINEST_TRANSFER and None not in map(exact, portions) else 1


def share_of(work: int, share: float) -> int:
    """So much of some ticks of work, rounded up."""
    return math.ceil(work * share * (1 - 1e-15) - _NOISE)


def weight_scale(shop: ShopData) -> int:
    return scale_of(job.weight for job in shop.jobs)


def amount_scale(shop: ShopData) -> int:
    return scale_of(numbers(shop, Kind.AMOUNT)) if shop.resources else 1


def quantity_scale(shop: ShopData) -> int:
    return scale_of(numbers(shop, Kind.QUANTITY))


def exact_money(price: float) -> Fraction | None:
    """As `exact`, but in cents too: a price for an hour, divided into minutes, stays exact."""
    cents = exact(price * _CENTS)
    return exact(price) or (None if cents is None else cents / _CENTS)


def money_scale(shop: ShopData) -> int:
    prices = filter(None, map(exact_money, numbers(shop, Kind.MONEY)))
    return math.lcm(*(price.denominator for price in prices))
