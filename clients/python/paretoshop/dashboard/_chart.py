"""All that a Gantt chart shows of one solution. The SVG file and the browser both draw from it."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise

from paretoshop.dashboard._breaks import NOISE, breaks_within, working_parts
from paretoshop.model import Job, Operation, Shop, Window
from paretoshop.result import ScheduledOperation, Solution

# Paul Tol's "light" scheme: distinct with every common colour blindness, and made for dark labels.
_COLOURS = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#aaaa00")


@dataclass
class Bar:
    """An operation. `parts` is the time it works, which is several spans if it pauses."""

    job: int
    machine: int
    name: str
    start: float
    end: float
    work: float
    parts: list[Window]
    setup: float
    setup_parts: list[Window]
    pin: str
    critical: bool = False


@dataclass
class MachineRow:
    name: str
    breaks: list[Window]
    available: float
    work: float = 0
    setup: float = 0


@dataclass
class JobRow:
    name: str
    colour: str
    release: float
    due: float | None
    end: float
    late: float


@dataclass
class Chart:
    """Bars come job by job, in each job's order, and name their rows by index."""

    id: int
    objectives: dict[str, float]
    unit: str
    start: str | None
    now: float
    span: Window
    machines: list[MachineRow]
    jobs: list[JobRow]
    bars: list[Bar]

    def to_json(self) -> str:
        return json.dumps(self, default=vars, separators=(",", ":"))


def chart_of(shop: Shop | None, solution: Solution) -> Chart:
    shop = shop or _implied_shop(solution.schedule)
    rows = {(row.job, row.operation): row for row in solution.schedule}
    makespan = max(row.end for row in solution.schedule)
    span = Window(0, max(makespan, shop.now) or 1)
    machines = []
    for machine in shop.machines:
        breaks = breaks_within(machine, span)
        working = working_parts(breaks, Window(span.start, makespan))
        machines.append(MachineRow(machine.name, breaks, sum(to - at for at, to in working)))

    index_of = {machine.name: index for index, machine in enumerate(machines)}
    jobs: list[JobRow] = []
    bars: list[Bar] = []
    for job, colour in zip(shop.jobs, cycle(_COLOURS)):
        for operation in job.operations:
            row = rows[job.name, operation.name]
            index = index_of[row.machine]
            bars.append(_bar(operation, row, len(jobs), index, machines[index].breaks))
            machines[index].work += bars[-1].work
            machines[index].setup += row.setup
        end = bars[-1].end
        late = 0 if job.due is None else max(0, end - job.due)
        jobs.append(JobRow(job.name, colour, job.release, job.due, end, late))

    start = shop.start.isoformat() if shop.start else None
    objectives = dict(solution.objectives)
    chart = Chart(solution.id, objectives, shop.unit, start, shop.now, span, machines, jobs, bars)
    _mark_critical_path(chart)
    return chart


def _bar(
    operation: Operation, row: ScheduledOperation, job: int, machine: int, breaks: list[Window]
) -> Bar:
    span = Window(row.start, row.end)
    setup_start = row.start if row.setup_start is None else row.setup_start
    pins = {"machine": operation.pinned_machine, "start": operation.pinned_start is not None}
    return Bar(
        job=job,
        machine=machine,
        name=row.operation,
        start=row.start,
        end=row.end,
        work=operation.options.get(row.machine, row.end - row.start),
        parts=working_parts(breaks, span) or [span],
        setup=row.setup,
        setup_parts=working_parts(breaks, Window(setup_start, row.start)) if row.setup else [],
        pin=" and ".join(name for name, pinned in pins.items() if pinned),
    )


def _mark_critical_path(chart: Chart) -> None:
    """Walks back from the last operation, each time to the one that it had to wait for."""
    bars = chart.bars
    order = sorted(range(len(bars)), key=lambda i: (bars[i].machine, bars[i].start, bars[i].end))
    before = {b: a for a, b in pairwise(order) if bars[a].machine == bars[b].machine}
    index: int | None = max(range(len(bars)), key=lambda i: (bars[i].end, i))
    while index is not None and not bars[index].critical:
        bars[index].critical = True
        index = _waited_for(chart, index, before)


def _waited_for(chart: Chart, index: int, before_on_machine: Mapping[int, int]) -> int | None:
    bar = chart.bars[index]
    if "start" in bar.pin:
        return None
    ready: dict[int, float] = {}
    if index and chart.bars[index - 1].job == bar.job:
        ready[index - 1] = chart.bars[index - 1].end
    if (previous := before_on_machine.get(index)) is not None:
        freed = chart.bars[previous].end
        idle = Window(freed, bar.setup_parts[0].start if bar.setup_parts else bar.start)
        stood_idle = working_parts(chart.machines[bar.machine].breaks, idle)
        ready[previous] = bar.start if bar.setup and not stood_idle else freed + bar.setup
    latest = max(ready, key=ready.__getitem__, default=None)
    allowed = max(chart.now, chart.jobs[bar.job].release)
    return latest if latest is not None and ready[latest] >= allowed - NOISE else None


def _implied_shop(schedule: Sequence[ScheduledOperation]) -> Shop:
    """The least shop that has this schedule, for a result that was saved without its own."""
    steps = defaultdict(list)
    for row in sorted(schedule, key=lambda row: (row.start, row.end)):
        duration = round(row.end - row.start, 6)
        steps[row.job].append(Operation({row.machine: duration}, row.operation))
    return Shop([Job(name, steps[name]) for name in dict.fromkeys(row.job for row in schedule)])
