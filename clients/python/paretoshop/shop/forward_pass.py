"""The earliest times that precedence, transport and deliveries allow, beside what is booked."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

from paretoshop.shop.bookings import Bookings, Slot
from paretoshop.shop.calendar import Mode
from paretoshop.shop.spans import FOREVER
from paretoshop.shop.stock import Stock


class ForwardPass:
    """Each operation as early as the bookings allow, as if no other were in its way.

    With nothing booked, this is the forward pass of the critical path method: each job alone.
    `done` has, for each operation that was added, when its wait is over. With `setups`, its own
    setup begins no sooner than now. Without `releases`, all jobs are there from the start, and
    without `deliveries` all materials.
    """

    def __init__(
        self,
        bookings: Bookings,
        *,
        setups: bool = False,
        releases: bool = True,
        deliveries: bool = True,
    ) -> None:
        self._bookings = bookings
        self._network = network = bookings.network
        self._setup_from = network.now if setups else None
        self._releases = network.releases if releases else [0] * len(network.operations)
        self._stock = Stock(network) if deliveries and network.shop.materials else None
        self.done: dict[int, int] = {}
        self._first_transfers: dict[int, int] = {}

    def ready(self, number: int) -> int:
        """When its release and its predecessors, which were added, let it start anywhere."""
        ready = self._releases[number]
        for other in self._network.before[number]:
            time = self.done[other]
            if other in self._first_transfers and other == self._network.previous(number):
                time = 0 if self._network.has_begun(number) else self._first_transfers[other]
            ready = time if time > ready else ready
        return ready

    def delivered(self, number: int) -> int:
        """When its materials can be there."""
        return self._stock.earliest_delivery(number) if self._stock else 0

    def add(self, number: int) -> int:
        """Time it, after its predecessors. Returns its head, before which it cannot start."""
        network, bookings = self._network, self._bookings
        if slot := bookings.slots.get(number):
            return self._add_fixed([slot])
        if (pin := network.operations[number].pinned_start) is None:
            return self._add_free(number, network.usable_modes(number))
        start = network.calendar.ticks(pin)
        return self._add_fixed(
            [bookings.slot_at(number, m, start) for m in network.usable_modes(number)]
        )

    def add_unpinned(self, number: int) -> None:
        """The same for one that is not booked, as if its start were not pinned."""
        free = replace(self._network.operations[number], pinned_start=None)
        self._add_free(number, self._network.calendar.usable_modes(free))

    def earliest_done(self, last: int) -> int:
        """Its `done`, for which it and all that it waits for are added."""
        stack = [last]
        while stack:
            if unknown := [n for n in self._network.before[stack[-1]] if n not in self.done]:
                stack += unknown
            elif (number := stack.pop()) not in self.done:
                self.add(number)
        return self.done[last]

    def _add_fixed(self, slots: Sequence[Slot]) -> int:
        number = slots[0].number
        self.done[number] = min(map(self._bookings.done, slots))
        if self._network.operations[number].transfer_share:
            self._first_transfers[number] = min(map(self._bookings.first_transfer, slots))
        return slots[0].start

    def _add_free(self, number: int, modes: Sequence[Mode]) -> int:
        network, bookings = self._network, self._bookings
        head = max(self.ready(number), network.now, self.delivered(number))
        is_handed_over = network.shop.transports or number - 1 in self._first_transfers
        starts = [max(head, self.arrival(number, m)) for m in modes] if is_handed_over else []
        end = FOREVER if modes else head
        for index, mode in enumerate(modes):
            start = starts[index] if starts else head
            if start + mode.duration < end:
                own = bookings.earliest_end(number, mode, start, self._setup_from)
                end = own if own < end else end
        self.done[number] = end + network.waits[number]
        if network.operations[number].transfer_share and modes:
            slots = map(bookings.slot_from, repeat(number), modes, starts or repeat(head))
            self._first_transfers[number] = min(map(bookings.first_transfer, slots))
        return min(starts, default=head)

    def arrival(self, number: int, mode: Mode) -> int:
        """When its own job lets it start in a mode, from wherever that can be soonest."""
        network = self._network
        if (giver := network.previous(number)) is None:
            return self._releases[number] + network.trip("", number, mode.machine)
        slot = self._bookings.slots.get(giver)
        origins = [slot.mode.machine] if slot else network.operations[giver].options
        trip = min(network.trip(origin, number, mode.machine) for origin in origins)
        first, last = self._first_transfers.get(giver, self.done[giver]), self.done[giver]
        return self._bookings.start_behind(giver, first + trip, last + trip, mode)
