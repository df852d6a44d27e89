"""The overtime that a schedule works in, as far as its rows show it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.calendar import ShopCalendar, calendar_of
from paretoshop.shop.history import operations_of
from paretoshop.shop.overtime import Purchase, bought_already, on_offer
from paretoshop.shop.parts import ShopData
from paretoshop.shop.phases import Phase
from paretoshop.shop.spans import Span


def purchases_of(shop: ShopData, rows: Iterable[ScheduledOperation]) -> list[Purchase]:
    """What was bought already, and the cheapest windows with which the rows have their times.

    It serves rows that come without their solution, such as a warm start.
    """
    offers: dict[str, list[Purchase]] = defaultdict(list)
    for offer in on_offer(shop):
        offers[offer.machine].append(offer)
    if not offers:
        return bought_already(shop)
    calendar, steps, found = calendar_of(shop), operations_of(shop), set[Purchase]()
    for row in rows:
        if row.machine in offers and (step := steps.get(row[:2])):
            for mode in calendar.modes(step):
                if mode.machine == row.machine and row.option in (None, mode.option):
                    begin = row.start if row.setup_start is None else row.setup_start
                    begin, start, end, setup = map(
                        calendar.ticks, (begin, row.start, row.end, row.setup)
                    )
                    own = _Windows(calendar, offers[row.machine])
                    found.update(own.needed(mode.setting_up, (begin, start), setup))
                    found.update(own.needed(mode.running, (start, end), mode.duration, is_run=True))
                    if row.machine in calendar.unattended and start < end:
                        found.update(own.to_attend(start))
                    break
    return sorted([*bought_already(shop), *found])


class _Windows:
    """Those of one machine."""

    def __init__(self, calendar: ShopCalendar, offers: Sequence[Purchase]) -> None:
        self._calendar, self._offers = calendar, offers

    def needed(
        self, phase: Phase, span: Span, work: int, *, is_run: bool = False
    ) -> list[Purchase]:
        """Those in which the work begins or a run ends, and the cheapest that hold the rest of it.

        A setup may be over long before its span is, which lasts until its run.
        """
        sure, lacking = [], work - phase.time.work_between(*span)
        cheapest: dict[int, tuple[float, list[Purchase]]] = {0: (0, [])}
        for offer, gains in self._within(phase, span):
            gain = sum(end - start for start, end in gains)
            if gains[0][0] == span[0] or (is_run and gains[-1][1] == span[1]):
                sure.append(offer)
                lacking -= gain
                continue
            for time, (cost, chosen) in list(cheapest.items()):
                known = cheapest.get(time + gain)
                if time + gain <= work and (not known or cost + offer.cost < known[0]):
                    cheapest[time + gain] = cost + offer.cost, [*chosen, offer]
        return sure + cheapest.get(lacking, (0, []))[1]

    def to_attend(self, start: int) -> list[Purchase]:
        """An unattended run is started in working time, or as that ends."""
        phase = self._calendar.phases.without_needs(self._offers[0].machine)
        if phase.time.is_open_at(start):
            return []
        return [offer for offer, _ in self._within(phase, (start - 1, start + 1))][:1]

    def _within(self, phase: Phase, span: Span) -> Iterator[tuple[Purchase, list[Span]]]:
        """Each with the working time that it adds to the span."""
        first, last = map(self._calendar.units, span)
        for offer in self._offers:
            if offer.start < last and first < offer.end:
                times = max(offer.start, first), min(offer.end, last)
                if gains := self._calendar.phases.gained(offer.machine, phase, *times):
                    yield offer, gains
