"""Why an operation does not start though its machine is free and it has all that it needs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from paretoshop.explaining.loads import centre_of
from paretoshop.schedule.activity import Activity
from paretoshop.schedule.batches import Batch
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.parts import stored_until
from paretoshop.shop.working_time import WorkingTime

# A cause, its subject and perhaps its source and its phase, as in a Share.
Cause = tuple[str, ...]
# A cause, and the time until which it holds.
Hold = tuple[Cause, int]

# The subjects of "held".
PINNED, PAST = "pin", "now"
STORAGE = "storage"


class Holds:
    def __init__(self, table: Timetable) -> None:
        self._table, self._of_batch = table, cache(self._holds_of_batch)

    def of(self, activity: Activity) -> Sequence[Hold]:
        """The rules that keep it back, but for a pin, which would keep it back without them."""
        if activity.operation.pinned_start is not None:
            return ()
        if batch := self._table.batch_of.get(activity.number):
            return [*self._of_batch(batch), *self._for_storage(activity)]
        return [*self._for_max_wait(activity), *self._for_storage(activity)]

    def _for_storage(self, activity: Activity) -> Iterator[Hold]:
        """Its order would only be stored the longer. That is no reason for one that is late."""
        job, table = activity.job, self._table
        date = stored_until(job)
        if date is not None and table.completions[job.name] <= max(date, job.due or date):
            yield (STORAGE, ""), activity.start

    def _holds_of_batch(self, batch: Batch) -> list[Hold]:
        table = self._table
        members = [table.activities[number] for number in batch.members]
        # A member that is pinned joins no sooner than that.
        joins = (
            table.supplied(each) if each.operation.pinned_start is None else each.start
            for each in members
        )
        full = ("batch", centre_of(members[0].machine)), max(joins)
        return [full, *(hold for each in members for hold in self._for_max_wait(each))]

    def _for_max_wait(self, activity: Activity) -> Iterator[Hold]:
        """Had it started sooner than this, its job's next operation would have waited too long."""
        table = self._table
        if activity.operation is activity.job.operations[-1]:
            return
        if (max_wait := table.network.max_wait(activity.number + 1)) is not None:
            following = table.activities[activity.number + 1]
            time = activity.mode.running.time
            start = time.start_of_work(following.start - max_wait, activity.mode.duration)
            yield ("max_wait", centre_of(following.machine)), start


def plain_hold(activity: Activity) -> Cause:
    return "held", "" if activity.operation.pinned_start is None else PINNED


def add_holds(
    holds: Sequence[Hold], time: WorkingTime, start: int, end: int, shares: Counter[Cause]
) -> int:
    """Account for the working time of a span in which one holds. Returns where the rest begins."""
    for cause, until in holds:
        if start < (stop := min(until, end)):
            shares[cause] += time.work_between(start, stop)
            start = stop
    return start
