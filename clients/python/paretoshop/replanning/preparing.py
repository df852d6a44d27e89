"""The shop to solve at a given moment of an earlier schedule."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from paretoshop.errors import InputError, within
from paretoshop.replanning.change_list import ChangeList
from paretoshop.replanning.changing import change_later, is_over
from paretoshop.replanning.commitments import Commitments
from paretoshop.replanning.defaults import calm_objectives, planner_shop
from paretoshop.replanning.earlier import EarlierPlan
from paretoshop.replanning.moments import Moment, length_in, time_in
from paretoshop.replanning.reconciling import Reconciler
from paretoshop.replanning.replay import Replay, Wishes
from paretoshop.replanning.time_fence import TimeFence
from paretoshop.runs.objectives import EXTRA_COST, UPSETS, counts_moves
from paretoshop.runs.picking import CALM, CHEAPEST, PUNCTUAL, RULES, lead_objective
from paretoshop.runs.result_data import ResultData, rule_behind
from paretoshop.runs.shop_changes import CancelledOrder, PinnedOperation, ShopChange, StandingChange
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.timetable import begins
from paretoshop.shop.history import (
    Key,
    Starts,
    operations_of,
    reports_progress,
    with_changed,
    with_history,
    without_replan_pins,
)
from paretoshop.shop.model import Shop, checked, unchecked
from paretoshop.shop.parts import RUNNING, ShopData
from paretoshop.shop.prices import has_spending_choices
from paretoshop.shop.rebasing import later, offset_to, rebased
from paretoshop.shop.supply import left_out_notes, with_all_orders, with_supplied_orders


@dataclass(frozen=True, kw_only=True)
class Replan:
    """`shop` has the changes applied and the begun work pinned, and `before` is on its clock.

    `deeds` say what each new change did. `notes` are warnings, such as of work that is not kept.
    `pick_rule`, `accepted` and `standing_changes` are for the result. `known_jobs` are those that
    the earlier plan had, or had left out.
    """

    shop: Shop
    before: Solution
    deeds: Sequence[str]
    notes: Sequence[str]
    objectives: Sequence[str]
    pick_rule: str
    accepted: float | None
    standing_changes: Sequence[StandingChange]
    newly_pinned: Sequence[Key]
    known_jobs: Collection[str]


def prepare(
    shop: Shop,
    previous: ResultData,
    now: Moment | None,
    pick: str | int | None = None,
    *,
    freeze: float | timedelta = 0,
    objectives: Sequence[str] | None = None,
    breaks: str | None = None,
    changes: Sequence[ShopChange] = (),
    is_newer: bool = True,
    impossible: Mapping[Key, str] | None = None,
) -> Replan:
    """Pin what the solution `pick` has begun by `now`, as far as `shop` lets it have happened.

    What it begins within `freeze` is pinned too, but nothing that is known to be `impossible`.
    `shop` is an export, to which the standing changes and the new `changes` are applied. If it
    `is_newer` than the plan's, the times given count from its start, and else from the plan's.
    """
    earlier = EarlierPlan.of(previous, pick)
    export = _as_export(shop, earlier.shop, breaks or previous.breaks)
    present = _Present(export, earlier, now, changes, is_newer)
    current, earlier, time = present.changes.shop, present.earlier, present.now

    pick_rule = rule_behind(previous, pick)
    if objectives is None:
        objectives = _objectives(current, previous, pick_rule, earlier.solution)
    length, is_calm = length_in(current, freeze, "freeze"), counts_moves(objectives)
    overtime = Commitments(
        current, earlier.shop, earlier.solution, time, present.changes.newly_pinned
    )
    replay = present.replay(overtime, length, impossible or {}, keeps_setups=is_calm)
    current = earlier.with_waits_under_way(present.changes.shop, time)
    planned = earlier.planned(current, time) if is_calm else None
    pinned = with_history(current, earlier.shop, replay.pins, time, planned)
    for fields in filter(None, (replay.counted_movements(), replay.planned_staff())):
        pinned = with_changed(pinned, fields)
    used = replay.overtime_used()
    pinned = overtime.settled(pinned, used, length)
    whole = checked(with_supplied_orders(pinned, earlier.whole_jobs))
    notes = [*left_out_notes(whole), *earlier.brought_back(whole), *present.changes.notes]
    notes += overtime.notes(whole, used)
    if is_newer:
        notes += earlier.likely_omissions(current, time)
        notes += earlier.doubts_about_stock(current, present.counted, time)
    return Replan(
        shop=whole,
        before=earlier.solution,
        deeds=present.deeds,
        notes=[*notes, *replay.notes, *(replay.thawed if length else ())],
        objectives=list(objectives),
        pick_rule=_kept_rule(pick_rule, objectives),
        accepted=earlier.accepted(whole, lead_objective(objectives)) if is_calm else None,
        standing_changes=present.still_standing(replay.pins),
        newly_pinned=present.changes.newly_pinned,
        known_jobs=earlier.whole_jobs | earlier.left_out,
    )


class _Present:
    """The export with all changes, and the earlier plan, on one clock.

    That is the export's own, unless work that began before its start must stay in the plan. Its
    stock is net of the work that the earlier plan began before the time `counted`.
    """

    def __init__(
        self,
        export: ShopData,
        earlier: EarlierPlan,
        now: Moment | None,
        changes: Sequence[ShopChange],
        is_newer: bool,
    ) -> None:
        given_in = export if is_newer else earlier.shop
        time = None if now is None else time_in(given_in, now, "now")
        for start in (given_in.start, earlier.shop.start):
            offset = offset_to(given_in, start)
            self._export, self.earlier = rebased(export, start), earlier.counted_from(start)
            self.now = self._time(None if time is None else later(time, offset))
            # What the export does not list had left the plant by then, if it was finished.
            self._settled = (
                offset_to(export, start) if export.start != earlier.shop.start else -math.inf
            )
            self.counted = max(0, self._settled)
            if reports_progress(export):
                # Its books have not heard of work that it does not report.
                self._settled, self.counted = self._export.now, 0
            self._apply([change_later(change, offset) for change in changes], is_newer)
            self.earlier = self.earlier.with_options_of(self.changes.shop)
            self._rows = self.earlier.rows_to_replay(self.changes.shop, self._settled)
            if all(row.start >= 0 for row in self._rows):
                break

    def replay(
        self,
        overtime: Commitments,
        length: float,
        impossible: Mapping[Key, str],
        *,
        keeps_setups: bool,
    ) -> Replay:
        """What has begun and is frozen. The changes learn what became of the shop's own pins."""
        shop, rows, now = overtime.shop, self._rows, self.now
        fence = TimeFence(shop, rows, now, length) if length or keeps_setups else None
        wishes = Wishes(fence, self.changes.newly_pinned, impossible)
        replay = Replay(shop, overtime.earlier, rows, now, wishes, self.counted, self.earlier.staff)
        for key, start in replay.resumed.items():
            self.changes.resume(key, start)
        for key, cause in replay.let_go.items():
            self.changes.let_go(key, cause)
        return replay

    def still_standing(self, pins: Starts) -> list[StandingChange]:
        """All but the pins of begun work, and what was over before any work that is still here."""
        first = min([self.now, *map(begins, self._rows), *(start for _, start, _ in pins.values())])
        begun = {key for key, (_, start, _) in pins.items() if start < self.now}
        return [entry for entry in self.changes.entries if not is_over(entry, first, begun)]

    def _time(self, now: float | None) -> float:
        first = max(self._export.now, self.earlier.shop.now)
        if now is not None and now < first:
            begin = self._export.date_of(first) if self._export.start else first
            raise InputError(
                f"now: the schedule begins at {begin}; give no earlier time", field="now"
            )
        return first if now is None else now

    def _apply(self, changes: Sequence[ShopChange], is_newer: bool) -> None:
        export, earlier, standing = self._export, self.earlier, []
        for entry in earlier.changes:
            names = [job.name for job in entry.jobs]
            is_finished = bool(names) and all(
                name in earlier.whole_jobs and earlier.finishes[name] <= self._settled
                for name in names
            )
            if not (is_over(entry, 0) or is_finished or _resumes_a_batch(entry, export)):
                standing.append(entry)
        known = {job.name for entry in standing for job in entry.jobs}
        known |= {c.job for entry in standing if isinstance(c := entry.change, CancelledOrder)}
        finished = [job for job in earlier.finished_unseen(export) if job not in known]
        export = replace(export, finished_jobs=[*export.finished_jobs, *finished])
        export = earlier.with_begun_options(export)
        self.changes = ChangeList(export, earlier.solution.schedule, self.now)
        self.changes.carry(
            standing, Reconciler(earlier.shop, standing, self.now) if is_newer else None
        )
        self.deeds = []
        for index, change in enumerate(changes):
            with within(f"changes[{index}]"):
                self.deeds.append(self.changes.enter(change))


