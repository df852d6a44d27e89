"""An operation's durations for any quantity, and the standard times that give them."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from paretoshop.shop.parts import StandardTime
from paretoshop.shop.ticks import rounded_up

# A stored third is taken for a third again, or three pieces would take a second too long.
_FINEST_DIGITS = 9


def durations_for(
    standards: Sequence[StandardTime], machines: Iterable[str], quantity: float, unit: str
) -> dict[str, float]:
    """For those of the machines that have a standard time, rounded as a reader would."""
    by_machine = {standard.machine: standard for standard in standards}
    durations = {}
    for machine in machines:
        if standard := by_machine.get(machine) or by_machine.get(""):
            per_piece, fixed, lot_size, count = map(_fraction, (*standard[:3], quantity))
            if lot_size:
                count = Fraction(math.ceil(count / lot_size))
            durations[machine] = rounded_up(fixed + per_piece * count, unit)
    return durations


@lru_cache(maxsize=65_536)
def _fraction(number: float) -> Fraction:
    """The simplest that is stored as this number, or else the nearest."""
    given = Fraction(float(number))
    for digits in range(_FINEST_DIGITS + 1):
        if float(nearest := given.limit_denominator(10**digits)) == number:
            break
    return nearest
