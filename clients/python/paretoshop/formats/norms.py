"""An operation's times for any quantity, kept exact so that each duration is rounded only once."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from paretoshop.shop.model import Operation, StandardTime
from paretoshop.shop.ticks import exact, plain, rounded_up

_NONE = Fraction(0)


@dataclass(frozen=True, eq=False)
class Norm:
    """A run of `whole`, plus `each` for every piece, or for every lot if there is a `lot_size`.

    A machine's speed changes the run, but not the time that is `fixed`.
    """

    each: Fraction = _NONE
    lot_size: Fraction = _NONE
    whole: Fraction = _NONE
    fixed: Fraction = _NONE

    @cached_property
    def once(self) -> Fraction:
        return self.whole + self.fixed

    @cached_property
    def is_per_piece(self) -> bool:
        return bool(self.each) and not self.lot_size

    @cached_property
    def standard_time(self) -> StandardTime:
        each, once, size = (plain(float(n)) for n in (self.each, self.once, self.lot_size))
        return StandardTime(each, once, size)

    def time(self, pieces: Fraction | None) -> Fraction:
        """Pieces that are not counted are one lot."""
        count, parts = (1, 1) if pieces is None else pieces.as_integer_ratio()
        if pieces is not None and self.lot_size:
            count, parts = math.ceil(pieces / self.lot_size), 1
        # Arithmetic on fractions would take a tenth of the time to read a large file.
        each, once, steps = self._in_steps
        return Fraction(each * count + once * parts, steps * parts)

    @cached_property
    def _in_steps(self) -> tuple[int, int, int]:
        """`each` and `once` over their common denominator, and that."""
        steps = math.lcm(self.each.denominator, self.once.denominator)
        return int(self.each * steps), int(self.once * steps), steps

    def at_speed(self, speed: Fraction) -> "Norm":
        return self if speed == 1 else _at_speed(self, speed)

    def plus(self, time: Fraction) -> "Norm":
        return _plus(self, time) if time else self

    def for_order(self, pieces: Fraction | None, ordered: Fraction) -> "Norm":
        """By the order's quantity, for an operation that works on another number of pieces."""
        if pieces is None or not pieces:
            return Norm(whole=self.time(pieces))
        if self.lot_size:
            return Norm(self.each, self.lot_size * ordered / pieces, self.whole, self.fixed)
        return Norm(self.each * pieces / ordered, _NONE, self.whole, self.fixed)


# The orders of one part come upon the same norms again and again.
@lru_cache(maxsize=2**14)
def _at_speed(norm: Norm, speed: Fraction) -> Norm:
    return Norm(norm.each / speed, norm.lot_size, norm.whole / speed, norm.fixed)


@lru_cache(maxsize=2**14)
def _plus(norm: Norm, time: Fraction) -> Norm:
    return Norm(norm.each, norm.lot_size, norm.whole, norm.fixed + time)


@dataclass(slots=True)
class Timing:
    """One operation's durations for its `pieces`, and the norms that they come from.

    It has standard times if it is known how many pieces are `ordered`. A duration that was given
    as it stands needs no norm. `alternatives` are the options that are not its first choice.
    """

    unit: str
    pieces: Fraction | None = None
    ordered: Fraction | None = None
    options: dict[str, float] = field(default_factory=dict)
    norms: dict[str, Norm] = field(default_factory=dict)
    alternatives: tuple[str, ...] = ()

    def norm_on(self, machine: str) -> Norm:
        return self.norms.get(machine) or Norm(whole=exact(self.options[machine]) or _NONE)

    def put(self, machine: str, norm: Norm) -> None:
        # The machines of a work centre mostly have one norm, and fractions are slow.
        last = next(reversed(self.norms), machine)
        is_same = self.norms.get(last) is norm
        time = self.options[last] if is_same else rounded_up(norm.time(self.pieces), self.unit)
        self.norms[machine], self.options[machine] = norm, time

    def add(self, machine: str, time: Fraction) -> None:
        if time:
            self.put(machine, self.norm_on(machine).plus(time))

    def rename(self, names: Mapping[str, str]) -> None:
        self.options = {names.get(old, old): time for old, time in self.options.items()}
        self.norms = {names.get(old, old): norm for old, norm in self.norms.items()}

    def standard_times(self) -> tuple[StandardTime, ...]:
        return standard_times(self.norms, self.pieces, self.ordered)

    def applied_to(self, operation: Operation) -> Operation:
        return replace(operation, options=self.options, standard_times=self.standard_times())


def standard_times(
    norms: Mapping[str, Norm], pieces: Fraction | None, ordered: Fraction | None
) -> tuple[StandardTime, ...]:
    """Of an operation that works on `pieces`, for an order of so many `ordered`."""
    if ordered is None or not (ordered and norms):
        return ()
    if pieces is not ordered and pieces != ordered:
        norms = {machine: norm.for_order(pieces, ordered) for machine, norm in norms.items()}
    return _compact(tuple([(machine, norm.standard_time) for machine, norm in norms.items()]))


@lru_cache(maxsize=2**14)
def _compact(times: tuple[tuple[str, StandardTime], ...]) -> tuple[StandardTime, ...]:
    """What most machines agree on comes first, and names none of them."""
    [(usual, _)] = Counter(time for _, time in times).most_common(1)
    return usual, *(time._replace(machine=machine) for machine, time in times if time != usual)
