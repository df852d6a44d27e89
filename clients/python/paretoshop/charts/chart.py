"""All that a Gantt chart shows of one solution. The SVG file and the browser both draw from it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import accumulate, cycle, pairwise
from operator import attrgetter
from typing import NamedTuple

from msgspec import Struct

from paretoshop.charts.critical_path import critical_path
from paretoshop.charts.lanes import MAX_REPEATS, REPEATS_EACH, Part, give_lanes, parts_of
from paretoshop.charts.people import PersonRow, SkillLoad, crew_of, person_rows, skill_loads
from paretoshop.explaining.alerts import alerts
from paretoshop.explaining.loads import outside_shifts
from paretoshop.formats.json_text import compact
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.activity import Activity
from paretoshop.schedule.batches import Batch
from paretoshop.schedule.timetable import Timetable, timetable_of
from paretoshop.shop.labels import goods_of, in_order, shown_labels
from paretoshop.shop.model import Operation, Shop, Window
from paretoshop.shop.network import Network
from paretoshop.shop.spans import Span
from paretoshop.shop.words import due_text
from paretoshop.shop.working_time import WorkingTime, holidays_of, on_shift

# Paul Tol's "light" scheme: distinct with every common colour blindness, and made for dark labels.
_COLOURS = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#aaaa00")


class Extent(NamedTuple):
    start: float
    end: float


class Bar(Struct, gc=False):
    """An operation. `parts` is the time it works, which is several spans if it pauses.

    `options` are the machines that may run it, and `needs` what it uses on its own machine.
    Bars that overlap on an unlimited machine have different `lane`s, and those that overlap in a
    job different `job_lane`s. `moved_from` is the machine and start that it had in an earlier plan,
    if it has left them. `option` is that of its row. `batch` is an index into the chart's batches.
    `crew` says in words who does it, and what its setup needs. So much of its setup and run is in
    `overtime`. `cost` is that of its option.
    """

    job: int
    machine: int
    name: str
    start: float
    end: float
    work: float
    parts: Sequence[Part]
    setup: float
    setup_parts: Sequence[Part]
    pin: str
    wait: float
    options: list[int]
    needs: dict[str, float]
    labels: Mapping[str, str]
    moved_from: tuple[str, float] | None
    option: int | None = None
    crew: Sequence[tuple[str, str]] = ()
    overtime: float = 0
    cost: float = 0
    lane: int = 0
    critical: bool = False
    job_lane: int = 0
    batch: int | None = None


@dataclass
class BatchBar:
    """One bar on its machine for several `bars`, each with a layer as thick as its size.

    `layers` are shares of the bar's height, from its foot. What is left above them is empty room.
    """

    text: str
    fill: str
    bars: Sequence[int]
    sizes: list[float]
    layers: list[Part]


@dataclass
class MachineRow:
    """`outages` are its downtime, less the holidays that every machine has.

    The time that it is `available` includes what it runs `unattended`, outside its shifts, and
    the `overtime` that the plan buys.
    """

    name: str
    breaks: Sequence[Part]
    available: float
    work: float
    setup: float
    work_centre: str
    unlimited: bool
    outages: list[Window]
    unattended: float
    overtime: Sequence[Part]
    lanes: int = 1


@dataclass
class JobRow:
    """It is complete at `end`. It `feeds` the jobs that wait for it.

    Of one that `is_left_out`, the plan has only the work that has begun.
    """

    name: str
    colour: str
    release: float
    due: float | None
    due_text: str
    end: float
    late: float
    labels: Mapping[str, str]
    feeds: list[int]
    promised_text: str
    part: str
    quantity: str
    is_left_out: bool
    lanes: int = 1


@dataclass
class Chart:
    """Bars come job by job, in each job's order, and name their rows by index."""

    id: int
    objectives: dict[str, float]
    unit: str
    currency: str
    start: str | None
    now: float
    span: Extent
    machines: list[MachineRow]
    jobs: list[JobRow]
    bars: list[Bar]
    batches: list[BatchBar]
    alerts: list[str]
    people: list[PersonRow]
    skills: list[SkillLoad]

    def to_json(self) -> str:
        return compact(self).decode()


def chart_of(shop: Shop | None, solution: Solution) -> Chart:
    return chart_from(timetable_of(shop, solution))


def chart_from(table: Timetable) -> Chart:
    return ChartMaker(table.network).chart(table)


