"""A result as tables: its front, and one schedule by machine and by job."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from statistics import fmean

from paretoshop.exports.columns import Columns, Record, Table, instant, tidy, title_of
from paretoshop.formats.xlsx_writer import Percent
from paretoshop.runs.objectives import is_money, is_time
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.activity import RUN, SETUP
from paretoshop.schedule.batches import Batch
from paretoshop.schedule.staffing import staff_of
from paretoshop.schedule.timetable import Timetable, mode_of
from paretoshop.shop.calendar import Mode
from paretoshop.shop.labels import shown_labels
from paretoshop.shop.model import Job, Machine, Need, Operation, Shop
from paretoshop.shop.parts import ShopData
from paretoshop.shop.phases import Phase


def workbook(result: ResultData, solution: Solution) -> dict[str, Table]:
    schedule = _Schedule(result.shop, solution)
    operations, (header, *points) = schedule.operations(), front(result, solution)
    return {
        "Front": [[_objective_title(str(name), result.shop) for name in header], *points],
        "By machine": operations.table(schedule.machine_order(), first="machine"),
        "By job": operations.table(),
        "Jobs": schedule.jobs().table(),
        "Machines": schedule.machines().table(),
        "Run": _run(result, solution),
    }


def front(result: ResultData, chosen: Solution | None) -> Table:
    rows: Table = [
        [s.id, *(s.objectives[name] for name in result.objectives), "yes" if s is chosen else None]
        for s in result.solutions
    ]
    return [["id", *result.objectives, "chosen"], *rows]


def priced_front(result: ResultData, chosen: Solution | None) -> Table:
    """For programs, which know an objective by its bare name. A currency gets a column."""
    header, *rows = front(result, chosen)
    if any(map(is_money, result.objectives)) and result.shop and result.shop.currency:
        return [[*header, "currency"], *([*row, result.shop.currency] for row in rows)]
    return [header, *rows]


def by_machine(shop: Shop | None, solution: Solution) -> Table:
    """Each machine's operations in running order."""
    schedule = _Schedule(shop, solution)
    return schedule.operations().table(schedule.machine_order(), titles=False)


