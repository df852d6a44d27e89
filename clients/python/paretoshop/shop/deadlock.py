"""Shops with enough of every material in the end, but in which no order of the work gets there.

That takes materials that go round in a circle, such as pallets. To decide it is NP-hard, so after
a bounded effort the question is left to the search.
"""

from collections import Counter
from collections.abc import Iterator

from paretoshop.shop.stock import Stock
from paretoshop.shop.ticks import from_ticks

_MOST_CHECKS = 400_000
_MOST_OPERATIONS = 300


def deadlock_of(stock: Stock) -> str:
    """Where the order that gets furthest is stuck, if every order is sure to be."""
    level = Counter(stock.bought)
    doubtful = _doubtful(stock, level)
    if not 0 < len(doubtful) <= _MOST_OPERATIONS:
        return ""
    search = _Search(stock, level)
    return "" if search.may_finish(doubtful) else search.furthest


def _doubtful(stock: Stock, level: Counter[str]) -> frozenset[int]:
    """The operations that remain once all have run whose materials are enough for every taker."""
    network, demand = stock.network, Counter[str]()
    for takes in stock.takes.values():
        demand.update(takes)
    awaited = list(map(len, network.before))
    ready = [number for number, count in enumerate(awaited) if not count]
    blocked: dict[str, list[int]] = {}
    left = set(range(len(awaited)))
    while ready:
        takes = stock.takes.get(number := ready.pop(), Counter())
        if scarce := [name for name in takes if level[name] < demand[name]]:
            blocked.setdefault(scarce[0], []).append(number)
            continue
        left.remove(number)
        level.subtract(takes)
        demand.subtract(takes)
        for name, quantity in stock.gives.get(number, {}).items():
            level[name] += quantity
            ready += blocked.pop(name, []) if level[name] >= demand[name] else []
        for later in network.after[number]:
            awaited[later] -= 1
            ready += [later] * (not awaited[later])
    return frozenset(left)


class _Search:
    """Depth first, through the sets of operations that are left."""

    def __init__(self, stock: Stock, level: Counter[str]) -> None:
        self._stock, self._network, self._level = stock, stock.network, level
        self._dead_ends: set[frozenset[int]] = set()
        self._checks, self._fewest_left = 0, _MOST_OPERATIONS + 1
        self.furthest = ""

    def may_finish(self, left: frozenset[int]) -> bool:
        self._checks += len(left)
        if not left or self._checks > _MOST_CHECKS:
            return True
        if left in self._dead_ends:
            return False
        ready = [n for n in sorted(left) if left.isdisjoint(self._network.before[n])]
        able = [number for number in ready if not any(self._lacking(number))]
        # One that gives back all that it takes can do no harm.
        harmless = [number for number in able if min(self._change(number).values(), default=0) >= 0]
        for number in harmless[:1] or able:
            self._level.update(change := self._change(number))
            finishes = self.may_finish(left - {number})
            self._level.subtract(change)
            if finishes:
                return True
        if len(left) < self._fewest_left and not able:
            self._fewest_left, self.furthest = len(left), self._stuck_at(ready[0])
        self._dead_ends.add(left)
        return False

    def _change(self, number: int) -> Counter[str]:
        change = Counter(self._stock.gives.get(number))
        change.subtract(self._stock.takes.get(number))
        return change

    def _lacking(self, number: int) -> Iterator[str]:
        takes = self._stock.takes.get(number, Counter())
        return (name for name, quantity in takes.items() if self._level[name] < quantity)

    def _stuck_at(self, number: int) -> str:
        name, scale = next(self._lacking(number)), self._network.calendar.quantity_scale
        needed, there = (
            from_ticks(each[name], scale) for each in (self._stock.takes[number], self._level)
        )
        return (
            f"in every order of the work a material runs out before more is made. At best,"
            f" {self._network.name(number)} is left needing {needed:,} of {name!r},"
            f" with {there:,} there"
        )
