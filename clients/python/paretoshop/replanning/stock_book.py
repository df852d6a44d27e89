"""What there was of each material as an earlier schedule is played, in whole parts and ticks."""

from collections import Counter
from collections.abc import Iterable
from heapq import heappop, heappush

from paretoshop.shop.bookings import Slot
from paretoshop.shop.network import Network


class StockBook:
    """It is asked in the order of time.

    The shop's stock is net of all that work took and added before the time `counted`.
    """

    def __init__(self, network: Network, counted: int) -> None:
        self._network, self._counted, calendar = network, counted, network.calendar
        self._levels = {each.name: calendar.parts(each.stock) for each in network.shop.materials}
        self._ahead = sorted(
            (calendar.ticks(receipt.time), each.name, calendar.parts(receipt.quantity))
            for each in network.shop.materials
            for receipt in each.receipts
        )

    def enter(self, slot: Slot) -> None:
        network = self._network
        step, parts = network.operations[slot.number], network.calendar.parts
        taken = min(slot.start, network.now) if network.has_begun(slot.number) else slot.start
        for material, quantity in self._takes([slot]).items():
            heappush(self._ahead, (taken, material, -quantity))
        if step.produces and not self.has_counted_output(slot):
            done = slot.end + network.waits[slot.number]
            for material, made in step.produces:
                heappush(self._ahead, (done, material, parts(made)))

    def lacking(self, slot: Slot, beside: Iterable[Slot]) -> str:
        """A material that is too scarce for the slot, beside those that start with it."""
        if not (own := self._takes([slot])):
            return ""
        self._advance(slot.start)
        others = self._takes(beside)
        return next((name for name in own if own[name] + others[name] > self._levels[name]), "")

    def correct(self) -> None:
        """If begun work has taken more than there was, the books were wrong: none is left now."""
        self._advance(self._network.now)
        self._levels = {name: max(0, level) for name, level in self._levels.items()}

    def has_counted_input(self, slot: Slot) -> bool:
        return slot.start < self._counted

    def has_counted_output(self, slot: Slot) -> bool:
        done = slot.end + self._network.waits[slot.number]
        return self.has_counted_input(slot) and done <= self._counted

    def _takes(self, slots: Iterable[Slot]) -> Counter[str]:
        takes: Counter[str] = Counter()
        for slot in slots:
            if not self.has_counted_input(slot):
                for material, quantity in self._network.operations[slot.number].consumes:
                    takes[material] += self._network.calendar.parts(quantity)
        return +takes

    def _advance(self, time: int) -> None:
        while self._ahead and self._ahead[0][0] <= time:
            _, material, change = heappop(self._ahead)
            self._levels[material] += change
