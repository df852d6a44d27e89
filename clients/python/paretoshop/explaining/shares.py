"""Where an order's time goes, from its release to its completion. Each tick has one cause."""

from collections import Counter, defaultdict
from functools import cache
from itertools import chain

from paretoshop.explaining.findings import Share
from paretoshop.explaining.lanes import Cause, Lane
from paretoshop.explaining.shortages import Shortages
from paretoshop.explaining.timetable import MOST_CYCLES, Booking, Timetable, centre_of
from paretoshop.shop.model import Machine

_NAMED_AHEAD = 3
# The subjects of "held".
PINNED, PAST = "pin", "now"


class Accounts:
    def __init__(self, table: Timetable) -> None:
        self._table, self._shortages = table, Shortages(table)
        own = [set(machine.downtime) for machine in table.shop.machines if not machine.unlimited]
        self._holidays = set.intersection(*own) if len(own) > 1 else set()
        self._lanes: dict[str, Lane] = {}
        self.shares = cache(self._shares)

    def _shares(self, name: str) -> tuple[Share, ...]:
        table = self._table
        bookings = table.jobs[name]
        shares: Counter[Cause] = Counter()
        ahead: dict[str, Counter[str]] = defaultdict(Counter)
        time = table.calendar.ticks(bookings[0].job.release)
        for booking in bookings:
            lane, centre = self._lane(booking.machine), centre_of(booking.machine)
            ready = self._add_parts(booking, time, shares)
            if ready < booking.begin:
                self._add_queue(lane, booking, ready, shares)
                for other in lane.longest_between(ready, booking.begin, _NAMED_AHEAD):
                    ahead[centre][other.job.name] += other.end - max(other.begin, ready)
            if booking.setup and ready < booking.start:
                shares["setup", centre] += lane.time.work_between(
                    max(ready, booking.begin), booking.start
                )
            shares["work", centre] += booking.work
            shares["wait", centre] += booking.done - booking.end
            lane.add_breaks(ready, booking.end, shares)
            time = booking.done
        return tuple(
            Share(cause, subject, table.calendar.units(ticks), _first(ahead[subject], cause))
            for (cause, subject), ticks in shares.most_common()
            if ticks
        )

    def _add_parts(self, booking: Booking, ready: int, shares: Counter[Cause]) -> int:
        """When the operation is ready. The wait is charged to the part that comes last."""
        if not booking.operation.after:
            return ready
        parts = (self._table.bookings[number] for number in self._table.before[booking.number])
        last = max(parts, key=lambda part: part.done)
        if last.done > ready:
            shares["parts", last.job.name] += last.done - ready
        return max(ready, last.done)

    def _add_queue(self, lane: Lane, booking: Booking, ready: int, shares: Counter[Cause]) -> None:
        """Account for the machine's working time before the operation's setup begins."""
        busy = lane.time.work_between(ready, booking.begin)
        spans = lane.idle_spans(ready, booking.begin)
        # A long wait passes thousands of gaps, so they are summed at once where that is right.
        if self._waits_only_for_work(lane, booking) and (
            inside := lane.room_between(
                max(ready, self._table.now), booking.begin, booking.setup + booking.work
            )
        ):
            (since, until), room = inside
            busy -= room
            shares[_held(booking)] += room
            spans = chain(lane.idle_spans(ready, since), lane.idle_spans(until, booking.begin))
        for start, end in spans:
            busy -= lane.time.work_between(start, end)
            if start < self._table.now and booking.operation.pinned_start is None:
                shares["held", PAST] += lane.time.work_between(start, min(end, self._table.now))
                start = self._table.now
            if start < end:
                self._add_idle(lane, booking, start, end, shares)
        shares["machine", centre_of(lane.machine)] += busy

    def _waits_only_for_work(self, lane: Lane, booking: Booking) -> bool:
        """Whether no break and no resource can cut a gap short."""
        may_pause = self._table.shop.pause_over_breaks or lane.time.always
        return may_pause and not self._table.calendar.needs(booking.operation, lane.machine.name)

    def _add_idle(
        self, lane: Lane, booking: Booking, start: int, end: int, shares: Counter[Cause]
    ) -> None:
        """Free time that is too short for the operation is charged to whatever cuts it short."""
        time, is_last = lane.time, end == booking.begin
        # Its own setup needs no resource, but is put off by a shortage that lasts until its start.
        reach = booking.start if is_last else end
        needs = self._table.calendar.needs(booking.operation, lane.machine.name)
        obstacles: list[tuple[int, int, Cause]] = [
            (since, until, ("resource", name))
            for since, until, name in self._shortages.between(needs, start, reach)
            if booking.work and time.work_between(since, until)
        ]
        if not self._table.shop.pause_over_breaks:
            breaks = time.breaks_between(
                start, min(reach, start + (MOST_CYCLES * time.period or reach))
            )
            obstacles += [(*span, ("break", "")) for span in breaks]
            obstacles.sort()
        held, needed = _held(booking), booking.setup + booking.work
        obstacles.append((end, end, held if is_last else ("machine", centre_of(lane.machine))))
        for since, until, cause in obstacles:
            opens, closes = (max(start, min(at, end)) for at in (since, until))
            if opens > start:
                is_enough = time.work_between(start, since) >= needed
                shares[held if is_enough else cause] += time.work_between(start, opens)
            shares[cause] += time.work_between(opens, closes)
            start = closes

    def _lane(self, machine: Machine) -> Lane:
        if machine.name not in self._lanes:
            holidays = [window for window in machine.downtime if window in self._holidays]
            self._lanes[machine.name] = Lane(self._table, machine, holidays)
        return self._lanes[machine.name]


def _held(booking: Booking) -> Cause:
    return "held", "" if booking.operation.pinned_start is None else PINNED


def _first(ahead: Counter[str], cause: str) -> tuple[str, ...]:
    return tuple(job for job, _ in ahead.most_common(_NAMED_AHEAD)) if cause == "machine" else ()
