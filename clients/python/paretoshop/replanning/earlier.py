"""The plan that a replan goes on from, and what of it still counts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Self

from paretoshop.errors import InputError
from paretoshop.replanning.changing import entry_later
from paretoshop.replanning.commitments import windows_of
from paretoshop.replanning.levels import levels_of
from paretoshop.runs.objectives import EXTRA_COST, TARDINESS
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.shop_changes import StandingChange
from paretoshop.runs.solutions import ScheduledOperation, Solution, solution_later
from paretoshop.schedule.timetable import Timetable, implied_shop
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.history import (
    Key,
    Planned,
    Staff,
    next_day,
    operations_of,
    reports_progress,
    with_changed,
)
from paretoshop.shop.limits import MAX_TICKS
from paretoshop.shop.model import Job, Machine, Operation, Shop, unchecked
from paretoshop.shop.parts import (
    BEGUN,
    RUNNING,
    ShopData,
    choices_on,
    detailed_options,
    stored_until,
)
from paretoshop.shop.rebasing import offset_to, rebased
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import listed

# Room that a plant gains further ahead than so many periods of its shifts is no reason to replan.
_PERIODS_COMPARED = 60


@dataclass(frozen=True)
class EarlierPlan:
    shop: ShopData
    solution: Solution
    changes: Sequence[StandingChange]

    @classmethod
    def of(cls, result: ResultData, pick: str | int | None) -> Self:
        solution = result.pick(pick)
        if not solution.schedule:
            message = f"solution {solution.id} has no schedule to start from"
            raise InputError(message, field="previous")
        _check_rows(solution, result.shop)
        return cls(
            unchecked(result.shop or implied_shop(solution)), solution, result.standing_changes
        )

    def counted_from(self, start: datetime | None) -> Self:
        if not (offset := offset_to(self.shop, start)):
            return self
        changes = [entry_later(entry, offset) for entry in self.changes]
        return type(self)(rebased(self.shop, start), solution_later(self.solution, offset), changes)

    def with_options_of(self, shop: ShopData) -> Self:
        """Its rows with the options as `shop` numbers them, since an export may list others."""
        if not (_has_detailed_options(self.shop) or _has_detailed_options(shop)):
            return self
        own, steps = operations_of(self.shop), operations_of(shop)
        rows = []
        for row in self.solution.schedule:
            key = row.job, row.operation
            option = _same_option(row, own[key], steps.get(key))
            rows.append(row if option == row.option else row._replace(option=option))
        return replace(self, solution=replace(self.solution, schedule=rows))

    def with_begun_options(self, export: ShopData) -> ShopData:
        """A report names only the machine of running work. It is taken to run there as planned."""
        if not _has_detailed_options(export):
            return export
        undecided = {
            key: step
            for key, step in operations_of(export).items()
            if step.progress == RUNNING and step.pinned_option is None
        }
        own, pins = operations_of(self.shop), {}
        for row in self.solution.schedule:
            step = undecided.get(key := (row.job, row.operation))
            if step and step.pinned_machine == row.machine and choices_on(step, row.machine):
                pins[key] = {"pinned_option": _same_option(row, own[key], step)}
        return with_changed(export, pins) if pins else export

    @cached_property
    def finishes(self) -> dict[str, float]:
        return Timetable(self.shop, self.solution).completions

    @cached_property
    def left_out(self) -> set[str]:
        return {entry.job.name for entry in self.shop.left_out}

    @cached_property
    def whole_jobs(self) -> set[str]:
        """Of an order that is left out, the schedule has at most what had begun."""
        return self.finishes.keys() - self.left_out

    def brought_back(self, shop: ShopData) -> Iterator[str]:
        back = self.left_out - {entry.job.name for entry in shop.left_out}
        # A cancelled order may be there too, but only with its begun work.
        jobs = (job for job in shop.jobs if job.name in back and not job.operations[-1].pin_kind)
        if names := [repr(job.name) for job in jobs]:
            yield f"there is enough material now for job{'s' * (len(names) > 1)} {listed(names)}"

    def with_waits_under_way(self, shop: ShopData, now: float) -> ShopData:
        """A longest wait goes on when the operation before it has left the shop as finished.

        Unless the shop says when that ended, it did as planned, or by the time of the report.
        """

        def waiting(job: Job) -> Job:
            first = job.operations[0]
            if first.max_wait is None or job.waiting_since is not None:
                return job
            since = self._waiting_since.get((job.name, first.name))
            if since is not None and job.operations_done:
                return replace(job, waiting_since=min(since, shop.now))
            return job if since is None or since > now else replace(job, waiting_since=since)

        return replace(shop, jobs=list(map(waiting, shop.jobs)))

    @cached_property
    def _waiting_since(self) -> dict[Key, float | None]:
        since = {(j.name, j.operations[0].name): j.waiting_since for j in self.shop.jobs}
        return since | {later[:2]: row.end for row, later in self._handovers}

    @cached_property
    def _handovers(self) -> list[tuple[ScheduledOperation, ScheduledOperation]]:
        """Each row, with that of its job's next operation."""
        rows = {row[:2]: row for row in self.solution.schedule}
        return [
            (rows[first], rows[second])
            for first, second in pairwise(operations_of(self.shop))
            if first[0] == second[0] and first in rows and second in rows
        ]

    def rows_to_replay(self, shop: ShopData, settled: float) -> list[ScheduledOperation]:
        """Those that tell what has happened, where the shop does not know better.

        Work that the shop no longer lists has left it as finished, if by `settled` it was, and
        its job had got to the next machine.
        """
        own, is_reported = operations_of(shop), reports_progress(shop)
        reported = {job.name for job in shop.jobs if job.operations_done is not None}
        steps, ways = operations_of(self.shop), {way[:2]: way.duration for way in shop.transports}
        trips = {
            row[:2]: ways.get((row.machine, later.machine), 0)
            for row, later in (self._handovers if ways else ())
        }

        def counts(row: ScheduledOperation) -> bool:
            if (key := (row.job, row.operation)) in own:
                return row.job not in reported or row.start >= shop.now
            return not is_reported and row.end + steps[key].wait + trips.get(key, 0) > settled

        return list(filter(counts, self.solution.schedule))

    def finished_unseen(self, shop: ShopData) -> list[str]:
        """Orders that a report of progress lacks, and that had begun and were nearly through."""
        if not reports_progress(shop):
            return []
        known = {*shop.finished_jobs, *(job.name for job in shop.jobs)}
        starts: dict[str, list[float]] = {}
        for row in self.solution.schedule:
            if row.job not in known:
                starts.setdefault(row.job, []).append(row.start - shop.now)
        soon = next_day(shop) if shop.unit else 0
        return [job for job, own in starts.items() if min(own) < 0 and max(own) < soon]

    def planned(self, shop: ShopData, now: float) -> Planned:
        """Where it had each operation, unless the shop itself says when that began."""
        starts = {
            (row.job, row.operation): (row.machine, row.start, row.option)
            for row in self.solution.schedule
        }
        for key, step in operations_of(shop).items():
            if step.pinned_start is not None and (
                step.pinned_start < now or step.pin_kind == BEGUN
            ):
                starts.pop(key, None)
        return Planned(starts, {job: self.finishes[job] for job in self.whole_jobs}, self.staff)

    @cached_property
    def staff(self) -> Staff:
        return {row[:2]: row.staff for row in self.solution.schedule if row.staff}

    def accepted(self, shop: ShopData, objective: str) -> float | None:
        """Its value for the orders that `shop` still has, or 0 if that has room to do better."""
        if self._has_gained_room(shop):
            return 0
        if objective == "makespan":
            return max(self.finishes.values())
        if objective == EXTRA_COST:
            return self._extra_cost(shop)
        if objective != TARDINESS:
            return self.solution.objectives.get(objective)
        dated = {job.name for job in shop.jobs if job.due is not None}
        late = Timetable(self.shop, self.solution).lateness
        lateness = (
            job.weight * late.get(job.name, 0) for job in self.shop.jobs if job.name in dated
        )
        return plain(round(sum(lateness), 9))

    def likely_omissions(self, shop: ShopData, now: float) -> Iterator[str]:
        """These often come from files and flags of their own, which are easy to forget."""
        earlier = self.shop
        for lacking, had, has in (
            ("setups", earlier.setups, shop.setups),
            ("shifts", *(any(machine.shifts for machine in s.machines) for s in (earlier, shop))),
            ("crews or other resources", earlier.resources, shop.resources),
            ("skills", *(any(each.skills for each in s.resources) for s in (earlier, shop))),
            ("unattended runs", *(any(m.unattended for m in s.machines) for s in (earlier, shop))),
            ("overtime on offer", *(any(m.overtime for m in s.machines) for s in (earlier, shop))),
            ("materials", earlier.materials, shop.materials),
            ("transport times", earlier.transports, shop.transports),
            ("batches", *(any(m.batch_capacity for m in s.machines) for s in (earlier, shop))),
            ("reports of progress", reports_progress(earlier), reports_progress(shop)),
            ("pausing over breaks", earlier.pause_over_breaks, shop.pause_over_breaks),
        ):
            if had and not has:
                yield f"the earlier shop had {lacking}, and this one does not"
        downtime = {machine.name: machine.downtime for machine in shop.machines}
        for machine in earlier.machines:
            kept = downtime.get(machine.name, ())
            if any(
                end > now and not any(a < end and start < b for a, b in kept)
                for start, end in machine.downtime
            ):
                yield f"the earlier shop had downtime on {machine.name!r} that this one does not"

    def doubts_about_stock(self, shop: ShopData, counted: float, now: float) -> Iterator[str]:
        """Where work would count twice, or not at all, if the stock is not that of `counted`."""
        if not shop.materials or reports_progress(shop):
            return
        old, steps = {m.name: m.stock for m in self.shop.materials}, operations_of(self.shop)
        before_count, after_count = set[str](), set[str]()
        for row in self.solution.schedule:
            if row.start < now:
                taken = before_count if row.start < counted else after_count
                taken.update(name for name, _ in steps[row[:2]].consumes)
        same = {each.name for each in shop.materials if each.stock == old.get(each.name)}
        fallen = {each.name for each in shop.materials if each.stock < old.get(each.name, 0)}
        if names := sorted(map(repr, before_count & same)):
            yield (
                f"the shop starts later, with the same stock of {listed(names)} though work has"
                " taken some; it must be the stock at the shop's start"
            )
        if names := sorted(map(repr, after_count & fallen - before_count)):
            yield (
                f"the stock of {listed(names)} is lower than before, and what begun work took is"
                " deducted from it; if it is today's, give the shop today's start"
            )

    def _extra_cost(self, shop: ShopData) -> float:
        """Of the orders, the work and the windows that `shop` still has."""
        table, steps = Timetable(self.shop, self.solution), operations_of(shop)
        machines = shop.machines
        kept = {
            (m.name, *w[:2]) for m in machines for w in (*m.bought_overtime, *m.planned_overtime)
        }
        costs = [window.cost for window in table.purchases if window[:3] in kept]
        for row in self.solution.schedule:
            options = detailed_options(steps[row[:2]]) if row[:2] in steps else ()
            here = (n for n, option in enumerate(options) if option.machine == row.machine)
            costs += (options[n].cost for n in here if row.option in (None, n))
        dated = {job.name for job in shop.jobs if (job.due, job.deliver_from) != (None, None)}
        for job in (job for job in self.shop.jobs if job.name in dated):
            if late := table.lateness.get(job.name):
                costs.append(job.late_rate * late + job.late_penalty)
            if (date := stored_until(job)) is not None:
                costs.append(job.early_rate * max(0, date - self.finishes.get(job.name, date)))
        return plain(round(sum(costs), 9))

    def _has_gained_room(self, shop: ShopData) -> bool:
        """Whether work to come was cancelled or unpinned, or the plant has more time or people.

        Material that comes sooner is room too, and so is overtime that could not be had before.
        """
        if _comes_sooner(self.shop, shop):
            return True
        steps = operations_of(shop)
        wanted = {job for job, _ in steps}.union(shop.finished_jobs)
        if any(row.start >= shop.now and row.job not in wanted for row in self.solution.schedule):
            return True
        for key, old in operations_of(self.shop).items():
            is_pinned = old.pinned_start is not None and not old.pin_kind
            if is_pinned and key in steps and steps[key].pinned_start is None:
                return True
        periods = [m.shifts.period for m in shop.machines if m.shifts]
        periods += [each.period for each in shop.resources if each.shifts]
        until = min(
            max(self.finishes.values()), shop.now + _PERIODS_COMPARED * min(periods or [math.inf])
        )
        if any(shop.now <= new.start < until for new in windows_of(shop) - windows_of(self.shop)):
            return True
        same = set(shop.machines) & set(self.shop.machines)
        old_room, room = (
            _room(each, same, shop.now, math.ceil(until)) for each in (self.shop, shop)
        )
        return any(amount > old_room.get(name, 0) for name, amount in room.items())


