"""The shop to solve at a given moment of an earlier schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import TypeVar

from paretoshop.errors import InputError
from paretoshop.replanning.defaults import calm_objectives, planner_shop
from paretoshop.replanning.holding import hold
from paretoshop.replanning.moments import Moment, length_in, time_in
from paretoshop.replanning.repair import with_few_moves
from paretoshop.replanning.replay import Replay
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.picking import CALM, MOVES, PUNCTUAL, RULES
from paretoshop.runs.result_data import ResultData, rule_behind
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.history import (
    Starts,
    operations_of,
    reports_progress,
    with_history,
    without_holds,
)
from paretoshop.shop.model import Job, Operation, Shop

AnyResult = TypeVar("AnyResult", bound=ResultData)


@dataclass(frozen=True)
class Replan:
    """`shop` has the begun work pinned. `notes` are warnings, such as of work not kept."""

    shop: Shop
    before: Solution
    notes: Sequence[str]
    objectives: Sequence[str]
    planning: bool
    pick_rule: str

    @cached_property
    def mended(self) -> Sequence[ScheduledOperation] | None:
        """Where moves count, a valid schedule that has few, if one is found without a search."""
        return with_few_moves(self.shop) if MOVES in self.objectives else None

    @property
    def warm_start(self) -> Sequence[ScheduledOperation]:
        return self.mended or self.before.schedule

    @property
    def settings(self) -> SettingsKeywords:
        return {"objectives": self.objectives, "planning": self.planning}

    def finish(self, result: AnyResult) -> AnyResult:
        """The search's result, with the plan that it follows and the rule for picking."""
        return replace(result, previous=self.before, pick_rule=self.pick_rule)


def prepare(
    shop: Shop,
    previous: ResultData,
    now: Moment,
    pick: str | int | None = None,
    *,
    freeze: float | timedelta = 0,
    objectives: Sequence[str] | None = None,
    breaks: str | None = None,
) -> Replan:
    """Pin what the solution `pick` has begun by `now`, as far as `shop` lets it have happened.

    What it begins within `freeze` is pinned too. `shop` may be an earlier replan's.
    """
    before = previous.pick(pick)
    if not before.schedule:
        raise InputError(f"solution {before.id} has no schedule to start from", field="previous")
    _check_rows(before, previous.shop)
    earlier = previous.shop or _shop_behind(before)
    if rule := breaks or previous.breaks:
        shop = planner_shop(shop, rule)
    shop = without_holds(_in_calendar_of(earlier, shop))
    if not {m.name for m in shop.machines} & {m.name for m in earlier.machines}:
        message = "the shop and the earlier result have no machine in common: check both files"
        raise InputError(message, field="previous")
    time = _time(now, shop, planned_from=max(earlier.now, shop.now))
    frozen = length_in(shop, freeze, "freeze")
    pick_rule = rule_behind(previous, pick)
    if objectives is None:
        objectives = _objectives(previous, pick_rule, can_move=_has_overlap(shop, before))
    objectives = [objectives] if isinstance(objectives, str) else list(objectives)
    if frozen or MOVES in objectives:
        pins, notes = hold(shop, earlier, before.schedule, time, frozen)
    else:
        replay = Replay(shop, earlier, before.schedule, time)
        pins, notes = replay.pins, replay.notes
    planned = _planned(shop, before, time) if MOVES in objectives else {}
    return Replan(
        with_history(shop, earlier, pins, time, planned),
        before,
        [*_likely_omissions(earlier, shop, time), *notes],
        objectives,
        previous.planning,
        _kept_rule(pick_rule, objectives),
    )


def _objectives(previous: ResultData, pick_rule: str, can_move: bool) -> Sequence[str]:
    if not can_move:
        return [name for name in previous.objectives if name != MOVES] or ["makespan"]
    if previous.planning:
        return calm_objectives(previous.objectives, pick_rule)
    return previous.objectives


def _has_overlap(shop: Shop, before: Solution) -> bool:
    """Whether the shop has a free operation that the earlier plan had too."""
    free = {key for key, step in operations_of(shop).items() if step.pinned_start is None}
    return any((row.job, row.operation) in free for row in before.schedule)


def _kept_rule(rule: str, objectives: Sequence[str]) -> str:
    if rule == PUNCTUAL and MOVES in objectives:
        return CALM
    return rule if rule in (*RULES, *objectives) else ""


def _planned(shop: Shop, before: Solution, now: float) -> Starts:
    """Where the earlier plan had each operation, unless a pin of the shop's own confirms it."""
    planned = {(row.job, row.operation): (row.machine, row.start) for row in before.schedule}
    is_reported = reports_progress(shop)
    for key, step in operations_of(shop).items():
        if (start := step.pinned_start) is not None and key in planned:
            is_fact = start < now or (is_reported and start == shop.now)
            if is_fact or planned[key] == (step.pinned_machine, start):
                del planned[key]
    return planned


def _time(now: Moment, shop: Shop, planned_from: float) -> float:
    if (time := time_in(shop, now, "now")) < planned_from:
        first = shop.date_of(planned_from) if shop.start else planned_from
        raise InputError(f"now: the schedule begins at {first}; give no earlier time", field="now")
    return time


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
        ("crews or other resources", earlier.resources, shop.resources),
        ("reports of progress", reports_progress(earlier), reports_progress(shop)),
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
    options = {key: step.options for key, step in operations_of(shop).items()} if shop else {}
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
