"""The one view of a schedule with its shop."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from itertools import compress, count
from operator import add, attrgetter, itemgetter, or_

from paretoshop.errors import InputError
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.schedule.activity import RUN, SETUP, Activity, Stage
from paretoshop.schedule.batches import Batch, batches_in
from paretoshop.schedule.inventory import Inventory, Pegging
from paretoshop.schedule.purchases import purchases_of
from paretoshop.schedule.risks import Overrun, has_max_waits, overruns_in
from paretoshop.schedule.staffing import Stint, people_of, stints_by_name, stints_by_skill
from paretoshop.shop.bookings import Bookings, Slot
from paretoshop.shop.calendar import Mode, ShopCalendar
from paretoshop.shop.capacity import Level
from paretoshop.shop.model import Job, Operation, Resource, Shop
from paretoshop.shop.network import Network
from paretoshop.shop.overtime import Purchase, bought_already, with_purchases
from paretoshop.shop.parts import ShopData
from paretoshop.shop.profile import Profile
from paretoshop.shop.rebasing import later
from paretoshop.shop.spans import Span, merged, without
from paretoshop.shop.ticks import plain


class Timetable:
    """Each part is worked out when it is first asked for. Timetables may share their `network`,
    unless they buy overtime, which is working time in their own.

    `starts`, `completions` and `lateness` are by job and in the shop's unit. They take any rows,
    such as part of a schedule or an earlier plan, and so do `batches` and `overruns`. The rest is
    in ticks, and needs a row for each operation of the shop.
    """

    def __init__(self, shop: ShopData, solution: Solution, network: Network | None = None) -> None:
        self.shop, self.solution, self._shared = shop, solution, network

    @cached_property
    def purchases(self) -> list[Purchase]:
        """The overtime that it buys. If the solution lists none, its rows show it."""
        listed = self.solution.overtime or purchases_of(self.shop, self.solution.schedule)
        return sorted({each[:3]: each for each in (*listed, *bought_already(self.shop))}.values())

    @cached_property
    def network(self) -> Network:
        shop = with_purchases(self.shop, self.purchases)
        return self._shared if self._shared and shop is self.shop else Network(shop)

    @property
    def calendar(self) -> ShopCalendar:
        return self.network.calendar

    @cached_property
    def overtime(self) -> dict[str, list[Span]]:
        """Each machine's bought windows, less its downtime."""

        def spans(windows: Iterable[Sequence[float]]) -> list[Span]:
            return merged((ticks(window[0]), ticks(window[1])) for window in windows)

        ticks, machines = self.calendar.ticks, self.network.machines.values()
        return {m.name: without(spans(m.bought_overtime), spans(m.downtime)) for m in machines}

    @cached_property
    def starts(self) -> dict[str, float]:
        starts: dict[str, float] = {}
        for row in self.solution.schedule:
            if row.start < starts.get(row.job, math.inf):
                starts[row.job] = row.start
        return starts

    @cached_property
    def completions(self) -> dict[str, float]:
        """A job is complete after its last operation, and that one's wait."""
        jobs = self.shop.jobs
        waits = {(j.name, step.name): step.wait for j in jobs for step in j.operations if step.wait}
        ends: dict[str, float] = {}
        for row in self.solution.schedule:
            end = later(row.end, waits.get((row.job, row.operation), 0))
            if end > ends.get(row.job, -math.inf):
                ends[row.job] = end
        return {job: plain(end) for job, end in ends.items()}

    @cached_property
    def lateness(self) -> dict[str, float]:
        """Of each job with a due date. It is 0 for one that is on time."""
        return {
            job.name: max(0, later(self.completions[job.name], -job.due))
            for job in self.shop.jobs
            if job.due is not None and job.name in self.completions
        }

    @cached_property
    def batches(self) -> list[Batch]:
        has_any = any(machine.batch_capacity for machine in self.shop.machines)
        return batches_in(self.network, self.solution.schedule) if has_any else []

    @cached_property
    def batch_of(self) -> dict[int, Batch]:
        """By the numbers of the operations that are in one."""
        return {number: batch for batch in self.batches for number in batch.members}

    @cached_property
    def riders(self) -> set[tuple[str, str]]:
        """The names of the operations whose time and setup another member of their batch counts."""
        return {self.network.keys[n] for batch in self.batches for n in batch.members[1:]}

    @cached_property
    def overruns(self) -> list[Overrun]:
        """The parts at risk."""
        return overruns_in(self.network, self.solution.schedule) if has_max_waits(self.shop) else []

    @cached_property
    def activities(self) -> list[Activity]:
        """Numbered as in the network."""
        network, calendar, rows = self.network, self.calendar, self._in_network_order()
        start, end, setup = (
            calendar.all_ticks(list(map(attrgetter(name), rows)))
            for name in ("start", "end", "setup")
        )
        machines = [network.machines[row.machine] for row in rows]
        modes = [
            mode_of(row, modes) or self._implied_mode(row)
            for row, modes in zip(rows, network.modes, strict=True)
        ]
        begin = list(start)
        for n in compress(count(), setup):
            if (known := rows[n].setup_start) is None:
                begin[n] = modes[n].setting_up.time.start_of_work(start[n], setup[n])
            else:
                begin[n] = calendar.ticks(known)
        parts = network.jobs, network.operations, machines, rows, modes
        times = begin, start, end, map(add, end, network.waits), setup
        activities = list(map(Activity, count(), *parts, *times))
        for batch in self.batches:
            _run_together([activities[number] for number in batch.members])
        return activities

    @cached_property
    def jobs(self) -> dict[str, list[Activity]]:
        jobs: dict[str, list[Activity]] = {job.name: [] for job in self.shop.jobs}
        for activity in self.activities:
            jobs[activity.job.name].append(activity)
        return jobs

    @cached_property
    def queues(self) -> dict[str, list[Activity]]:
        """Each machine's activities, in running order."""
        queues: dict[str, list[Activity]] = {name: [] for name in self.network.machines}
        for activity in self.activities:
            queues[activity.machine.name].append(activity)
        for queue in queues.values():
            queue.sort(key=attrgetter("start", "end", "begin"))
        for name in self.calendar.batch_capacity:
            queues[name].sort(key=attrgetter("start", "end", "rides"))
        return queues

    @cached_property
    def turns(self) -> dict[str, list[Activity]]:
        """The queues with each batch once."""
        queues, ovens = self.queues, self.calendar.batch_capacity
        return queues | {name: [a for a in queues[name] if not a.rides] for name in ovens}

    @cached_property
    def inventory(self) -> Inventory:
        starts, dones = ([getattr(a, name) for a in self.activities] for name in ("start", "done"))
        return Inventory(self.network, starts, dones)

    def peggings(self, activity: Activity) -> Sequence[Pegging]:
        """The supplies that it cannot start without. The latest is last."""
        consumes = activity.operation.consumes
        return self.inventory.peggings.get(activity.number, ()) if consumes else ()

    def arrival(self, activity: Activity) -> int:
        """When its own job lets it start, with transport and transfer batches."""
        network, number = self.network, activity.number
        if (previous := network.previous(number)) is None:
            return network.releases[number] + network.trip("", number, activity.row.machine)
        giver = self.activities[previous]
        if not (self.shop.transports or giver.operation.transfer_share):
            return giver.done
        slot = Slot(giver.start, giver.end, previous, giver.mode)
        return self._timing.ready_after(slot, number, activity.mode)

    def ready_after(self, activity: Activity) -> dict[Activity, int]:
        """When each of its predecessors lets it start."""
        before = self.network.before[activity.number]
        times = {self.activities[number]: self.activities[number].done for number in before}
        if (previous := self.network.previous(activity.number)) is not None:
            times[self.activities[previous]] = self.arrival(activity)
        return times

    def ready(self, activity: Activity) -> int:
        """When it could start but for its machine, its resources and its materials."""
        return max([self.arrival(activity), *self.ready_after(activity).values()])

    def supplied(self, activity: Activity) -> int:
        """When it is ready, and has its materials too."""
        return max([self.ready(activity), *(p.supply.time for p in self.peggings(activity))])

    def stages(self, activity: Activity) -> list[Stage]:
        """Its setup, if it has one, and its run. A batch has its machine's needs and setup once."""
        mode, start = activity.mode, activity.start
        needs = self.calendar.needs_in_a_batch(mode) if activity.rides else mode.needs
        run = Stage(RUN, mode.running.time, start, activity.end, mode.duration, needs)
        if activity.rides or not activity.setup:
            return [run]
        phase = mode.setting_up
        return [Stage(SETUP, phase.time, activity.begin, start, activity.setup, phase.needs), run]

    @cached_property
    def holdings(self) -> list[tuple[Activity, Stage]]:
        """The stages that need a resource by its name."""
        needy = (a for a in self.activities if a.mode.needs or a.mode.setting_up.needs)
        return [(a, stage) for a in needy for stage in self.stages(a) if stage.needs]

    @cached_property
    def stints(self) -> dict[str, list[Stint]]:
        """Each person's work, in order."""
        stints: dict[str, list[Stint]] = {name: [] for name in people_of(self.shop)}
        if not stints:
            return stints
        found = [s for a in self.activities for s in stints_by_skill(self.calendar, a)]
        for activity, stage in self.holdings:
            found += stints_by_name(activity, stage, filter(stints.__contains__, stage.needs))
        for stint in sorted(found, key=attrgetter("start", "end")):
            # A faulty schedule may name anybody.
            stints.get(stint.person, []).append(stint)
        return stints

    @cached_property
    def makespan(self) -> int:
        return max(activity.done for activity in self.activities)

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        uses: dict[str, list[Level]] = defaultdict(list)
        for _, stage in self.holdings:
            for name, amount in stage.needs.items():
                uses[name] += [(*span, amount) for span in stage.spans()]
        for name, stints in self.stints.items():
            uses[name] = [(stint.start, stint.end, stint.amount) for stint in stints]
        return {name: Profile(each, uses[name]) for name, each in self.calendar.capacity.items()}

    @cached_property
    def _timing(self) -> Bookings:
        return Bookings(self.network)

    def _in_network_order(self) -> Sequence[ScheduledOperation]:
        rows, keys, machines = self.solution.schedule, self.network.keys, self.network.machines
        names = list(map(itemgetter(0, 1), rows))
        if names == keys and machines.keys() >= set(map(attrgetter("machine"), rows)):
            return rows
        placed = {key: row for key, row in zip(names, rows, strict=True) if row.machine in machines}
        if missing := next((key for key in keys if key not in placed), None):
            raise InputError(
                f"solution {self.solution.id} does not put job {missing[0]!r}, operation"
                f" {missing[1]!r} on a machine of its shop; `check` lists its faults"
            )
        return [placed[key] for key in keys]

    def _implied_mode(self, row: ScheduledOperation) -> Mode:
        """A faulty schedule is still shown."""
        duration = self.calendar.ticks(row.end - row.start)
        phases = self.calendar.phases
        return Mode(
            0, row.machine, duration, 0, phases.running(row.machine), phases.setting_up(row.machine)
        )


