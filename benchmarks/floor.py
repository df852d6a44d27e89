"""A shop floor that follows its dispatch lists, a minute at a time, while run times stray.

Each machine keeps its planned order, and starts as soon as it can. Each minute, the work that was
to begin first takes the people that it needs: those planned, else those who are at it, else anybody
able. With nobody free it pauses, and holds its machine. Times are minutes, and needs are by skill.
"""

import random
from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from paretoshop import Job, Need, Operation, ScheduledOperation, Shop, Solution
from paretoshop.schedule.timetable import begins
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.history import Key


@dataclass
class Progress:
    """Of one operation. `share` is how much of its run is done, and `pace` scales its time."""

    pace: float
    machine: str = ""
    set_up: int = 0
    share: float = 0
    started: int | None = None
    finished: int | None = None
    people: list[str] = field(default_factory=list)


class Floor:
    """`spread` is how far a run's time may be from the standard. A furnace's never is."""

    def __init__(self, shop: Shop, seed: int, spread: float) -> None:
        self.now = 0
        self.progress: dict[Key, Progress] = {}
        self.stock = Counter({material.name: int(material.stock) for material in shop.materials})
        self._chance, self._spread = random.Random(f"floor {seed}"), spread
        self._steps: dict[Key, tuple[Job, Operation | None, Operation]] = {}
        self._machines = {machine.name: machine for machine in shop.machines}
        self._calendar = calendar_of(shop)
        self._receipts: dict[float, Counter[str]] = defaultdict(Counter)
        for material in shop.materials:
            for time, quantity, _ in material.receipts:
                self._receipts[time][material.name] += int(quantity)
        self.take_orders(shop)

    def take_orders(self, shop: Shop) -> None:
        """Those of its jobs that are new. It has the clock of the first, and no progress."""
        for job in shop.jobs:
            for before, step in pairwise([None, *job.operations]):
                if step and (key := (job.name, step.name)) not in self._steps:
                    self._steps[key] = job, before, step
                    self.progress[key] = Progress(1 + self._spread * self._chance.uniform(-1, 1))

    def follow(self, plan: Solution, until: int) -> None:
        queues = self._queues(plan)
        while self.now < until:
            heads = [queue[0] for queue in queues.values() if queue]
            heads.sort(key=lambda rows: begins(rows[0]))
            busy: set[str] = set()
            for rows in heads:
                self._work(rows, busy)
                if self._of(rows[0]).finished is not None:
                    queues[rows[0].machine].popleft()
            self.now += 1
            self.stock.update(self._receipts.get(self.now, {}))

    def _of(self, row: ScheduledOperation) -> Progress:
        return self.progress[row.job, row.operation]

    def _queues(self, plan: Solution) -> dict[str, deque[list[ScheduledOperation]]]:
        """Each entry is one operation, or a furnace's load. What is running stays where it is."""
        rows = [row for row in plan.schedule if self._of(row).finished is None]
        for index, row in enumerate(rows):
            if (progress := self._of(row)).started is None:
                progress.set_up, progress.people = 0, []
            else:
                rows[index] = row._replace(
                    machine=progress.machine, start=progress.started, setup_start=None
                )
        queues: dict[str, deque[list[ScheduledOperation]]] = defaultdict(deque)
        rows.sort(key=lambda row: (row.machine, row.start))
        for (machine, _), load in groupby(rows, lambda row: (row.machine, row.start)):
            queues[machine].append(list(load))
        return queues

    def _work(self, rows: Sequence[ScheduledOperation], busy: set[str]) -> None:
        """A minute of it, if it can go on."""
        row, now = rows[0], self.now
        machine, progress = self._machines[row.machine], self._of(row)
        step, has_started = self._steps[row[:2]][2], progress.started is not None
        is_setup = not has_started and progress.set_up < step.setup
        minutes = step.options[machine.name] * (1 if machine.batch_capacity else progress.pace)
        phases = self._calendar.phases
        hours = phases.running(machine.name) if has_started else phases.without_needs(machine.name)
        # An unattended run follows its setup at once, even at the end of the day.
        is_open = hours.time.left_at(now) or (progress.set_up and not (is_setup or has_started))
        if machine.unbroken and not has_started:
            is_open = hours.time.left_at(now) >= minutes
        needs = () if machine.unattended else machine.needs
        needs = (*machine.setup_needs, *step.setup_needs) if is_setup else (*needs, *step.needs)
        is_ready = is_open and all(self._has_pieces(each, minutes) for each in rows)
        team = self._team(row, needs, busy) if is_ready else None
        progress.people = team or []
        if team is None:
            return
        busy.update(team)
        if is_setup:
            progress.set_up += 1
            return
        for each in rows:
            self._run(each, minutes)

    def _has_pieces(self, row: ScheduledOperation, minutes: float) -> bool:
        """Loads, and work that takes parts which others may want, keep to their planned start."""
        (job, before, step), progress = self._steps[row[:2]], self._of(row)
        is_load = bool(self._machines[row.machine].batch_capacity)
        if progress.started is None:
            first = begins(row) if is_load or step.consumes else job.release
            if self.now < first or any(self.stock[name] < n for name, n in step.consumes):
                return False
        if not before:
            return True
        giver = self.progress[job.name, before.name]
        if giver.finished is not None:
            return giver.finished <= self.now
        batch = before.transfer_share
        return bool(batch and not is_load and giver.share >= batch + progress.share + 1 / minutes)

    def _team(
        self, row: ScheduledOperation, needs: Sequence[Need], busy: set[str]
    ) -> list[str] | None:
        skills, workforce = Counter[str](), self._calendar.workforce
        for need in needs:
            skills[need.skill] += int(need.amount)
        able = workforce.able_in(skills)
        planned = (entry.resource for entry in row.staff if entry.end > self.now)
        first = [*planned, *self._of(row).people, *able]
        free = {n: 1 for n in first if n not in busy and self._calendar.capacity[n].at(self.now)}
        team = workforce.team(skills, free)
        return None if team is None else [name for name, _ in team]

    def _run(self, row: ScheduledOperation, minutes: float) -> None:
        step, progress = self._steps[row[:2]][2], self._of(row)
        if progress.started is None:
            progress.started, progress.machine = self.now, row.machine
            self.stock.subtract({name: int(amount) for name, amount in step.consumes})
        progress.share += 1 / round(max(minutes, 1))
        if round(progress.share, 9) >= 1:
            progress.finished, progress.people = self.now + 1, []
            self.stock.update({name: int(amount) for name, amount in step.produces})
