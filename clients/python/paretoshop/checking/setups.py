"""The setup before a task: how long it takes, whether there is room for it, and what it needs."""

from collections.abc import Sequence
from operator import attrgetter

from paretoshop.checking.calendars import Calendar, Ticks
from paretoshop.checking.exact import ExactShop
from paretoshop.checking.handovers import Handovers
from paretoshop.checking.needs import most_of
from paretoshop.checking.queues import Task
from paretoshop.checking.resources import Phase
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.model import Need, Setup


class Setups:
    """`before` is the task before it on its machine, and a task stands for its whole batch."""

    def __init__(
        self, exact: ExactShop, handovers: Handovers, rows: Sequence[ScheduledOperation]
    ) -> None:
        self._exact, self._handovers = exact, handovers
        # A schedule from elsewhere may leave room for its setups without saying so.
        self._are_stated = any(map(attrgetter("setup"), rows))
        self.are_mentioned = self._are_stated or set(map(attrgetter("setup_start"), rows)) != {None}

    def time(self, before: Task | None, task: Task) -> Ticks:
        own = max(member.step.setup + member.option_setup for member in (task, *task.riders))
        return own + self._exact.ticks(self.changeover(before, task).duration)

    def changeover(self, before: Task | None, task: Task) -> Setup:
        family = before.step.family if before else ""
        return self._exact.changeover(task.row.machine, family, task.step.family)

    def can_follow(self, before: Task | None, task: Task) -> bool:
        return not isinstance(self.phase(before, task, self.time(before, task)), str)

    def phase(self, before: Task | None, task: Task, setup: Ticks) -> Phase | str | None:
        """A setup that needs nothing has none, and one that cannot be has the reason instead."""
        exact, needs = self._exact, self._needs(task) if setup else ()
        calendar = usual = exact.calendars[task.row.machine]
        if needs:
            calendar = usual.shared_by(exact.while_met(usual, own) for own in needs)
        if cause := self._fault(before, task, setup, calendar):
            if calendar is usual or self._fault(before, task, setup, usual):
                after = f" after {before.step.family!r}" if before else ""
                pauses = "" if calendar is usual else " while its needs can be met"
                subject = f"its setup on {task.row.machine!r}{after}"
                return f"{subject} takes {exact.units(setup)}{pauses}, {cause}"
            # It goes on while its needs cannot be met. That is found as a lack, which names them.
            calendar = usual
        if not needs:
            return None
        demand = most_of(map(exact.demand, needs))
        start = calendar.latest_start(task.start, setup)
        return Phase(task, "setup", calendar.stretches(start, task.start), demand, calendar)

    def _needs(self, task: Task) -> Sequence[tuple[Need, ...]]:
        """Each member's, with the machine's. The setup of work that has begun is past."""
        usual, members = self._exact.machines[task.row.machine].setup_needs, (task, *task.riders)
        if not (usual or task.step.operation.setup_needs or task.riders):
            return ()
        needs = [(*usual, *member.step.operation.setup_needs) for member in members]
        return needs if any(needs) and not any(m.step.has_begun for m in members) else ()

    def _fault(self, before: Task | None, task: Task, setup: Ticks, calendar: Calendar) -> str:
        row, exact = task.row, self._exact
        if not (setup or row.setup or row.setup_start is not None):
            return ""
        free = before.end if before else 0
        members, machine = [task, *task.riders], exact.machines[row.machine]
        if free < exact.now and all(m.step.operation.pinned_start is None for m in members):
            free = exact.now
        is_bound = bool(setup) and not task.step.has_begun
        if is_bound and machine.setup_waits_for_job:
            free = max(free, *map(self._handovers.arrival, members))
        if (
            is_bound
            and machine.unbroken
            and calendar.work_between(max(0, task.start - setup), task.start) < setup
        ):
            return "and must run right before it, with no break"
        start = None if row.setup_start is None else exact.ticks(row.setup_start)
        is_latest = start is None or (
            calendar.work_between(start, task.start) == setup
            and (not setup or calendar.works_at(start))
        )
        has_room = not setup or (is_latest and start is not None and start >= free)
        if not has_room and (room := calendar.work_between(free, task.start)) < setup:
            return f"but there is time for only {exact.units(max(room, 0))}"
        if self._are_stated and exact.ticks(row.setup) != setup:
            return f"not {row.setup}"
        return "" if is_latest else f"so its latest start is not {row.setup_start}"
