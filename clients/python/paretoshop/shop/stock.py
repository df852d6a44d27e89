"""What there is of each material, and what each operation will take and add, in whole parts."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property

from paretoshop.shop.network import Network
from paretoshop.shop.parts import MaterialAmount


class Stock:
    """`takes` and `gives` are by the numbers of the operations that have any.

    Work that has begun has had its materials, so those are gone from the `opening` stock. If it
    took more than there was by now, the books were wrong, and it has left none. `receipts` are
    pairs of a time and a quantity, in order.
    """

    def __init__(self, network: Network) -> None:
        self.network, calendar, materials = network, network.calendar, network.shop.materials
        self.opening = {each.name: calendar.parts(each.stock) for each in materials}
        self.receipts = {
            each.name: sorted(
                (calendar.ticks(r.time), calendar.parts(r.quantity)) for r in each.receipts
            )
            for each in materials
        }
        self.takes: dict[int, Counter[str]] = {}
        self.gives: dict[int, Counter[str]] = {}
        made: Counter[str] = Counter()
        for number, step in enumerate(network.operations):
            if step.produces and (gives := self._added(step.produces)):
                self.gives[number] = gives
                made.update(gives if self._is_done(number) else ())
            if step.consumes and network.has_begun(number):
                for name, quantity in self._added(step.consumes).items():
                    self.opening[name] -= quantity
            elif step.consumes and (takes := self._added(step.consumes)):
                self.takes[number] = takes
        for name, receipts in self.receipts.items():
            arrived = made[name] + sum(n for time, n in receipts if time <= network.now)
            self.opening[name] = max(self.opening[name], -arrived)

    @cached_property
    def bought(self) -> dict[str, int]:
        """All that there will be of each material if no operation runs."""
        return {
            name: n + sum(q for _, q in self.receipts[name]) for name, n in self.opening.items()
        }

    @cached_property
    def makers(self) -> dict[str, list[int]]:
        """The operations that produce each material, if any do."""
        makers = defaultdict(list)
        for number, gives in self.gives.items():
            for name in gives:
                makers[name].append(number)
        return dict(makers)

    def earliest_delivery(self, number: int) -> int:
        """When enough of what is only bought has come, if no other operation took any."""
        earliest = 0
        for name, quantity in self.takes.get(number, {}).items():
            missing = 0 if name in self.makers else quantity - self.opening[name]
            for time, received in self.receipts[name]:
                if missing > 0:
                    earliest, missing = max(earliest, time), missing - received
        return earliest

    def _added(self, amounts: Iterable[MaterialAmount]) -> Counter[str]:
        total: Counter[str] = Counter()
        for name, quantity in amounts:
            total[name] += self.network.calendar.parts(quantity)
        return +total

    def _is_done(self, number: int) -> bool:
        """By now."""
        network, start = self.network, self.network.operations[number].pinned_start
        if start is None or not network.has_begun(number):
            return False
        times, begin = network.calendar.working_time, network.calendar.ticks(start)
        ends = (
            times[m.machine].end_of_work(begin, m.duration) for m in network.usable_modes(number)
        )
        return max(ends, default=begin) + network.waits[number] <= network.now