def _comes_sooner(earlier: ShopData, shop: ShopData) -> bool:
    """Whether less is still to be delivered at some time to come."""
    receipts = {material.name: material.receipts for material in shop.materials}
    for material in earlier.materials:
        if (new := receipts.get(material.name, ())) != material.receipts:
            for time in (receipt.time for receipt in material.receipts if receipt.time > shop.now):
                was, left = (
                    sum(receipt.quantity for receipt in each if receipt.time >= time)
                    for each in (material.receipts, new)
                )
                if left < was:
                    return True
    return False


def _room(shop: ShopData, skipped: set[Machine], since: float, until: float) -> dict[Key, float]:
    """How much time each resource has, for each skill too, and each machine but the `skipped`."""
    until = max(since, until)
    machines = [replace(m, bought_overtime=()) for m in shop.machines if m not in skipped]
    calendar = ShopCalendar(ShopData((), machines, resources=shop.resources), [since])
    span = calendar.ticks(since), calendar.ticks(until)
    room = {
        ("machine", name): calendar.units(time.work_between(*span))
        for name, time in calendar.working_time.items()
    }
    for name in calendar.unattended:
        room["unattended", name] = calendar.units(
            calendar.phases.running(name).time.work_between(*span)
        )
    for resource in shop.resources:
        room |= {("skill", f"{resource.name} {skill}"): 1 for skill in resource.skills}
        levels = levels_of(resource, [(since, until)])
        room["resource", resource.name] = sum((b - a) * there for a, b, there in levels)
    return {name: round(amount, 4) for name, amount in room.items()}


