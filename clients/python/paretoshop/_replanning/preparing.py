"""The shop to solve at a given moment of an earlier schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from numbers import Real

from paretoshop._history import with_history
from paretoshop._limits import MAX_TICKS
from paretoshop._replanning.replay import Replay
from paretoshop._ticks import plain
from paretoshop.errors import InputError
from paretoshop.model import Job, Operation, Shop
from paretoshop.result import Result, ScheduledOperation, Solution


@dataclass(frozen=True, slots=True)
class Replan:
    """`shop` has the begun work pinned. `notes` are warnings, such as of work not kept."""

    shop: Shop
    before: Solution
    notes: Sequence[str]

    @property
    def warm_start(self) -> Sequence[ScheduledOperation]:
        return self.before.schedule


def prepare(
    shop: Shop, previous: Result, now: float | datetime, pick: str | int | None = None
) -> Replan:
    """Pin what the solution `pick` has begun by `now`, as far as `shop` lets it have happened."""
    before = previous.pick(pick)
    if not before.schedule:
        raise InputError(f"solution {before.id} has no schedule to start from", field="previous")
    _check_rows(before, previous.shop)
    earlier = previous.shop or _shop_behind(before)
    shop = _in_calendar_of(earlier, shop)
    if not {m.name for m in shop.machines} & {m.name for m in earlier.machines}:
        message = "the shop and the earlier result have no machine in common: check both files"
        raise InputError(message, field="previous")
    time = _time(now, shop, planned_from=max(earlier.now, shop.now))
    replay = Replay(shop, earlier, before.schedule, time)
    pinned = with_history(shop, earlier, replay.pins, time)
    return Replan(pinned, before, [*_likely_omissions(earlier, shop, time), *replay.notes])


def _time(now: object, shop: Shop, planned_from: float) -> float:
    if isinstance(now, datetime) and not now.tzinfo:
        now = shop.time_of(now.replace(microsecond=0))
    if not isinstance(now, Real) or not float(now) <= MAX_TICKS:
        message = f"now: give a number, or a local date with no time zone, not {now!r:.60}"
        raise InputError(message, field="now")
    if float(now) < planned_from:
        first = shop.date_of(planned_from) if shop.start else planned_from
        raise InputError(f"now: the schedule begins at {first}; give no earlier time", field="now")
    return plain(float(now))


def _in_calendar_of(earlier: Shop, shop: Shop) -> Shop:
    for name in ("unit", "start"):
        old, new = getattr(earlier, name), getattr(shop, name)
        if old and new and old != new:
            raise InputError(
                f"{name}: the earlier result has {old}, and the shop has {new}; times must count"
                f" alike in both, so read the shop with the same {name}",
                field=name,
            )
    if (shop.unit or not earlier.unit) and (shop.start or not earlier.start):
        return shop
    return replace(shop, unit=shop.unit or earlier.unit, start=shop.start or earlier.start)


def _likely_omissions(earlier: Shop, shop: Shop, now: float) -> Iterator[str]:
    """These often come from files and flags of their own, which are easy to forget."""
    for lacking, had, has in (
        ("setups", earlier.setups, shop.setups),
        ("shifts", *(any(machine.shifts for machine in s.machines) for s in (earlier, shop))),
        ("pausing over breaks", earlier.pause_over_breaks, shop.pause_over_breaks),
    ):
        if had and not has:
            yield f"the earlier shop had {lacking}, and this one does not"
    kept = {
        (machine.name, window.start) for machine in shop.machines for window in machine.downtime
    }
    for machine in earlier.machines:
        if any(w.end > now and (machine.name, w.start) not in kept for w in machine.downtime):
            yield f"the earlier shop had downtime on {machine.name!r} that this one does not"


def _check_rows(solution: Solution, shop: Shop | None) -> None:
    jobs = shop.jobs if shop else ()
    options = {(job.name, step.name): step.options for job in jobs for step in job.operations}
    seen = set()
    for row in solution.schedule:
        key = (row.job, row.operation)
        if key in seen or (shop and row.machine not in options.get(key, ())):
            raise InputError(
                f"the earlier result is damaged at job {row.job!r:.60}, operation"
                f" {row.operation!r:.60}: `paretoshop check` says how",
                field="previous",
            )
        seen.add(key)


def _shop_behind(solution: Solution) -> Shop:
    """As much of a shop as a schedule shows, for a result that does not hold its own."""
    steps: dict[str, list[Operation]] = {}
    for row in sorted(solution.schedule, key=lambda row: (row.start, row.end)):
        duration = round(row.end - row.start, 6)
        steps.setdefault(row.job, []).append(Operation({row.machine: duration}, row.operation))
    return Shop([Job(name, operations) for name, operations in steps.items()])
