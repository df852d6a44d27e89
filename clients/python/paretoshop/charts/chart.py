"""All that a Gantt chart shows of one solution. The SVG file and the browser both draw from it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import accumulate, cycle, pairwise
from operator import attrgetter
from typing import NamedTuple

from msgspec import Struct

from paretoshop.charts.critical_path import critical_path
from paretoshop.explaining.alerts import alerts
from paretoshop.formats.json_text import compact
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.batches import Batch
from paretoshop.schedule.timetable import Activity, Timetable, timetable_of
from paretoshop.shop.labels import goods_of, in_order, shown_labels
from paretoshop.shop.model import Machine, Operation, Shop, Window
from paretoshop.shop.network import Network
from paretoshop.shop.spans import Span
from paretoshop.shop.words import due_text
from paretoshop.shop.working_time import WorkingTime, holidays_of, on_shift

# Paul Tol's "light" scheme: distinct with every common colour blindness, and made for dark labels.
_COLOURS = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#aaaa00")
# More repeats than this are narrower than a pixel at any zoom that people use.
MAX_REPEATS = 20_000
# The machines of a chart share those, but each may have years of shifts.
_REPEATS_EACH = 2_000
# A start and an end.
Part = tuple[float, float]


class Extent(NamedTuple):
    start: float
    end: float


class Bar(Struct, gc=False):
    """An operation. `parts` is the time it works, which is several spans if it pauses.

    `options` are the machines that may run it, and `needs` what it uses on its own machine.
    Bars that overlap on an unlimited machine have different `lane`s, and those that overlap in a
    job different `job_lane`s. `moved_from` is the machine and start that it had in an earlier plan,
    if it has left them. `option` is that of its row. `batch` is an index into the chart's batches.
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
    """`outages` are its downtime, less the holidays that every machine has."""

    name: str
    breaks: Sequence[Part]
    available: float
    work: float
    setup: float
    work_centre: str
    unlimited: bool
    outages: list[Window]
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
    start: str | None
    now: float
    span: Extent
    machines: list[MachineRow]
    jobs: list[JobRow]
    bars: list[Bar]
    batches: list[BatchBar]
    alerts: list[str]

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
        times = {machine.name: self._visible_time(machine, end) for machine in shop.machines}
        bars = list(self._bars(table, times))
        for activity in critical_path(table):
            bars[activity.number].critical = True
        machines = [
            MachineRow(
                name,
                self._parts(times[name].breaks_between(0, end)),
                units(self._calendar.working_time[name].worked(table.makespan)),
                units(sum(map(attrgetter("mode.duration"), queue))),
                units(sum(map(attrgetter("setup"), queue))),
                (machine := table.network.machines[name]).work_centre,
                machine.unlimited,
                [window for window in machine.downtime if window not in self._holidays],
                _give_lanes([bars[activity.number] for activity in queue], "lane")
                if machine.unlimited
                else 1,
            )
            for name, queue in table.turns.items()
        ]
        jobs = list(self._job_rows(table))
        for name, index in self._overlapping.items():
            own = sorted((bars[a.number] for a in table.jobs[name]), key=attrgetter("start"))
            jobs[index].lanes = _give_lanes(own, "job_lane")
        for number, batch in table.batch_of.items():
            bars[number].batch = batch.number - 1
        batches = list(map(self._batch_bar, table.batches))
        start = shop.start.isoformat() if shop.start else None
        heading = table.solution.id, dict(table.solution.objectives), shop.unit, start, shop.now
        return Chart(*heading, Extent(0, units(end)), machines, jobs, bars, batches, alerts(table))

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

    def _bars(self, table: Timetable, times: Mapping[str, WorkingTime]) -> Iterator[Bar]:
        for activity, (job, pin, options, labels) in zip(
            table.activities, self._steps, strict=True
        ):
            _, name, machine, start, end, setup, _ = activity.row
            step, time = activity.operation, times[machine]
            parts: Sequence[Part] = ()
            if activity.pauses:
                parts = self._parts(time.windows_between(activity.start, activity.end))
            yield Bar(
                job,
                self._machines[machine],
                name,
                start,
                end,
                self._calendar.units(activity.mode.duration),
                parts or [(start, end)],
                setup,
                self._parts(time.windows_between(activity.begin, activity.start)) if setup else (),
                pin,
                step.wait,
                options,
                self._needs(activity),
                labels,
                _moved_from(step, machine, start),
                activity.row.option,
            )

    def _needs(self, activity: Activity) -> dict[str, float]:
        scale = self._calendar.amount_scale
        return {name: amount / scale for name, amount in activity.mode.needs.items()}

    def _visible_time(self, machine: Machine, end: int) -> WorkingTime:
        time = self._calendar.working_time[machine.name]
        most = max(_REPEATS_EACH, MAX_REPEATS // len(self._machines))
        if end * (len(time.windows) - time.cycle_first) > most * time.period > 0:
            return on_shift(replace(machine, shifts=None), self._calendar.scale)
        return time

    def _parts(self, spans: Iterable[Span]) -> Sequence[Part]:
        units = self._calendar.units
        return (
            list(spans) if self._calendar.scale == 1 else [(units(a), units(b)) for a, b in spans]
        )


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


def _give_lanes(bars: list[Bar], field: str) -> int:
    """Each bar, by its start, gets the first lane that is free. Returns how many are needed."""
    busy: list[tuple[float, int]] = []
    free: list[int] = []
    for bar in bars:
        while busy and busy[0][0] <= bar.start:
            heappush(free, heappop(busy)[1])
        setattr(bar, field, lane := heappop(free) if free else len(busy))
        heappush(busy, (bar.end, lane))
    return max(1, len(busy) + len(free))