def _has_detailed_options(shop: ShopData) -> bool:
    return any(detailed_options(step) for job in shop.jobs for step in job.operations)


def _same_option(row: ScheduledOperation, old: Operation, new: Operation | None) -> int | None:
    """The option of `new` that is most like the one of `old` that the row has."""
    before = choices_on(old, row.machine)
    rank = before.index(row.option) if row.option in before else None
    if new is None or row.machine not in new.options:
        # Begun work gets back just the options on its machine.
        return rank
    if not (choices := choices_on(new, row.machine)):
        return None
    if rank is None and row.option in choices:
        return row.option
    was = [option for option in old.all_options if option.machine == row.machine][rank or 0]

    def unlikeness(index: int) -> tuple[bool, ...]:
        # Progress changes durations, and ends a setup, but leaves the needs.
        option = new.all_options[index]
        has_other_needs = set(option.needs) != set(was.needs)
        has_moved = choices.index(index) != rank
        return (
            has_other_needs,
            option.cost != was.cost,
            option.setup != was.setup,
            option.duration != was.duration,
            has_moved,
        )

    return min(choices, key=unlikeness)


def _can_run(row: ScheduledOperation, step: Operation | None) -> bool:
    if step is None or row.machine not in step.options:
        return False
    choices = choices_on(step, row.machine)
    return not choices or row.option in choices


def _check_rows(solution: Solution, shop: Shop | None) -> None:
    steps = operations_of(shop) if shop else {}
    seen = set()
    for row in solution.schedule:
        key = (row.job, row.operation)
        is_timed = sum(abs(time or 0) for time in row[3:]) < 4 * MAX_TICKS
        is_timed &= all(-MAX_TICKS < start < end < MAX_TICKS for *_, start, end in row.staff)
        if key in seen or not is_timed or (shop and not _can_run(row, steps.get(key))):
            raise InputError(
                f"the earlier result is damaged at job {row.job!r:.60}, operation"
                f" {row.operation!r:.60}: `paretoshop check` says how",
                field="previous",
            )
        seen.add(key)
