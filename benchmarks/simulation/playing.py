"""Plays a first plan through. By planned start, each run takes the first time that it can."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from benchmarks.simulation.interruptions import Booking, book, interrupted
from benchmarks.simulation.plant import Phase, Plant
from benchmarks.simulation.timelines import NOISE, Level, Span
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.model import Job, Machine, Operation, Option, Shop

# How far the calendars are written out, in lengths of the plan and in periods of the shifts.
_HORIZON = 4
# Work that has to end in a break or later ends so long after that break.
_MOMENT = 1e-3


class Luck(NamedTuple):
    """Of every machine. An unlimited one never fails."""

    variation: float
    mtbf: float
    mttr: float


@dataclass(eq=False)
class _Lot:
    job: Job
    step: Operation
    row: ScheduledOperation
    option: Option
    previous: "_Lot | None"
    run: "_Run" = field(init=False)


@dataclass(eq=False)
class _Run:
    """Of one lot, or of a batch. From `work` on, the fields are those of the present trial."""

    number: int
    machine: Machine
    lots: list[_Lot]
    follows: "_Run | None"
    setting_up: Phase
    running: Phase
    hold: float = 0
    work: float = 0
    not_before: float = 0
    start: float = 0
    end: float = 0
    bookings: list[Booking] = field(default_factory=list)

    @property
    def planned(self) -> ScheduledOperation:
        return self.lots[0].row

    @property
    def planned_work(self) -> float:
        return max(lot.option.duration for lot in self.lots)


class Simulation:
    def __init__(self, shop: Shop, plan: Solution) -> None:
        steps = [step for job in shop.jobs for step in job.operations]
        if shop.now or shop.transports or any(step.max_duration for step in steps):
            raise ValueError("it knows no begun work, no transport and no longest stay in a batch")
        periods = [m.shifts.period for m in shop.machines if m.shifts]
        horizon = _HORIZON * (max(row.end for row in plan.schedule) + max(periods, default=0))
        self._shop, self._plant = shop, Plant(shop, plan.overtime, horizon)
        self._people = {r.name for r in shop.resources if r.skills or r.shifts or r.overrides}
        has_shifts = bool(periods) or any(each.shifts for each in shop.resources)
        self._has_pauses = shop.pause_over_breaks and has_shifts
        self._lots = _lots(shop, plan)
        self._runs = list(self._runs_in_order())
        self._begin_anew()
        # What could start sooner, with all before it as planned, waits on purpose.
        for run in self._runs:
            run.work = run.planned_work
            self._find_place(run, 0)
            is_pinned = any(lot.step.pinned_start is not None for lot in run.lots)
            if is_pinned or run.start < run.planned.start - NOISE:
                run.hold = run.planned.start
                self._find_place(run, run.hold)
            book(run.bookings, -1)

    def completions(self, luck: Luck, chance: random.Random) -> dict[str, float]:
        self._begin_anew()
        for run in self._runs:
            run.work, run.not_before = _drawn(run, luck, chance), run.hold
        turn = 0
        while turn < len(self._runs):
            run = self._runs[turn]
            self._find_place(run, run.not_before)
            if sooner := _put_off_for(run):
                for undone in self._runs[sooner.number : turn]:
                    book(undone.bookings, 1)
                turn = sooner.number
            else:
                book(run.bookings, -1)
                turn += 1
        return {job.name: _done(self._lots[job.name, ""]) for job in self._shop.jobs}

    def _runs_in_order(self) -> Iterator[_Run]:
        machines = {machine.name: machine for machine in self._shop.machines}
        batches: dict[object, list[_Lot]] = defaultdict(list)
        for lot in sorted(dict.fromkeys(self._lots.values()), key=lambda lot: lot.row[3:5]):
            is_shared = machines[lot.row.machine].batch_capacity and lot.option.duration
            batches[lot.row[2:4] if is_shared else lot].append(lot)
        last: dict[str, _Run] = {}
        for number, lots in enumerate(batches.values()):
            machine = machines[lots[0].row.machine]
            needs = [need for lot in lots for need in (*lot.step.needs, *lot.option.needs)]
            setting_up = self._plant.setting_up(machine, lots[0].step.setup_needs)
            follows = None if machine.unlimited else last.get(machine.name)
            run = _Run(
                number, machine, lots, follows, setting_up, self._plant.running(machine, needs)
            )
            for lot in lots:
                lot.run = last[machine.name] = run
            yield run

    def _begin_anew(self) -> None:
        self._free = {name: level.copy() for name, level in self._plant.capacity.items()}
        self._stock = {material.name: Level(material.stock) for material in self._shop.materials}
        for material in self._shop.materials:
            for receipt in material.receipts:
                self._stock[material.name].add(receipt.time, math.inf, receipt.quantity)

    def _find_place(self, run: _Run, time: float) -> None:
        arrival = max(self._arrival(lot) for lot in run.lots)
        begin = run.follows.end if run.follows else 0
        if run.machine.setup_waits_for_job:
            begin = max(begin, arrival)
        time = max(time, arrival, self._supplied(run), *map(_start_to_keep_up, run.lots))
        while True:
            setup, work = self._spans(run, begin, time)
            run.bookings = []
            if self._may_be_interrupted(run):
                if not (until := self._take_when_free(run, setup)):
                    break
                time = until
            elif until := self._take(run, run.setting_up, setup):
                begin = until
            elif until := self._take(run, run.running, work):
                time = until
            else:
                break
        for lot in run.lots:
            for name, amount in lot.step.consumes:
                run.bookings.append(Booking(self._stock[name], run.start, math.inf, amount))
            for name, amount in lot.step.produces:
                run.bookings.append(Booking(self._stock[name], _done(lot), math.inf, -amount))

    def _arrival(self, lot: _Lot) -> float:
        times = [lot.job.release, *(_done(self._lots[link]) for link in lot.step.after)]
        if (giver := lot.previous) and (share := _share(lot)):
            first_pieces = giver.run.running.time.work_from(giver.run.start, share * giver.run.work)
            times.append(first_pieces[-1][1] + giver.step.wait)
        elif giver:
            times.append(_done(giver))
        return max(times)

    def _supplied(self, run: _Run) -> float:
        wanted = defaultdict[str, float](float)
        for lot in run.lots:
            for name, amount in lot.step.consumes:
                wanted[name] += amount
        ends = (self._stock[name].short_until(0, math.inf, wanted[name]) for name in wanted)
        return max(filter(None, ends), default=0)

    def _spans(self, run: _Run, begin: float, time: float) -> tuple[list[Span], list[Span]]:
        """Those of a setup from `begin` on and a run from `time` on, as the calendars have them."""
        machine, setup, calendar = run.machine, run.planned.setup, run.running.time
        ready = run.setting_up.time.work_from(begin, setup)[-1][1] if setup else begin
        run.start = run.end = time = max(time, ready)
        if not run.work:
            return run.setting_up.time.work_until(time, setup), []
        if machine.unbroken or not self._shop.pause_over_breaks:
            lead = setup if machine.unbroken else 0
            run.work = min(run.work, calendar.longest - lead)
            stretches = calendar.after(time - lead)
            time = lead + next(a for a, b in stretches if b - a >= lead + run.work - NOISE)
        elif machine.unattended:
            attended = self._plant.attended(machine)
            time = max(time, next(attended.after(time - 2 * NOISE))[0])
        work = calendar.work_from(time, run.work)
        run.start, run.end = work[0][0], work[-1][1]
        return run.setting_up.time.work_until(run.start, setup), work

    def _may_be_interrupted(self, run: _Run) -> bool:
        is_whole = run.machine.unbroken or run.machine.batch_capacity
        return self._has_pauses and not is_whole

    def _take_when_free(self, run: _Run, setup: Sequence[Span]) -> float | None:
        """People come when they can. A tool must be there throughout, or else a later start."""
        staff = [entry for lot in run.lots for entry in lot.row.staff]

        def asked(skill: str, time: float) -> list[str]:
            planned = {each.resource for each in staff if each.skill == skill}
            due = {each.resource for each in staff if each.start <= time < each.end}
            return sorted(self._plant.able[skill], key=lambda p: (p not in due, p not in planned))

        if setup:
            (_, ready), run.bookings = interrupted(
                run.setting_up, setup[0][0], run.planned.setup, self._free, asked
            )
            if ready > run.start + NOISE:
                self._spans(run, 0, ready)
        tools = [need for need in run.running.named if need[0] not in self._people]
        crews = run.running._replace(named=tuple(set(run.running.named) - set(tools)))
        (run.start, run.end), taken = interrupted(crews, run.start, run.work, self._free, asked)
        run.bookings += taken
        held = run.running.time.after(run.start)
        spans = [(a, min(b, run.end)) for a, b in takewhile(lambda s: s[0] < run.end, held)]
        return self._take(run, crews._replace(named=tuple(tools), skilled=()), spans)

    def _take(self, run: _Run, phase: Phase, spans: Sequence[Span]) -> float | None:
        """Note what the phase needs, or give a time before which it cannot begin."""
        for name, amount in phase.named:
            for span in spans:
                if until := self._free[name].short_until(*span, amount):
                    return until
                run.bookings.append(Booking(self._free[name], *span, amount))
        for skill, amount in phase.skilled:
            if until := self._staff(run, skill, int(amount), list(_staffed(phase, spans))):
                return until
        return None

    def _staff(self, run: _Run, skill: str, count: int, spans: Sequence[Span]) -> float | None:
        """Work changes hands only when somebody able comes or goes. The planned people go first."""
        planned = [entry for lot in run.lots for entry in lot.row.staff if entry.skill == skill]
        able, team = self._plant.able[skill], {entry.resource for entry in planned}
        for start, end in self._plant.stints(skill, spans):
            due = {entry.resource for entry in planned if entry.start <= start < entry.end}
            taken = [each.level for each in run.bookings if each.start < end and start < each.end]
            busy = {person: self._free[person].short_until(start, end, 1) for person in able}
            free = [each for each in able if not busy[each] and self._free[each] not in taken]
            if len(free) < count:
                return min([end, *filter(None, busy.values())])
            team = set(sorted(free, key=lambda p: (p not in due, p not in team))[:count])
            run.bookings += (Booking(self._free[person], start, end, 1) for person in team)
        return None


def _lots(shop: Shop, plan: Solution) -> dict[tuple[str, str], _Lot]:
    """A job's last is there under an empty name too."""
    rows, lots = {row[:2]: row for row in plan.schedule}, {}
    for job in shop.jobs:
        lot = None
        for step in job.operations:
            row = rows[job.name, step.name]
            options = enumerate(step.all_options)
            option = next(
                o for n, o in options if o.machine == row.machine and row.option in (None, n)
            )
            lot = lots[job.name, step.name] = lots[job.name, ""] = _Lot(job, step, row, option, lot)
    return lots


