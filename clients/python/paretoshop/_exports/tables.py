"""A result as tables. A table leaves out the columns that the shop gives no use for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from paretoshop._spreadsheets import Cell
from paretoshop._ticks import plain
from paretoshop.model import Job, Shop
from paretoshop.result import Result, ScheduledOperation, Solution
from paretoshop.settings import OBJECTIVES

Table = list[list[Cell]]
Record = dict[str, Cell]

_INSTANTS = {"start", "end", "setup_start", "release", "due"}
_LENGTHS = {"duration", "setup", "paused", "tardiness", "workload", *OBJECTIVES}


def workbook(result: Result, solution: Solution) -> dict[str, Table]:
    shop = result.shop
    sheets = {
        "Front": front(result, solution),
        "By machine": by_machine(shop, solution, first="machine"),
        "By job": _table(shop, _operations(shop, _in_job_order(shop, solution.schedule))),
        "Jobs": _table(shop, _jobs(shop, solution)),
        "Machines": _table(shop, _machines(shop, solution)),
    }
    for table in sheets.values():
        table[0] = [_title(str(name), shop) for name in table[0]]
    return sheets | {"Run": _run(result, solution)}


def front(result: Result, chosen: Solution | None) -> Table:
    rows: Table = [
        [s.id, *(s.objectives[name] for name in result.objectives), "yes" if s is chosen else None]
        for s in result.solutions
    ]
    return [["id", *result.objectives, "chosen"], *rows]


def by_machine(shop: Shop | None, solution: Solution, first: str = "job") -> Table:
    """Each machine's operations in running order, with the column `first` in front."""
    rank = {name: index for index, name in enumerate(_machine_names(shop, solution))}
    # Of operations that take no time at one instant, only the first can have a setup.
    rows = sorted(solution.schedule, key=lambda r: (rank[r.machine], r.start, r.end, -r.setup))
    return _table(shop, [{first: None, **record} for record in _operations(shop, rows)])


def _in_job_order(
    shop: Shop | None, schedule: Sequence[ScheduledOperation]
) -> list[ScheduledOperation]:
    names = dict.fromkeys([*_jobs_by_name(shop), *(row.job for row in schedule)])
    rank = {name: index for index, name in enumerate(names)}
    return sorted(schedule, key=lambda row: (rank[row.job], row.start, row.end))


def _operations(shop: Shop | None, rows: Sequence[ScheduledOperation]) -> list[Record]:
    jobs = _jobs_by_name(shop)
    steps = {(job.name, step.name): step for job in jobs.values() for step in job.operations}
    ends: dict[str, float] = {row.job: row.end for row in sorted(rows, key=lambda row: row.end)}
    records = []
    for row, duration in zip(rows, _durations(shop, rows), strict=True):
        job, step = jobs.get(row.job), steps.get((row.job, row.operation))
        record: Record = {
            "job": row.job,
            "operation": row.operation,
            "machine": row.machine,
            "start": row.start,
            "end": row.end,
            "duration": duration,
            "paused": _tidy(row.end - row.start - duration) or None,
            "setup": row.setup or None,
            "setup_start": row.setup_start,
            "family": (step.family or job.family or None) if job and step else None,
            "pinned": "yes" if step and step.pinned_start is not None else None,
            "due": job.due if job else None,
            "tardiness": _tardiness(job, ends[row.job]),
        }
        records.append(record)
    return records


def _jobs(shop: Shop | None, solution: Solution) -> list[Record]:
    jobs = _jobs_by_name(shop)
    weighted = any(job.weight != 1 for job in jobs.values())
    spans: dict[str, tuple[float, float]] = {}
    for row in _in_job_order(shop, solution.schedule):
        spans[row.job] = (spans.get(row.job, (row.start,))[0], row.end)
    records = []
    for name, (start, end) in spans.items():
        job = jobs.get(name)
        tardiness = _tardiness(job, end)
        record: Record = {
            "job": name,
            "release": (job.release or None) if job else None,
            "start": start,
            "end": end,
            "due": job.due if job else None,
            "status": None if tardiness is None else "late" if tardiness else "on time",
            "tardiness": tardiness,
            "weight": job.weight if job and weighted else None,
        }
        records.append(record)
    return records


def _machines(shop: Shop | None, solution: Solution) -> list[Record]:
    queues = defaultdict(list)
    workloads: dict[str, float] = defaultdict(float)
    for row, duration in zip(solution.schedule, _durations(shop, solution.schedule), strict=True):
        queues[row.machine].append(row)
        workloads[row.machine] += duration
    return [
        {
            "machine": name,
            "operations": len(queues[name]),
            "workload": _tidy(workloads[name]),
            "setup": _tidy(sum(row.setup for row in queues[name])) or None,
            "start": min((row.start for row in queues[name]), default=None),
            "end": max((row.end for row in queues[name]), default=None),
        }
        for name in _machine_names(shop, solution)
    ]


def _run(result: Result, solution: Solution) -> Table:
    shop = result.shop
    facts: Record = {
        "Shop": shop.name if shop else None,
        "Time zero": shop.start if shop else None,
        "Planned from": _instant(shop, shop.now) if shop and shop.now else None,
        "Chosen solution": solution.id,
        **{_title(name, shop): value for name, value in solution.objectives.items()},
        **{f"{_title(name, shop)}, lower bound": low for name, low in result.lower_bounds.items()},
        "Algorithm": result.algorithm,
        "Seed": result.seed,
        "Generations": result.generations,
        "Seconds": round(result.seconds, 2),
        "Stopped by": result.stop_reason.replace("_", " "),
    }
    return [["Item", "Value"], *([*fact] for fact in facts.items() if fact[1] not in (None, ""))]


def _table(shop: Shop | None, records: list[Record]) -> Table:
    used = [name for name in records[0] if any(record[name] is not None for record in records)]
    rows = (
        [_instant(shop, record[name]) if name in _INSTANTS else record[name] for name in used]
        for record in records
    )
    return [[*used], *rows]


def _instant(shop: Shop | None, time: Cell) -> Cell:
    """A date where the shop has dates and the calendar reaches that far. Else the number."""
    try:
        return shop.date_of(time) if shop and shop.start and isinstance(time, int | float) else time
    except OverflowError:
        return time


def _title(name: str, shop: Shop | None) -> str:
    title = name.replace("_", " ").capitalize()
    if shop and shop.unit and (name in _LENGTHS or (name in _INSTANTS and not shop.start)):
        return f"{title} ({shop.unit})"
    return title


def _durations(shop: Shop | None, rows: Iterable[ScheduledOperation]) -> list[float]:
    """Working times. Only the shop can tell them from pauses."""
    jobs = shop.jobs if shop else ()
    options = {(job.name, step.name): step.options for job in jobs for step in job.operations}
    return [
        options.get((row.job, row.operation), {}).get(row.machine, _tidy(row.end - row.start))
        for row in rows
    ]


def _tardiness(job: Job | None, end: float) -> float | None:
    return max(0, _tidy(end - job.due)) if job and job.due is not None else None


def _jobs_by_name(shop: Shop | None) -> dict[str, Job]:
    return {job.name: job for job in shop.jobs} if shop else {}


def _machine_names(shop: Shop | None, solution: Solution) -> list[str]:
    used = sorted({row.machine for row in solution.schedule}, key=lambda name: (len(name), name))
    return list(
        dict.fromkeys([*(machine.name for machine in shop.machines), *used] if shop else used)
    )


def _tidy(number: float) -> float:
    """A sum or difference of times, without the noise of binary fractions."""
    return plain(round(number, 6))