class ChartMaker:
    """Works out once what is the same in every chart of a shop."""

    def __init__(self, network: Network) -> None:
        self.network, self._calendar, shop = network, network.calendar, network.shop
        self._machines = {machine.name: index for index, machine in enumerate(shop.machines)}
        self._holidays = holidays_of(shop)
        jobs = {job.name: index for index, job in enumerate(shop.jobs)}
        feeds: dict[str, set[int]] = defaultdict(set)
        for job, step in zip(network.jobs, network.operations, strict=True):
            for link in (link for link in step.after if link.job != job.name):
                feeds[link.job].add(jobs[job.name])
        shown = shown_labels(shop.jobs)
        left_out = {entry.job.name for entry in shop.left_out}
        self._job_facts = {
            job.name: (due_text(shop, job.promised), *goods_of(job, {}), job.name in left_out)
            for job in shop.jobs
        }
        self._jobs = [
            (
                job,
                colour,
                due_text(shop, job.due),
                _ordered(shown[job.name]),
                sorted(feeds[job.name]),
            )
            for job, colour in zip(shop.jobs, cycle(_COLOURS))
        ]
        self._overlapping = {
            job.name: jobs[job.name]
            for job, step in zip(network.jobs, network.operations, strict=True)
            if step.transfer_share
        }
        self._steps = [
            (
                jobs[job.name],
                _pin(o),
                list(dict.fromkeys(self._machines[mode.machine] for mode in modes)),
                _ordered(o.labels),
            )
            for job, o, modes in zip(network.jobs, network.operations, network.modes, strict=True)
        ]

    def chart(self, table: Timetable) -> Chart:
        shop, units = table.shop, self._calendar.units
        end = max(table.makespan, table.network.now) or self._calendar.scale
        visible = cache(partial(self._visible_time, end))
        bars = list(self._bars(table, visible))
        shifts = self._calendar.working_time
        at_night = {name: _unattended(table, name) for name in table.turns}
        for activity in critical_path(table):
            bars[activity.number].critical = True
        machines = [
            MachineRow(
                name,
                self._parts(visible(name, shifts[name]).breaks_between(0, end)),
                units(shifts[name].worked(table.makespan) + at_night[name]),
                units(sum(map(attrgetter("mode.duration"), queue))),
                units(sum(map(attrgetter("setup"), queue))),
                (machine := table.network.machines[name]).work_centre,
                machine.unlimited,
                [window for window in machine.downtime if window not in self._holidays],
                units(at_night[name]),
                self._parts((a, min(b, end)) for a, b in table.overtime[name] if a < end),
                give_lanes([bars[activity.number] for activity in queue], "lane")
                if machine.unlimited
                else 1,
            )
            for name, queue in table.turns.items()
        ]
        jobs = list(self._job_rows(table))
        for name, index in self._overlapping.items():
            own = sorted((bars[a.number] for a in table.jobs[name]), key=attrgetter("start"))
            jobs[index].lanes = give_lanes(own, "job_lane")
        for number, batch in table.batch_of.items():
            bars[number].batch = batch.number - 1
        batches = list(map(self._batch_bar, table.batches))
        start = shop.start.isoformat() if shop.start else None
        plan, span = table.solution, Extent(0, units(end))
        heading = plan.id, dict(plan.objectives), shop.unit, shop.currency, start, shop.now, span
        rows = machines, jobs, bars, batches, alerts(table)
        people = list(person_rows(table, end)), list(skill_loads(table))
        return Chart(*heading, *rows, *people)

    def _batch_bar(self, batch: Batch) -> BatchBar:
        sizes = [self.network.operations[number].size for number in batch.members]
        whole = max(batch.size, batch.capacity)
        edges = (round(size / whole, 4) for size in accumulate(sizes, initial=0))
        return BatchBar(
            batch.text, f"{batch.fill:.0%}", batch.members, sizes, list(pairwise(edges))
        )

    def _job_rows(self, table: Timetable) -> Iterator[JobRow]:
        for job, colour, due, labels, feeds in self._jobs:
            end, late = table.completions[job.name], table.lateness.get(job.name, 0)
            facts = self._job_facts[job.name]
            yield JobRow(
                job.name, colour, job.release, job.due, due, end, late, labels, feeds, *facts
            )

    def _bars(
        self, table: Timetable, visible: Callable[[str, WorkingTime], WorkingTime]
    ) -> Iterator[Bar]:
        for activity, (job, pin, options, labels) in zip(
            table.activities, self._steps, strict=True
        ):
            _, name, machine, start, end, setup, _ = activity.row
            step, mode = activity.operation, activity.mode
            parts: Sequence[Part] = ()
            setup_parts: Sequence[Part] = ()
            if activity.pauses:
                time = visible(machine, mode.running.time)
                parts = self._parts(time.windows_between(activity.start, activity.end))
            if setup:
                time = visible(machine, mode.setting_up.time)
                setup_parts = self._parts(time.windows_between(activity.begin, activity.start))
            yield Bar(
                job,
                self._machines[machine],
                name,
                start,
                end,
                self._calendar.units(activity.mode.duration),
                parts or [(start, end)],
                setup,
                setup_parts,
                pin,
                step.wait,
                options,
                self._needs(activity),
                labels,
                _moved_from(step, machine, start),
                activity.row.option,
                crew_of(activity, self._calendar.amount_scale),
                self._calendar.units(activity.overtime()),
                activity.cost,
            )

    def _needs(self, activity: Activity) -> dict[str, float]:
        scale = self._calendar.amount_scale
        return {name: amount / scale for name, amount in activity.mode.needs.items()}

    def _visible_time(self, end: int, name: str, time: WorkingTime) -> WorkingTime:
        machine = self.network.machines[name]
        most = max(REPEATS_EACH, MAX_REPEATS // len(self._machines))
        if end * (len(time.windows) - time.cycle_first) > most * time.period > 0:
            return on_shift(replace(machine, shifts=None), self._calendar.scale)
        return time

    def _parts(self, spans: Iterable[Span]) -> Sequence[Part]:
        return parts_of(self._calendar, spans)


def _unattended(table: Timetable, machine: str) -> int:
    if machine not in table.calendar.unattended:
        return 0
    shifts, runs = table.calendar.working_time[machine], table.turns[machine]
    return sum(outside_shifts(shifts, run.mode.running.time, run.start, run.end) for run in runs)


def _pin(step: Operation) -> str:
    """What is pinned for having begun, or being about to, is no decision of the planner."""
    pins = {"machine": step.pinned_machine, "start": step.pinned_start is not None}
    return "" if step.pin_kind else " and ".join(filter(pins.get, pins))


def _moved_from(step: Operation, machine: str, start: float) -> tuple[str, float] | None:
    if step.planned_start is None:
        return None
    planned = step.planned_machine or machine, step.planned_start
    return None if planned == (machine, start) else planned


def _ordered(labels: Mapping[str, str]) -> Mapping[str, str]:
    return {name: labels[name] for name in in_order(labels)} if len(labels) > 1 else labels