class _Schedule:
    """Rows in the order of the jobs. What the shop does not know gets a part with nothing set."""

    def __init__(self, shop: Shop | None, solution: Solution) -> None:
        self._shop, rows = shop, solution.schedule
        self._table = table = Timetable(shop or ShopData(()), solution)
        self._jobs = {job.name: job for job in table.shop.jobs}
        self._jobs |= {row.job: Job(row.job, ()) for row in rows if row.job not in self._jobs}
        self._machines = dict(table.network.machines)
        unknown = sorted({r.machine for r in rows} - set(self._machines), key=lambda n: (len(n), n))
        self._machines |= {name: Machine(name) for name in unknown}
        rank = {name: index for index, name in enumerate(self._jobs)}
        self._rows = rows = sorted(rows, key=lambda row: (rank[row.job], row.start, row.end))
        network, blank = table.network, Operation({})
        numbers = [network.numbers.get((row.job, row.operation)) for row in rows]
        self._steps = [blank if n is None else network.operations[n] for n in numbers]
        self._modes = [
            None if n is None else mode_of(row, network.modes[n])
            for row, n in zip(rows, numbers, strict=True)
        ]
        # Only the shop can tell working time from pauses.
        self._durations = [
            table.calendar.units(mode.duration) if mode else tidy(row.end - row.start)
            for row, mode in zip(rows, self._modes, strict=True)
        ]
        self._batches = [None if n is None else table.batch_of.get(n) for n in numbers]
        if table.batches:
            self._count_batches_once()
        self._labels = shown_labels(list(self._jobs.values()))
        self._tardiness = {job: tidy(late) for job, late in table.lateness.items()}

    def _count_batches_once(self) -> None:
        """Each member lasts as long as its batch, and only the first has the setup."""
        longest: dict[Batch | None, float] = defaultdict(int)
        for batch, duration in zip(self._batches, self._durations, strict=True):
            longest[batch] = max(longest[batch], duration)
        for index, (row, batch) in enumerate(zip(self._rows, self._batches, strict=True)):
            if batch:
                self._durations[index] = longest[batch]
            if row[:2] in self._table.riders:
                self._rows[index] = row._replace(setup=0, setup_start=None)

    def machine_order(self) -> list[int]:
        rank = {name: index for index, name in enumerate(self._machines)}
        # Of operations that take no time at one instant, only the first can have a setup.
        keys = [(rank[row.machine], row.start, row.end, -row.setup) for row in self._rows]
        return sorted(range(len(keys)), key=keys.__getitem__)

    def operations(self) -> Columns:
        table, steps = Columns(self._shop), self._steps
        names, operations, on, starts, ends, setups, setup_starts = zip(*self._rows, strict=True)
        jobs, machines = [self._jobs[name] for name in names], [self._machines[name] for name in on]
        spans = zip(starts, ends, self._durations, strict=True)
        table.add("job", names)
        table.add("operation", operations)
        table.add("machine", on)
        table.add("option", (row.option for row in self._rows))
        table.add("batch", (batch.number if batch else None for batch in self._batches))
        table.add_instants("start", starts)
        table.add_instants("end", ends)
        table.add_lengths("duration", self._durations)
        table.add_lengths(
            "paused", (tidy(end - start - work) or None for start, end, work in spans)
        )
        table.add_lengths("setup", (setup or None for setup in setups))
        table.add_instants("setup_start", setup_starts)
        table.add("family", map(lambda step, job: step.family or job.family, steps, jobs))
        table.add(
            "size", map(lambda step, batch: step.size if batch else None, steps, self._batches)
        )
        table.add("pinned", (None if step.pinned_start is None else "yes" for step in steps))
        table.add_instants("due", (job.due for job in jobs), due=True)
        table.add_instants("promised", (job.promised for job in jobs), due=True)
        table.add_lengths("tardiness", map(self._tardiness.get, names))
        table.add("work_centre", (machine.work_centre for machine in machines))
        table.add_lengths("wait", (step.wait or None for step in steps))
        table.add("after", map(_links, steps))
        table.add("needs", map(self._needs_of, self._modes))
        table.add("setup_needs", map(self._setup_needs_of, self._modes, setups))
        for phase in (SETUP, RUN) if any(row.staff for row in self._rows) else ():
            table.add(f"{phase}_staff", (", ".join(staff_of(row, phase)) for row in self._rows))
        table.add_labels(
            [{**self._labels[job], **o.labels} for job, o in zip(names, steps, strict=True)]
        )
        return table

    def jobs(self) -> Columns:
        ends: dict[str, float | None] = {row.job: row.end for row in self._rows}
        left_out = {entry.job.name: entry.job for entry in self._table.shop.left_out}
        ends |= dict.fromkeys(left_out)
        jobs = [left_out.get(name) or self._jobs[name] for name in ends]
        labels = self._labels | shown_labels(list(left_out.values()))
        tardiness = list(map(self._tardiness.get, ends))
        feeds: dict[str, dict[str, None]] = defaultdict(dict)
        for row, step in zip(self._rows, self._steps, strict=True):
            for link in (link for link in step.after if link.job != row.job):
                feeds[link.job][row.job] = None
        table = Columns(self._shop)
        table.add("job", ends)
        table.add_instants("release", (job.release or None for job in jobs))
        table.add_instants("start", map(self._table.starts.get, ends))
        table.add_instants("end", ends.values())
        if any(job.operations and job.operations[-1].wait for job in jobs):
            complete = self._table.completions | dict.fromkeys(left_out)
            table.add_instants("complete", map(complete.get, ends))
        table.add_instants("due", (job.due for job in jobs), due=True)
        table.add_instants("promised", (job.promised for job in jobs), due=True)
        status = {job: "late" if late else "on time" for job, late in self._tardiness.items()}
        table.add("status", map((status | dict.fromkeys(left_out, "left out")).get, ends))
        table.add_lengths("tardiness", tardiness)
        if any(job.weight != 1 for job in self._jobs.values()):
            table.add("weight", (job.weight for job in jobs))
        table.add("feeds", (", ".join(feeds.get(name, ())) for name in ends))
        table.add_labels([labels[name] for name in ends])
        return table

    def machines(self) -> Columns:
        queues: dict[str, list[int]] = {name: [] for name in self._machines}
        for index, row in enumerate(self._rows):
            queues[row.machine].append(index)
        rows = [[self._rows[index] for index in queue] for queue in queues.values()]
        machines = self._machines.values()
        fills: dict[str, list[float]] = {name: [] for name in queues}
        for batch in self._table.batches:
            fills[batch.machine].append(batch.fill)
        workloads = (None if m.unlimited else self._workload(queues[m.name]) for m in machines)
        table = Columns(self._shop)
        table.add("machine", queues)
        table.add("operations", map(len, rows))
        table.add("batches", (len(own) or None for own in fills.values()))
        means = (Percent(round(fmean(own), 4)) if own else None for own in fills.values())
        table.add("mean_fill", means)
        table.add_lengths("workload", workloads)
        table.add_lengths("setup", (tidy(sum(row.setup for row in own)) or None for own in rows))
        table.add_instants("start", (min((r.start for r in own), default=None) for own in rows))
        table.add_instants("end", (max((r.end for r in own), default=None) for own in rows))
        table.add("work_centre", (machine.work_centre for machine in machines))
        table.add("unlimited", ("yes" if machine.unlimited else None for machine in machines))
        table.add("needs", (_needs(machine.needs) for machine in machines))
        table.add("setup_needs", (_needs(machine.setup_needs) for machine in machines))
        table.add("unattended", ("yes" if machine.unattended else None for machine in machines))
        return table

    def _workload(self, queue: Sequence[int]) -> float:
        if riders := self._table.riders:
            queue = [index for index in queue if self._rows[index][:2] not in riders]
        return tidy(sum(self._durations[index] for index in queue))

    def _needs_of(self, mode: Mode | None) -> str:
        if not (mode and (mode.needs or mode.running.skills)):
            return ""
        return self._held_by(mode.running, self._table.calendar.machine_needs[mode.machine])

    def _setup_needs_of(self, mode: Mode | None, setup: float) -> str:
        return self._held_by(mode.setting_up, ()) if mode and setup else ""

    def _held_by(self, phase: Phase, last: Collection[str]) -> str:
        scale, names = self._table.calendar.amount_scale, sorted(phase.needs, key=last.__contains__)
        needs = [Need(name, phase.needs[name] / scale) for name in names]
        return _needs(needs + [Need(skill=s, amount=count) for s, count in phase.skills.items()])


