"""What a newer export says of a standing change. Where it speaks of one, it has the last word."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from paretoshop.replanning.deliveries import receipts_moved
from paretoshop.replanning.levels import absences_of, levels_of
from paretoshop.runs import shop_changes as kinds
from paretoshop.runs.shop_changes import ChangeOfShop, StandingChange
from paretoshop.shop.parts import Resource, ShopData, Window
from paretoshop.shop.working_time import holidays_of


class Reconciler:
    """`earlier` is the shop that was planned, which has all the `entries` applied."""

    def __init__(self, earlier: ShopData, entries: Sequence[StandingChange], now: float) -> None:
        self._earlier, self._now = earlier, now
        self._known = {machine.name: machine for machine in earlier.machines}
        self._claimed: set[str] = set()
        changes = (entry.change for entry in entries)
        self._unsettled = [each for each in changes if isinstance(each, kinds.ExtraCapacity)]

    def rest_of(self, entry: StandingChange, shop: ShopData) -> StandingChange | None:
        """What `shop`, the export with the entries before this one, does not say itself."""
        match change := entry.change:
            case kinds.MachineDown():
                is_told = self._reports_breakdown(shop, change, entry.replaced)
            case kinds.Absence(person, start, end) if start is not None and end is not None:
                old = absences_of(self._earlier, person) - {Window(start, end)}
                is_told = self._is_among(Window(start, end), absences_of(shop, person) - old)
            case kinds.NewOrder(name):
                is_told = any(job.name == name for job in shop.jobs)
            case kinds.CancelledOrder(name):
                is_told = all(job.name != name for job in shop.jobs)
            case kinds.LateDelivery():
                is_told = not receipts_moved(shop, change)
            case kinds.ExtraMachine():
                is_told = self._has_machine(shop, change)
            case kinds.ExtraCapacity():
                amount = self._still_lacking(shop, change)
                return replace(entry, change=replace(change, amount=amount)) if amount else None
            case _:
                is_told = date_in(shop, change) not in (None, entry.replaced)
        return None if is_told else entry

    def _reports_breakdown(
        self, shop: ShopData, down: kinds.MachineDown, replaced: float | None
    ) -> bool:
        known = self._known.get(down.machine)
        old = set(known.downtime if known else ()) - {Window(down.start, down.end)}
        new = {w for m in shop.machines if m.name == down.machine for w in m.downtime}
        new -= {*old, *holidays_of(shop), (down.start, replaced)}
        return self._is_among(Window(down.start, down.end), new)

    def _is_among(self, event: Window, new: Iterable[Window]) -> bool:
        """A new window that meets it is the same event, unless that is later and still to come."""
        return any(
            start <= max(event.start, self._now) and start < event.end and event.start < end
            for start, end in new
        )

    def _has_machine(self, shop: ShopData, extra: kinds.ExtraMachine) -> bool:
        """By its name, or as a new machine that can do some of its model's work."""
        steps = (step for job in shop.jobs for step in job.operations)
        alike = {name for step in steps if extra.like in step.options for name in step.options}
        new = sorted(alike - set(self._known) - self._claimed)
        self._claimed.update(new[:1])
        return bool(new) or any(machine.name == extra.name for machine in shop.machines)

    def _still_lacking(self, shop: ShopData, extra: kinds.ExtraCapacity) -> float:
        """The amount, less what the export has gained of it since the earlier one."""
        span = extra.resource, extra.start, extra.end
        pending = sum(e.amount for e in self._unsettled if (e.resource, e.start, e.end) == span)
        self._unsettled.remove(extra)
        found = [
            _level(each, extra)
            for resources in (shop.resources, self._earlier.resources)
            for each in resources
            if each.name == extra.resource
        ]
        if len(found) < 2:
            return extra.amount
        gained = round(found[0] - (found[1] - pending), 6)
        least, most = sorted((0, extra.amount))
        return min(max(round(extra.amount - gained, 6), least), most)


def date_in(shop: ShopData, change: ChangeOfShop) -> float | None:
    """The due date, promised date or pinned start that the change would replace."""
    job = next((job for job in shop.jobs if job.name == getattr(change, "job", None)), None)
    match change:
        case kinds.NewDueDate() if job:
            return job.due
        case kinds.PromisedDate() if job:
            return job.promised
        case kinds.PinnedOperation(_, name) | kinds.UnpinnedOperation(_, name) if job:
            return next((step.pinned_start for step in job.operations if step.name == name), None)
    return None


def _level(resource: Resource, extra: kinds.ExtraCapacity) -> float:
    """Its usual strength, or for a dated change how far it then departs from that."""
    usual = replace(resource, overrides=())
    if extra.start is None or extra.end is None:
        return max(level.capacity for level in levels_of(usual, [(0, resource.period or 1)]))
    span = [(max(0, extra.start), max(0, extra.end))]
    then, usually = (
        max((level.capacity for level in levels_of(each, span)), default=0)
        for each in (resource, usual)
    )
    return then - usually
