"""The overtime that a solution buys: whether it may, and at what price."""

from collections.abc import Iterator, Mapping

from paretoshop.checking.calendars import Ticks
from paretoshop.checking.exact import ExactShop, same
from paretoshop.runs.solutions import Solution
from paretoshop.shop.overtime import Purchase

_Key = tuple[str, Ticks, Ticks]


class Purchases:
    """`bought` is all that was bought already, and the offers that the solution lists.

    Each has the shop's price, whatever the solution says.
    """

    def __init__(self, exact: ExactShop, solution: Solution) -> None:
        self._exact, self._listed = exact, solution.overtime
        self._committed = self._windows("bought_overtime")
        self._known = {**self._windows("overtime"), **self._committed}
        keys = dict.fromkeys([*self._committed, *map(self._key, self._listed)])
        self.bought = [self._known[key] for key in keys if key in self._known]

    def faults(self) -> Iterator[str]:
        seen, now = set[_Key](), self._exact.shop.now
        for purchase in self._listed:
            key, subject = self._key(purchase), f"it buys {_in_words(purchase)}"
            if key in seen:
                yield f"{subject} twice"
            elif not (known := self._known.get(key)):
                yield f"{subject}, which is not on offer"
            elif key not in self._committed and key[1] < self._exact.now:
                yield f"{subject}, but it is {now} already"
            elif not same(purchase.cost, known.cost):
                yield f"{subject} for {purchase.cost}, but that costs {known.cost}"
            seen.add(key)
        for key, purchase in self._committed.items():
            if key not in seen:
                yield f"it does not list {_in_words(purchase)}, which was bought already"

    def _windows(self, field: str) -> Mapping[_Key, Purchase]:
        machines = self._exact.shop.machines
        windows = (Purchase(m.name, *window) for m in machines for window in getattr(m, field))
        return {self._key(window): window for window in windows}

    def _key(self, purchase: Purchase) -> _Key:
        return purchase.machine, self._exact.ticks(purchase.start), self._exact.ticks(purchase.end)


def _in_words(purchase: Purchase) -> str:
    return f"the overtime of {purchase.machine!r:.60} from {purchase.start} to {purchase.end}"
