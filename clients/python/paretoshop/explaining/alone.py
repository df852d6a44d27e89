"""How early an order could be complete if it, and the parts that it needs, had the shop."""

from paretoshop.explaining.timetable import Booking, Timetable


class Alone:
    """A lower bound: it leaves out changeovers, and parts that are in each other's way.

    Without `releases`, all material is there from the start.
    """

    def __init__(self, table: Timetable, *, releases: bool = True) -> None:
        self._table, self._releases = table, releases
        self._done: dict[int, int] = {}

    def completion(self, job: str) -> int:
        table, done = self._table, self._done
        wanted = table.jobs[job][-1].number
        stack = [wanted]
        while stack:
            if unknown := [number for number in table.before[stack[-1]] if number not in done]:
                stack += unknown
            elif (number := stack.pop()) not in done:
                done[number] = self._earliest_done(table.bookings[number])
        return done[wanted]

    def _earliest_done(self, booking: Booking) -> int:
        table, operation = self._table, booking.operation
        if operation.pinned_start is not None:
            return booking.done
        calendar, pauses = table.calendar, table.shop.pause_over_breaks
        release = calendar.ticks(booking.job.release) if self._releases else 0
        ready = max(release, table.now, *(self._done[n] for n in table.before[booking.number]))
        ends = [booking.end]
        for machine, work in calendar.usable_options(operation).items():
            time, start = calendar.working_time[machine], ready
            if operation.setup and not table.machines[machine].unlimited:
                start = max(start, time.end_of_work(table.now, calendar.ticks(operation.setup)))
            if not pauses:
                start = time.earliest_start(start, work, pauses)
            ends.append(time.end_of_work(start, work))
        return min(ends) + booking.done - booking.end
