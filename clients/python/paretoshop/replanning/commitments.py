"""What becomes of an earlier plan's overtime, and the overtime that a pin buys.

A window is committed once it opens within the time fence, and stays so. One that only pinned work
needs is both bought and planned, which tells the next replan to decide about it again.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.schedule.figures import money
from paretoshop.schedule.timetable import Timetable, begins
from paretoshop.shop.bookings import Bookings, Slot
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.history import Key, next_day, operations_of
from paretoshop.shop.overtime import Purchase, bought_already, on_offer, with_purchases
from paretoshop.shop.parts import Job, Machine, Operation, Overtime, ShopData, Window
from paretoshop.shop.phases import Phase
from paretoshop.shop.words import moment


class Commitments:
    """The past is replayed in `shop` and `earlier`, where the plan's overtime is working time.

    So are the windows on offer without which one of the `newly_pinned` could not be.
    """

    def __init__(
        self,
        export: ShopData,
        earlier: ShopData,
        plan: Solution,
        now: float,
        newly_pinned: Collection[Key],
    ) -> None:
        self._now, self._firm = now, {*_firm(earlier), *_firm(export)}
        self._planned = _purchases(plan, earlier, export)
        self.earlier = with_purchases(earlier, self._planned)
        self._bought = list(_firm(export))
        self._add(self._planned)
        self.shop = _with_windows(export, self._bought)
        steps = operations_of(export) if newly_pinned else {}
        for key in filter(steps.__contains__, newly_pinned):
            self._add(_needed_for_pin(replace(self.shop, now=now), steps[key]))
            self.shop = _with_windows(export, self._bought)

    def settled(self, shop: ShopData, used: Collection[Purchase], freeze: float) -> ShopData:
        """`shop` with what can no longer be cancelled as bought, and the rest as planned.

        Pinned work has `used` some windows. Any other leaves the bill a day after it is over.
        """
        forgotten = self._now - (next_day(shop) if shop.unit else 0)
        offered = {offer[:3] for offer in on_offer(_with_windows(shop, []))}
        bought, planned = [], []
        for window in self._bought:
            is_firm = window in self._firm or window.start < self._now + freeze
            if window in used or (is_firm and window.end > forgotten):
                bought.append(window)
            if not is_firm and (window in used or window[:3] in offered):
                planned.append(window)
        return _with_windows(shop, bought, planned)

    def notes(self, shop: ShopData, used: Mapping[Purchase, Key]) -> Iterator[str]:
        """On what the settled `shop` has gained or lost."""
        kept = {window[:3] for window in windows_of(shop)}
        for window in self._bought:
            span = f"from {moment(shop, window.start)} to {moment(shop, window.end)}"
            subject = f"the overtime of {window.machine!r} {span}"
            if window in used and window not in self._planned and window not in self._firm:
                job, operation = used[window]
                pinned = f"job {job!r}, operation {operation!r} is pinned into {subject}"
                yield f"{pinned}, so that is bought for {money(shop, window.cost)}"
            elif window.start >= self._now and window[:3] not in kept:
                yield f"{subject}, which the plan was to buy, is no longer on offer"

    def _add(self, windows: Iterable[Purchase]) -> None:
        """Those that overlap none that is there, since an export may cut them differently."""
        for new in windows:
            rivals = (old for old in self._bought if old.machine == new.machine)
            if not any(old.start < new.end and new.start < old.end for old in rivals):
                self._bought.append(new)


def windows_of(shop: ShopData) -> set[Purchase]:
    """Whether they are on offer, bought or past."""
    return {Purchase(m.name, *w) for m in shop.machines for w in (*m.overtime, *m.bought_overtime)}


def overtime_used(
    bookings: Bookings, rows: Mapping[Key, ScheduledOperation]
) -> dict[Purchase, Key]:
    """Each window that adds time to booked work, and one such operation."""
    network, used = bookings.network, {}
    for slot in bookings.slots.values():
        key, machine = network.keys[slot.number], network.machines[slot.mode.machine]
        if not machine.bought_overtime:
            continue
        for phase, start, end in _stretches(network.calendar, slot, rows.get(key)):
            for window in machine.bought_overtime:
                opens, closes = map(network.calendar.ticks, window[:2])
                span = max(start, opens, 0), min(end, closes)
                if span[0] < span[1] and (
                    phase.time.work_between(*span) > phase.staffed.work_between(*span)
                ):
                    used[Purchase(machine.name, *window)] = key
    return used


def _stretches(
    calendar: ShopCalendar, slot: Slot, row: ScheduledOperation | None
) -> Iterator[tuple[Phase, int, int]]:
    """Its setup, its run, and the moment at which somebody starts an unattended run."""
    mode = slot.mode
    begin = mode.setting_up.time.start_of_work(slot.start, mode.setup + slot.changeover)
    if row and (row.machine, calendar.ticks(row.start)) == (mode.machine, slot.start):
        begin = min(begin, calendar.ticks(begins(row)))
    yield mode.setting_up, begin, slot.start
    yield mode.running, slot.start, slot.end
    manned = calendar.phases.without_needs(mode.machine)
    if mode.machine in calendar.unattended and not manned.staffed.is_open_at(slot.start):
        yield manned, slot.start - 1, slot.start + 1


def _needed_for_pin(shop: ShopData, step: Operation) -> list[Purchase]:
    """The fewest offers, from its start on, with which the breaks of its machine allow it."""
    if (start := step.pinned_start) is None:
        return []
    end = start + max(option.duration for option in step.all_options)
    own = (offer for offer in on_offer(shop) if offer.machine == step.pinned_machine)
    offers = [offer for offer in own if start < offer.end and offer.start <= end]
    alone = replace(shop, jobs=[Job("", [step])])
    for count in range(len(offers) + 1 if offers else 0):
        if ShopCalendar(with_purchases(alone, offers[:count])).usable_modes(step):
            return offers[:count]
    return []


def _purchases(plan: Solution, earlier: ShopData, export: ShopData) -> list[Purchase]:
    """A result that was saved without its shop can only have bought what the export has."""
    purchases, known = Timetable(earlier, plan).purchases, windows_of(earlier) | windows_of(export)
    if unknown := next((each for each in purchases if each not in known), None):
        raise InputError(
            f"the earlier result buys overtime on {unknown.machine!r:.60} that its shop does not"
            " offer: `paretoshop check` says which",
            field="previous",
        )
    return purchases


def _firm(shop: ShopData) -> Iterator[Purchase]:
    planned = {(m.name, *window) for m in shop.machines for window in m.planned_overtime}
    return (window for window in bought_already(shop) if window[:3] not in planned)


def _with_windows(
    shop: ShopData, bought: Collection[Purchase], planned: Collection[Purchase] = ()
) -> ShopData:
    def changed(machine: Machine) -> Machine:
        return replace(
            machine,
            bought_overtime=sorted(Overtime(*w[1:]) for w in bought if w.machine == machine.name),
            planned_overtime=sorted(Window(*w[1:3]) for w in planned if w.machine == machine.name),
        )

    return replace(shop, machines=list(map(changed, shop.machines)))
