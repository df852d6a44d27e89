"""The client's one timing rule: when an operation can run, beside the work that is booked.

`Bookings` minds the calendar, setups, machines, batches and resources, and its `Roster` people.
`forward_pass.py` adds releases, precedence and deliveries. Operations are numbered as in their
`Network`, and times are ticks.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from paretoshop.shop.calendar import Mode
from paretoshop.shop.network import Network
from paretoshop.shop.profile import Profile
from paretoshop.shop.roster import Hold, Roster
from paretoshop.shop.spans import FOREVER
from paretoshop.shop.working_time import ALWAYS, WorkingTime


class Slot(NamedTuple):
    """When and how an operation runs. Its setup is known to have so long a `changeover`."""

    start: int
    end: int
    number: int
    mode: Mode
    changeover: int = 0


class Cause(Enum):
    STARTS_IN_BREAK = auto()
    RUNS_INTO_BREAK = auto()
    MACHINE_TAKEN = auto()
    NO_TIME_FOR_SETUP = auto()
    RESOURCE_SHORT = auto()
    SKILL_SHORT = auto()


class Clash(NamedTuple):
    """Why a slot cannot be booked. No start before `retry` can be either.

    It clashes with an `operation` on its machine, or a `resource` is short from `since` on. That
    may be a skill, which the `operation` then has somebody with. A setup had the time `since` then.
    """

    cause: Cause
    retry: int
    operation: int | None = None
    resource: str = ""
    since: int = 0


class Bookings:
    """Slots on machines, with the resources that they use. `queues` are in running order.

    If `relaxed`, machines have no breaks and nothing uses a resource.
    """

    def __init__(
        self, network: Network, roster: Roster | None = None, *, relaxed: bool = False
    ) -> None:
        self.network, self._is_relaxed, calendar = network, relaxed, network.calendar
        self.slots: dict[int, Slot] = {}
        self.queues: dict[str, list[Slot]] = defaultdict(list)
        self.profiles = {name: Profile(each) for name, each in calendar.capacity.items()}
        has_people = calendar.workforce.able and not relaxed
        self.roster = (roster or Roster(network)) if has_people else None
        self._holds: dict[int, list[Hold]] = {}
        # Of each batch, the member that has its setup and its machine's people.
        self._leads: set[int] = set()
        self._pauses, self._capacities = calendar.pauses_on, calendar.batch_capacity

    def book(self, slot: Slot) -> None:
        """The members of a batch all come to last as long as the longest."""
        slot = self._in_its_batch(slot)
        for other in self.batch_of(slot):
            if other.end < slot.end:
                self.cancel(other.number)
                self._insert(self.lasting(other, slot.mode.duration))
        self._insert(slot)

    def _insert(self, slot: Slot) -> None:
        self.slots[slot.number] = slot
        if not self.network.machines[slot.mode.machine].unlimited:
            self.queues[slot.mode.machine].insert(self._position(slot), slot)
        self._holds[slot.number] = holds = self._holds_of(slot)
        if self._is_lead(slot):
            self._leads.add(slot.number)
        for name, start, end, amount in self.uses(slot.number):
            self.profiles[name].add(start, end, amount)
        if self.roster:
            self.roster.book(slot.number, holds)

    def cancel(self, number: int) -> None:
        slot = self.slots.pop(number)
        if not self.network.machines[slot.mode.machine].unlimited:
            self.queues[slot.mode.machine].remove(slot)
        for name, start, end, amount in self.uses(number):
            self.profiles[name].add(start, end, -amount)
        del self._holds[number]
        self._leads.discard(number)
        if self.roster:
            self.roster.cancel(number)

    def slot_at(self, number: int, mode: Mode, start: int) -> Slot:
        """Whether or not it clashes."""
        end = self._run_time(mode).end_of_work(start, mode.duration)
        return Slot(start, end, number, mode)

    def lasting(self, slot: Slot, work: int) -> Slot:
        """The slot in a batch of that length. What takes no time is in none."""
        if not 0 < slot.mode.duration < work:
            return slot
        longer = self.slot_at(slot.number, slot.mode._replace(duration=work), slot.start)
        return longer._replace(changeover=slot.changeover)

    def slot_from(self, number: int, mode: Mode, ready: int) -> Slot:
        """The first that the breaks of its machine and its people allow."""
        return self.slot_at(number, mode, self._earliest_start(number, mode, ready))

    def earliest_end(self, number: int, mode: Mode, ready: int, setup_from: int | None) -> int:
        """No slot of this usable mode, from `ready` on, ends sooner.

        Of the setup only the mode's own counts, since other work may come between.
        """
        if mode.setup and setup_from is not None:
            ready = max(ready, self._setup_time(mode).end_of_work(setup_from, mode.setup))
        if not self.slots and mode.machine not in self.network.calendar.unattended:
            time = ALWAYS if self._is_relaxed else mode.running.time
            return time.earliest_end(ready, mode.duration, self._pauses(mode.machine))
        slot = self.slot_from(number, mode, ready)
        if mode.machine in self._capacities:
            # It may yet join a batch that is booked.
            return slot.end
        while clash := self._on_machine(slot, None) or self.shortage(slot):
            slot = self.slot_from(number, mode, clash.retry)
        return slot.end

    def clash(self, slot: Slot, setup_from: int | None, *, surely: bool = True) -> Clash | None:
        """What forbids the slot, if its setup may not begin before `setup_from`.

        With None, setups are not minded: work that is not booked may come between, and shorten one.
        """
        slot = self._in_its_batch(slot)
        clash = self._with_breaks(slot) or self._on_machine(slot, setup_from)
        return clash or self.shortage(slot, surely=surely)

    def shortage(self, slot: Slot, *, surely: bool = True) -> Clash | None:
        """The last time that a resource is short for the slot or its setup, or else a skill.

        Unless `surely`, it is enough that no people were found. Its `retry` then proves nothing.
        """
        holds = self._holds_of(slot)
        for name, start, end, amount in reversed([use for hold in holds for use in hold.uses()]):
            if spans := list(self.profiles[name].shortages(start, end, amount)):
                retry = self._clear_of(slot, spans[-1][1])
                return Clash(Cause.RESOURCE_SHORT, retry, resource=name, since=spans[0][0])
        short = self.roster.shortfall(slot.number, holds) if self.roster and holds else None
        if short and (short.is_sure or not surely):
            retry = max(self._clear_of(slot, short.until), slot.start + 1)
            return Clash(Cause.SKILL_SHORT, retry, short.rival, short.skill, short.since)
        return None

    def is_set_up_in_some_order(self, slot: Slot, setup_from: int, known_setup: int) -> bool:
        """Slots that take no time have no order, so the setup after any of them will do.

        If this one takes none, so will the setup that it is known to have had.
        """
        queue, stop = self.queues[slot.mode.machine], self._position(slot)
        first = max(stop - 1, 0)
        while first and queue[first].start == queue[first].end:
            first -= 1
        earlier = queue[first:stop]
        setups = [self.network.setup(other.number, slot.number, slot.mode) for other in earlier]
        if slot.start == slot.end:
            setups.append(known_setup)
        free = max([setup_from, *(other.end for other in earlier)])
        time_for_setup = self._setup_time(slot.mode).work_between(free, slot.start)
        return any(setup <= time_for_setup for setup in setups)

    def has_time_for_bound_setup(self, slot: Slot, setup: int) -> bool:
        """On a machine whose setups wait for their job, or may not be parted from their work."""
        machine, time = self.network.machines[slot.mode.machine], self._setup_time(slot.mode)
        if machine.unbroken and time.work_between(max(0, slot.start - setup), slot.start) < setup:
            return False
        if not (setup and machine.setup_waits_for_job):
            return True
        return time.work_between(self.arrival(slot), slot.start) >= setup

    def arrival(self, slot: Slot) -> int:
        """When its job is at its machine, with one transfer batch. Its predecessors are booked."""
        network, number, machine = self.network, slot.number, slot.mode.machine
        giver, release = network.previous(number), network.releases[number]
        times = [release + network.trip("", number, machine) * (giver is None and release > 0)]
        for earlier in map(self.slots.__getitem__, network.before[number]):
            if earlier.number != giver:
                times.append(self.done(earlier))
                continue
            is_whole = network.calendar.moves_whole(slot.mode)
            sent = self.done(earlier) if is_whole else self.first_transfer(earlier)
            times.append(sent + network.trip(earlier.mode.machine, number, machine))
        return max(times)

    def done(self, slot: Slot) -> int:
        """When its wait is over."""
        return slot.end + self.network.waits[slot.number]

    def first_transfer(self, slot: Slot) -> int:
        """When its job's next operation may start at the earliest, but for transport."""
        work = self.network.transfer_work(slot.number, slot.mode)
        if work == slot.mode.duration:
            return self.done(slot)
        end = self._run_time(slot.mode).end_of_work(slot.start, work)
        return end + self.network.waits[slot.number]

    def start_behind(self, giver: int, first: int, last: int, mode: Mode) -> int:
        """The earliest start of the next in a job, whose `first` and `last` pieces arrive then."""
        spare = mode.duration - self.network.transfer_work(giver, mode)
        if first == last or not spare:
            return last
        return max(first, self._run_time(mode).start_of_work(last, spare))

    def ready_after(self, earlier: Slot, number: int, mode: Mode) -> int:
        """When one of its predecessors lets an operation start in a mode."""
        network, giver = self.network, earlier.number
        if network.previous(number) != giver:
            return self.done(earlier)
        if network.operations[giver].transfer_share and network.has_begun(number):
            return earlier.start
        trip = network.trip(earlier.mode.machine, number, mode.machine)
        first, last = self.first_transfer(earlier), self.done(earlier)
        return self.start_behind(giver, first + trip, last + trip, mode)

    def batch_of(self, slot: Slot) -> list[Slot]:
        """The others that are booked to start with it, on a machine that runs batches."""
        if slot.mode.machine not in self._capacities or slot.start == slot.end:
            return []
        queue = self.queues[slot.mode.machine]
        first, stop = (
            bisect_right(queue, (slot.start, end, FOREVER)) for end in (slot.start, 2 * FOREVER)
        )
        return [other for other in queue[first:stop] if other.number != slot.number]

    def awaited(self, slot: Slot) -> int | None:
        """A predecessor that is not booked, or does not let the slot start yet."""
        for number in self.network.before[slot.number]:
            earlier = self.slots.get(number)
            if not earlier or slot.start < self.ready_after(earlier, slot.number, slot.mode):
                return number
        return None

    def delays_successor(self, slot: Slot) -> bool:
        later = (self.slots[n] for n in self.network.after[slot.number] if n in self.slots)
        return any(
            other.start < self.ready_after(slot, other.number, other.mode) for other in later
        )

    def uses(self, number: int) -> Iterator[tuple[str, int, int, int]]:
        """Each named resource that booked work uses, from when to when, and how much."""
        for hold in self._holds[number]:
            yield from hold.uses()

    def _holds_of(self, slot: Slot) -> list[Hold]:
        """The named resources that a whole batch needs for its machine's run are left out."""
        if self._is_relaxed or not self.profiles:
            return []
        mode, calendar, is_lead = slot.mode, self.network.calendar, self._is_lead(slot)
        running, setup, holds = mode.running, mode.setup + slot.changeover, []
        if mode.machine in self._capacities:
            skills = running.skills if is_lead else calendar.skills_in_a_batch(mode)
            running = replace(running, needs=calendar.needs_in_a_batch(mode), skills=skills)
        if setup and is_lead:
            begin = mode.setting_up.time.start_of_work(slot.start, setup)
            holds.append(Hold(mode.setting_up, max(0, begin), slot.start))
        holds.append(Hold(running, slot.start, slot.end))
        return [hold for hold in holds if hold.phase.needs or hold.phase.skills]

    def _is_lead(self, slot: Slot) -> bool:
        return self._leads.isdisjoint(other.number for other in self.batch_of(slot))

    def _clear_of(self, slot: Slot, until: int) -> int:
        """The first start that leaves the run, or the setup, out of a shortage that ends then."""
        if until > slot.start:
            return until
        return slot.mode.setting_up.time.end_of_work(until, slot.mode.setup + slot.changeover)

    def _run_time(self, mode: Mode) -> WorkingTime:
        return ALWAYS if self._is_relaxed else mode.running.time

    def _setup_time(self, mode: Mode) -> WorkingTime:
        return ALWAYS if self._is_relaxed else mode.setting_up.time

    def _earliest_start(self, number: int, mode: Mode, ready: int) -> int:
        if self._is_relaxed:
            return ready
        has_begun = self.network.has_begun(number)
        return self.network.calendar.earliest_start(mode, ready, has_begun=has_begun)

    def _with_breaks(self, slot: Slot) -> Clash | None:
        start = self._earliest_start(slot.number, slot.mode, slot.start)
        if start == slot.start:
            return None
        in_shift = slot.mode.running.time.left_at(slot.start)
        if slot.mode.machine in self.network.calendar.unattended:
            shifts = self.network.calendar.working_time[slot.mode.machine]
            in_shift = in_shift and shifts.is_open_at(slot.start)
        return Clash(Cause.RUNS_INTO_BREAK if in_shift else Cause.STARTS_IN_BREAK, start)

    def _on_machine(self, slot: Slot, setup_from: int | None) -> Clash | None:
        if others := self.batch_of(slot):
            return self._beside(others, slot)
        queue, position = self.queues[slot.mode.machine], self._position(slot)
        previous = queue[position - 1] if position else None
        following = queue[position] if position < len(queue) else None
        if previous and slot.start < previous.end:
            return Clash(Cause.MACHINE_TAKEN, previous.end, previous.number)
        # After the following operation, the setup may be a shorter one.
        past = max(following.end, slot.start + 1) if following else FOREVER
        if following and following.start < slot.end:
            return Clash(Cause.MACHINE_TAKEN, past, following.number)
        if setup_from is None:
            return None
        if (set_up := self._setup_end(previous, slot, setup_from)) > slot.start:
            other, free = previous and previous.number, previous.end if previous else 0
            since = max(free, setup_from)
            return Clash(Cause.NO_TIME_FOR_SETUP, min(set_up, past), other, since=since)
        if following and self._setup_end(slot, following, 0) > following.start:
            return Clash(Cause.MACHINE_TAKEN, past, following.number)
        return None

    def _in_its_batch(self, slot: Slot) -> Slot:
        others = self.batch_of(slot)
        return self.lasting(slot, others[-1].mode.duration) if others else slot

    def _beside(self, batch: list[Slot], slot: Slot) -> Clash | None:
        if not self._is_a_batch([slot, *batch]):
            return Clash(Cause.MACHINE_TAKEN, batch[-1].end, batch[0].number)
        queue = self.queues[slot.mode.machine]
        place = bisect_left(queue, (slot.start + 1,))
        if place < len(queue) and queue[place].start < slot.end:
            return Clash(Cause.MACHINE_TAKEN, queue[place].end, queue[place].number)
        return None

    def _is_a_batch(self, slots: list[Slot]) -> bool:
        """One that has begun is a fact, and takes in no more."""
        network, calendar = self.network, self.network.calendar
        begun = [slot.start < network.now or network.has_begun(slot.number) for slot in slots]
        if any(begun):
            return all(begun)
        steps, length = (
            [network.operations[s.number] for s in slots],
            max(s.mode.duration for s in slots),
        )
        return (
            len({network.family(slot.number) for slot in slots}) == 1
            and sum(calendar.parts(s.size) for s in steps)
            <= self._capacities[slots[0].mode.machine]
            and all(
                s.max_duration is None or length <= calendar.ticks(s.max_duration) for s in steps
            )
        )

    def _setup_end(self, previous: Slot | None, slot: Slot, setup_from: int) -> int:
        if not (setup := self.network.setup(previous and previous.number, slot.number, slot.mode)):
            return 0
        free = max(previous.end if previous else 0, setup_from)
        return self._setup_time(slot.mode).end_of_work(free, setup)

    def _position(self, slot: Slot) -> int:
        return bisect_right(self.queues[slot.mode.machine], (slot.start, slot.end, FOREVER))