def _resumes_a_batch(entry: StandingChange, export: ShopData) -> bool:
    """Each replan makes such a pin anew, since the repair may take longer or less long."""
    if not isinstance(pin := entry.change, PinnedOperation) or pin.start is None:
        return False
    steps = (step for job in export.jobs if job.name == pin.job for step in job.operations)
    return (pin.operation, RUNNING, entry.replaced) in (
        (step.name, step.progress, step.pinned_start) for step in steps
    )


def _as_export(shop: Shop, earlier: ShopData, breaks: str | None) -> ShopData:
    if shop.unit and earlier.unit and shop.unit != earlier.unit:
        raise InputError(
            f"unit: the earlier result has {earlier.unit}, and the shop has {shop.unit}; times must"
            " count alike in both, so read the shop with the same unit",
            field="unit",
        )
    if {m.name for m in shop.machines}.isdisjoint(m.name for m in earlier.machines):
        message = "the shop and the earlier result have no machine in common: check both files"
        raise InputError(message, field="previous")
    export = replace(
        with_all_orders(unchecked(shop)),
        unit=shop.unit or earlier.unit,
        start=shop.start or earlier.start,
    )
    return without_replan_pins(planner_shop(export, breaks) if breaks else export)


def _objectives(
    shop: ShopData, previous: ResultData, pick_rule: str, before: Solution
) -> Sequence[str]:
    objectives = previous.objectives
    if previous.planning:
        had_choices = previous.shop is None or has_spending_choices(previous.shop)
        if has_spending_choices(shop) and not had_choices:
            # Without its price, whatever is newly on offer would be bought.
            objectives, pick_rule = [EXTRA_COST, *objectives], CHEAPEST
        objectives = calm_objectives(shop, objectives, pick_rule)
    free = {key for key, step in operations_of(shop).items() if not step.pin_kind}
    if any((row.job, row.operation) in free for row in before.schedule):
        return objectives
    return [name for name in objectives if name not in UPSETS] or ["makespan"]


def _kept_rule(rule: str, objectives: Sequence[str]) -> str:
    if rule in (PUNCTUAL, CHEAPEST) and counts_moves(objectives):
        return CALM
    return rule if rule in (*RULES, *objectives) else ""
