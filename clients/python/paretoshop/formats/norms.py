"""An operation's times for any quantity, kept exact so that each duration is rounded only once."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from paretoshop.shop.model import StandardTime
from paretoshop.shop.ticks import plain, ratio_rounded_up

Time = Fraction | int
"""No time at all is the int 0, since a large file asks for that often and fractions are slow."""

_NONE = Fraction(0)


@dataclass(frozen=True, eq=False)
class Norm:
    """A run of `whole`, plus `each` for every piece, or for every lot if there is a `lot_size`.

    A machine's speed changes the run, but not the time that is `fixed`.
    """

    each: Fraction = _NONE
    lot_size: Fraction | int = 0
    whole: Fraction = _NONE
    fixed: Time = 0
    stated: float | None = None
    """The duration, if it was given as it stands."""

    @cached_property
    def once(self) -> Fraction:
        return self.whole + self.fixed if self.fixed else self.whole

    @cached_property
    def is_per_piece(self) -> bool:
        return bool(self.each) and not self.lot_size

    @cached_property
    def is_nothing(self) -> bool:
        return not (self.each or self.whole or self.fixed)

    @cached_property
    def standard_time(self) -> StandardTime:
        each, once, size = (plain(float(n)) for n in (self.each, self.once, self.lot_size))
        return StandardTime(each, once, size)

    def duration(self, pieces: Fraction | None, unit: str) -> float:
        """Pieces that are not counted are one lot."""
        if self.stated is not None:
            return self.stated
        count, parts = (1, 1) if pieces is None else pieces.as_integer_ratio()
        if pieces is not None and self.lot_size:
            count, parts = math.ceil(pieces / self.lot_size), 1
        each, once, steps = self._in_steps
        return ratio_rounded_up(each * count + once * parts, steps * parts, unit)

    @cached_property
    def _in_steps(self) -> tuple[int, int, int]:
        """`each` and `once` over their common denominator, and that."""
        steps = math.lcm(self.each.denominator, self.once.denominator)
        each, once = (n.numerator * steps // n.denominator for n in (self.each, self.once))
        return each, once, steps

    def at_speed(self, speed: Fraction) -> "Norm":
        return self if speed == 1 else _at_speed(self, speed)

    def plus(self, time: Time) -> "Norm":
        return _plus(self, time) if time else self

    def for_order(self, pieces: Fraction | None, ordered: Fraction) -> "Norm":
        """By the order's quantity, for an operation that works on another number of pieces."""
        if not pieces:
            return Norm(whole=self.once + (self.each if pieces is None else 0))
        if self.lot_size:
            return Norm(self.each, self.lot_size * ordered / pieces, self.whole, self.fixed)
        return Norm(self.each * pieces / ordered, 0, self.whole, self.fixed)


# The orders of one part come upon the same norms again and again.
@lru_cache(maxsize=2**14)
def _at_speed(norm: Norm, speed: Fraction) -> Norm:
    return Norm(norm.each / speed, norm.lot_size, norm.whole / speed, norm.fixed)


@lru_cache(maxsize=2**14)
def _plus(norm: Norm, time: Time) -> Norm:
    return Norm(norm.each, norm.lot_size, norm.whole, norm.fixed + time)


def standard_times(
    norms: Mapping[str, Norm], pieces: Fraction | None, ordered: Fraction | None
) -> tuple[StandardTime, ...]:
    """Of an operation that works on `pieces`, for an order of so many `ordered`."""
    if ordered is None or not (ordered and norms):
        return ()
    if pieces is not ordered and pieces != ordered:
        norms = {machine: norm.for_order(pieces, ordered) for machine, norm in norms.items()}
    if len(norms) == 1:
        return (next(iter(norms.values())).standard_time,)
    return _compact(tuple([(machine, norm.standard_time) for machine, norm in norms.items()]))


@lru_cache(maxsize=2**14)
def _compact(times: tuple[tuple[str, StandardTime], ...]) -> tuple[StandardTime, ...]:
    """What most machines agree on comes first, and names none of them."""
    [(usual, _)] = Counter(time for _, time in times).most_common(1)
    return usual, *(time._replace(machine=machine) for machine, time in times if time != usual)
