"""A schedule joined to its shop, in ticks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, compress, count
from operator import add, attrgetter, itemgetter

from msgspec import Struct

from paretoshop.errors import InputError
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.capacity import Level, summed
from paretoshop.shop.model import Job, Machine, Operation, Shop
from paretoshop.shop.precedence import predecessors
from paretoshop.shop.spans import Span

# Nothing waits for a shift for more rounds of shifts than this. So no more are walked through,
# where a mistyped year would make millions.
MOST_CYCLES = 1_000


class Booking(Struct, eq=False, gc=False):
    """An operation has its machine from `begin`, which is its setup's start, to `end`.

    What follows it may start when it is `done`, after its wait.
    """

    number: int
    job: Job
    operation: Operation
    machine: Machine
    row: ScheduledOperation
    begin: int
    start: int
    end: int
    done: int
    setup: int
    work: int


class Layout:
    """What all the schedules of a shop have in common. Operations are numbered job by job."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.calendar = shop, calendar_of(shop)
        self.machines = {machine.name: machine for machine in shop.machines}
        self.steps = [(job, step) for job in shop.jobs for step in job.operations]
        self.keys = [(job.name, step.name) for job, step in self.steps]
        self.waits = [self.calendar.ticks(step.wait) for _, step in self.steps]
        self.before = predecessors(shop)


class Timetable:
    """`bookings` are numbered job by job, and `queues` are each machine's in running order."""

    def __init__(self, layout: Layout, solution: Solution) -> None:
        self.layout, self.solution, self.shop = layout, solution, layout.shop
        self.calendar, self.machines, self.before = layout.calendar, layout.machines, layout.before
        self.now = self.calendar.ticks(self.shop.now)
        self.bookings = _bookings(layout, solution)
        stops = accumulate(len(job.operations) for job in self.shop.jobs)
        self.jobs = {
            job.name: self.bookings[stop - len(job.operations) : stop]
            for job, stop in zip(self.shop.jobs, stops, strict=True)
        }
        self.queues: dict[str, list[Booking]] = {name: [] for name in self.machines}
        for booking in self.bookings:
            self.queues[booking.machine.name].append(booking)
        for queue in self.queues.values():
            queue.sort(key=attrgetter("start", "end", "begin"))
        self.makespan: int = max(map(attrgetter("done"), self.bookings))

    @cached_property
    def uses(self) -> dict[str, list[Level]]:
        """For each resource, each start and end of a use, with the amount."""
        uses: dict[str, list[Level]] = defaultdict(list)
        for booking in self.bookings if self.shop.resources else ():
            for name, amount in self.calendar.needs(booking.operation, booking.row.machine).items():
                uses[name] += [(start, end, amount) for start, end in self.working_parts(booking)]
        return uses

    def in_use(self, resource: str) -> list[Level]:
        """How much of a resource is held, from its first use to its last."""
        return summed(self.uses[resource])

    def working_parts(self, booking: Booking) -> list[Span]:
        if booking.end - booking.start == booking.work:
            return [(booking.start, booking.end)] if booking.work else []
        time = self.calendar.working_time[booking.row.machine]
        if booking.end - max(booking.start, time.cycle_start) > MOST_CYCLES * time.period > 0:
            return [(booking.start, booking.end)]
        return list(time.windows_between(booking.start, booking.end))

    def lateness(self, job: Job) -> int:
        due = job.due
        return 0 if due is None else max(0, self.jobs[job.name][-1].done - self.calendar.ticks(due))


def timetable_of(shop: Shop | None, solution: Solution) -> Timetable:
    return next(timetables_of(shop, [solution]))


def timetables_of(shop: Shop | None, solutions: Iterable[Solution]) -> Iterator[Timetable]:
    layout = Layout(shop) if shop else None
    for solution in solutions:
        if not solution.schedule:
            raise InputError(f"solution {solution.id} has no schedule", field="pick")
        yield Timetable(layout or Layout(_implied_shop(solution.schedule)), solution)


def _bookings(layout: Layout, solution: Solution) -> list[Booking]:
    rows = _in_shop_order(layout, solution)
    calendar, (jobs, steps) = layout.calendar, zip(*layout.steps, strict=True)
    _, _, names, starts, ends, setups, setup_starts = zip(*rows, strict=True)
    work = [
        step.options.get(row[2], row[4] - row[3]) for step, row in zip(steps, rows, strict=True)
    ]
    start, end, setup = map(calendar.all_ticks, (starts, ends, setups))
    begin = list(start)
    for n in compress(count(), setup):
        begin[n] = (
            calendar.working_time[names[n]].start_of_work(start[n], setup[n])
            if setup_starts[n] is None
            else calendar.ticks(setup_starts[n])
        )
    times = begin, start, end, map(add, end, layout.waits), setup, calendar.all_ticks(work)
    machines = map(layout.machines.__getitem__, names)
    return list(map(Booking, count(), jobs, steps, machines, rows, *times))


def _in_shop_order(layout: Layout, solution: Solution) -> Sequence[ScheduledOperation]:
    rows, keys = solution.schedule, list(map(itemgetter(0, 1), solution.schedule))
    if keys == layout.keys and layout.machines.keys() >= set(map(itemgetter(2), rows)):
        return rows
    placed = {
        key: row for key, row in zip(keys, rows, strict=True) if row.machine in layout.machines
    }
    if missing := next((key for key in layout.keys if key not in placed), None):
        raise InputError(
            f"solution {solution.id} does not put job {missing[0]!r}, operation {missing[1]!r}"
            " on a machine of its shop; `check` lists its faults"
        )
    return [placed[key] for key in layout.keys]


def centre_of(machine: Machine) -> str:
    """A machine with no work centre is one by itself."""
    return machine.work_centre or machine.name


def _implied_shop(schedule: Sequence[ScheduledOperation]) -> Shop:
    """The least shop that has this schedule, for a result that was saved without its own."""
    steps = defaultdict(list)
    for row in sorted(schedule, key=lambda row: (row.start, row.end)):
        duration = round(row.end - row.start, 6)
        steps[row.job].append(Operation({row.machine: duration}, row.operation))
    return Shop([Job(name, steps[name]) for name in dict.fromkeys(row.job for row in schedule)])
