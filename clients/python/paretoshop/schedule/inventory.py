"""Each material's stock over a schedule, and the supply without which an operation cannot start."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from paretoshop.shop.network import Network
from paretoshop.shop.stock import Stock
from paretoshop.shop.ticks import from_ticks


class Movement(NamedTuple):
    """So many parts come, or go if `change` is negative.

    `number` is that of the operation which takes or makes them. A receipt has none, and may have a
    `purchase_order`.
    """

    time: int
    change: int
    number: int | None = None
    purchase_order: str = ""


class Pegging(NamedTuple):
    """Before its `supply`, an operation could have these parts only at the cost of another."""

    material: str
    parts: int
    supply: Movement


class Inventory:
    """`starts` and `dones` are by operation. Times are ticks, and quantities whole parts.

    `opening` is the stock at the shop's present. `movements` follow in order, and at one time what
    comes is ahead of what goes. `peggings` are by operation, and the latest supply is last.
    """

    def __init__(self, network: Network, starts: Sequence[int], dones: Sequence[int]) -> None:
        stock, calendar, now = Stock(network), network.calendar, network.now
        self._scale, self.opening = calendar.quantity_scale, dict(stock.opening)
        self.movements: dict[str, list[Movement]] = {name: [] for name in self.opening}
        for material in network.shop.materials:
            for time, quantity, name in material.receipts:
                receipt = Movement(calendar.ticks(time), calendar.parts(quantity), None, name)
                self._add(material.name, receipt, is_past=receipt.time <= now)
        for number, gives in stock.gives.items():
            is_past = dones[number] <= now and network.has_begun(number)
            for name, parts in gives.items():
                self._add(name, Movement(dones[number], parts, number), is_past=is_past)
        for number, takes in stock.takes.items():
            for name, parts in takes.items():
                self._add(name, Movement(starts[number], -parts, number), is_past=False)
        peggings = defaultdict(list)
        for name, movements in self.movements.items():
            movements.sort(key=lambda each: (each.time, each.change < 0))
            for number, pegging in self._peggings_of(name):
                peggings[number].append(pegging)
        self.peggings = {
            number: sorted(own, key=lambda each: each.supply.time)
            for number, own in peggings.items()
        }

    def levels(self, material: str) -> list[int]:
        """The opening stock, and then the stock after each movement."""
        changes = (movement.change for movement in self.movements[material])
        return list(accumulate(changes, initial=self.opening[material]))

    def units(self, parts: int) -> float:
        return from_ticks(parts, self._scale)

    def _add(self, material: str, movement: Movement, *, is_past: bool) -> None:
        if is_past:
            self.opening[material] += movement.change
        elif movement.change:
            self.movements[material].append(movement)

    def _peggings_of(self, material: str) -> Iterator[tuple[int, Pegging]]:
        """An operation's supply is the one that ends the last time with too little for it."""
        movements, levels = self.movements[material], self.levels(material)
        # The places whose level is below every later one so far. Their levels rise.
        lows: list[int] = []
        for place, (_, change, number, _) in enumerate(movements):
            while lows and levels[lows[-1]] >= levels[place]:
                lows.pop()
            lows.append(place)
            if number is not None and (
                too_low := bisect_left(lows, -change, key=levels.__getitem__)
            ):
                supply = movements[lows[too_low - 1]]
                # In a faulty schedule none may have come, and this is the operation's own movement.
                if supply.number != number and change < 0:
                    yield number, Pegging(material, -change, supply)