def _drawn(run: _Run, luck: Luck, chance: random.Random) -> float:
    sigma = math.sqrt(math.log(1 + luck.variation**2))
    work = left = run.planned_work * chance.lognormvariate(-(sigma**2) / 2, sigma)
    if luck.mtbf and not run.machine.unlimited:
        while (left := left - chance.expovariate(1 / luck.mtbf)) > 0:
            work += chance.expovariate(1 / luck.mttr)
    return work


def _done(lot: _Lot) -> float:
    return lot.run.end + lot.step.wait


def _share(lot: _Lot) -> float:
    """That of the transfer batches in which it comes, if it does."""
    if not lot.previous:
        return 0
    for each in (lot, lot.previous):
        if each.run.machine.batch_capacity or (each.run.machine.unlimited and each.option.cost):
            return 0
    return lot.previous.step.transfer_share or 0


def _start_to_keep_up(lot: _Lot) -> float:
    """It must have a transfer batch left when the last pieces come."""
    if not (lot.previous and (share := _share(lot))):
        return 0
    before = lot.run.running.time.work_until(_done(lot.previous), (1 - share) * lot.run.work)
    return before[0][0] if before else 0


def _put_off_for(run: _Run) -> _Run | None:
    """The run before, if a lot would wait too long. That one is then to start later."""
    for lot in run.lots:
        if lot.previous and lot.step.max_wait is not None:
            giver, end = lot.previous.run, run.start - lot.step.max_wait
            if giver.end < end - _MOMENT:
                calendar = giver.running.time
                if giver.work and (opens := next(calendar.after(end - 2 * NOISE))[0]) >= end:
                    end = opens + _MOMENT
                spans = calendar.work_until(end, giver.work)
                giver.not_before = spans[0][0] if spans else end
                return giver
    return None


def _staffed(phase: Phase, spans: Sequence[Span]) -> Iterator[Span]:
    for start, end in spans:
        for first, last in phase.staffed.after(start):
            if first >= end - NOISE:
                break
            yield first, min(last, end)
