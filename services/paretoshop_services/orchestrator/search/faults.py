"""What keeps a schedule from being run, where a search has found no better."""

from collections.abc import Sequence

import numpy as np

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop_services.codec.packing import PackedShop
from paretoshop_services.engine.data import NEVER, UNPINNED, Array
from paretoshop_services.engine.scores import BREACH, SHORTAGE


class Faults:
    """Operations are by their numbers."""

    def __init__(self, shop: PackedShop, rows: Sequence[ScheduledOperation], scores: Array) -> None:
        self._shop, self._rows, self._scores = shop, rows, scores
        times = np.array([(row.start, row.end) for row in rows]) * shop.ticks_per_unit
        starts, ends = times.round().astype(np.int64).T
        pins, flows = shop.arrays.operations["pinned_start"], shop.arrays.flows
        self.missed_pins = np.flatnonzero((pins != UNPINNED) & (starts != pins)).tolist()
        self.broken_waits: list[int] = []
        if shop.arrays.has_max_waits:
            is_hard = (flows["max_wait"] < NEVER) & ~flows["is_at_risk"]
            is_broken = is_hard & (starts - np.roll(ends, 1) > flows["max_wait"])
            self.broken_waits = np.flatnonzero(is_broken).tolist()

    @property
    def pins_at_fault(self) -> list[int]:
        """Those that it misses, and those that leave a longest wait no way to be kept."""
        operations, flows = self._shop.arrays.operations, self._shop.arrays.flows
        is_pinned = (operations["pinned_start"] != UNPINNED) & ~operations["has_begun"]
        chains = (range(*flows[["chain_first", "chain_stop"]][n]) for n in self.broken_waits)
        return sorted({*self.missed_pins, *(n for chain in chains for n in chain if is_pinned[n])})

    def in_words(self) -> str:
        if self._scores[SHORTAGE]:
            return (
                "no schedule was found in which no material runs out before more is made."
                " Add stock, or search for longer"
            )
        if self.missed_pins:
            (delay,) = self._shop.named(self._scores, [BREACH]).values()
            return (
                f"no schedule was found that keeps every pinned start; the closest misses them by"
                f" {delay} in all, such as that of {self._name(self.missed_pins[0])}."
                " Move or drop a pin, or search for longer"
            )
        if self.broken_waits:
            return (
                "no schedule was found that keeps every longest wait; the closest breaks that of"
                f" {self._name(self.broken_waits[0])}. Let the shifts of its machines meet, allow a"
                " longer wait, move a pin, or search for longer"
            )
        return (
            "no schedule was found in which each setup on an unbroken machine fits into one shift"
            " with its operation. Lengthen a shift, or shorten a changeover"
        )

    def _name(self, operation: int) -> str:
        row = self._rows[operation]
        return f"job {row.job!r}, operation {row.operation!r}"