def _run_together(members: Sequence[Activity]) -> None:
    first, longest = members[0], max(member.mode.duration for member in members)
    # The batch's setup needs the most that any member's does.
    setups = dict.fromkeys(member.mode.setting_up for member in members)
    setting_up = first.mode.setting_up
    if len(setups) > 1:
        setting_up = replace(
            min(setups, key=lambda phase: phase.time.work_between(first.begin, first.start)),
            needs=reduce(or_, (Counter(phase.needs) for phase in setups)),
            skills=reduce(or_, (Counter(phase.skills) for phase in setups)),
        )
    for member in members:
        member.mode = member.mode._replace(duration=longest, setting_up=setting_up)
        member.begin, member.setup, member.rides = first.begin, first.setup, member is not first


def timetable_of(shop: Shop | None, solution: Solution) -> Timetable:
    """For a solution that must have its schedule, of a result that may lack its shop."""
    return next(timetables_of(shop, [solution]))


def timetables_of(shop: Shop | None, solutions: Iterable[Solution]) -> Iterator[Timetable]:
    network = Network(shop) if shop else None
    for solution in solutions:
        if not solution.schedule:
            raise InputError(f"solution {solution.id} has no schedule", field="pick")
        yield Timetable(shop or implied_shop(solution), solution, network)


def mode_of(row: ScheduledOperation, modes: Iterable[Mode]) -> Mode | None:
    """The one of its operation's modes that a row runs in."""
    for mode in modes:
        if mode.machine == row.machine and row.option in (None, mode.option):
            return mode
    return None


def begins(row: ScheduledOperation) -> float:
    """When its machine turns to the operation."""
    return row.start if row.setup_start is None else row.setup_start


def implied_shop(solution: Solution) -> Shop:
    """As much of a shop as a schedule shows, for a result that was saved without its own."""
    steps: dict[str, list[Operation]] = {row.job: [] for row in solution.schedule}
    for row in sorted(solution.schedule, key=attrgetter("start", "end")):
        duration = round(row.end - row.start, 6)
        steps[row.job].append(Operation({row.machine: duration}, row.operation))
    skills: dict[str, dict[str, None]] = defaultdict(dict)
    for entry in (entry for row in solution.schedule for entry in row.staff):
        skills[entry.resource][entry.skill] = None
    people = [Resource(name, skills=list(own)) for name, own in skills.items()]
    return Shop([Job(name, operations) for name, operations in steps.items()], resources=people)