def _links(operation: Operation) -> str:
    return ", ".join(f"{job}: {step}" if step else job for job, step in operation.after)


def _needs(needs: Sequence[Need]) -> str:
    named = ((need.resource or f"skill {need.skill}", need.amount) for need in needs)
    return ", ".join(name if amount == 1 else f"{name}: {amount:g}" for name, amount in named)


def _run(result: ResultData, solution: Solution) -> Table:
    shop = result.shop
    bounds = result.lower_bounds.items()
    facts: Record = {
        "Shop": shop.name if shop else None,
        "Time zero": shop.start if shop else None,
        "Planned from": instant(shop, shop.now) if shop and shop.now else None,
        "Chosen solution": solution.id,
        **{_objective_title(name, shop): value for name, value in solution.objectives.items()},
        **{f"{_objective_title(name, shop)}, lower bound": low for name, low in bounds},
        "Algorithm": result.algorithm,
        "Seed": result.seed,
        "Generations": result.generations,
        "Seconds": round(result.seconds, 2),
        "Stopped by": "proof" if result.proved else result.stop_reason.replace("_", " "),
    }
    return [["Item", "Value"], *([*fact] for fact in facts.items() if fact[1] not in (None, ""))]


def _objective_title(name: str, shop: Shop | None) -> str:
    if shop and is_money(name):
        return title_of(name, shop.currency)
    return title_of(name, shop.unit if shop and is_time(name) else "")
