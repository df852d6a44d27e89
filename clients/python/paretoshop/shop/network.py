"""A shop as an activity network: what all its schedules have in common."""

from functools import cached_property
from itertools import accumulate

from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.calendar import Mode, ShopCalendar, calendar_of
from paretoshop.shop.parts import Job, Operation, ShopData
from paretoshop.shop.precedence import predecessors, successors


class Network:
    """Operations are numbered from 0, job by job, and the lists are by that number.

    Times are in ticks of the shop's own calendar, unless a finer one is given. Each part is worked
    out when it is first asked for.
    """

    def __init__(self, shop: ShopData, calendar: ShopCalendar | None = None) -> None:
        self.shop, self._calendar = shop, calendar
        self.machines = {machine.name: machine for machine in shop.machines}

    @cached_property
    def calendar(self) -> ShopCalendar:
        return self._calendar or calendar_of(self.shop)

    @cached_property
    def now(self) -> int:
        return self.calendar.ticks(self.shop.now)

    @cached_property
    def jobs(self) -> list[Job]:
        return [job for job in self.shop.jobs for _ in job.operations]

    @cached_property
    def operations(self) -> list[Operation]:
        return [operation for job in self.shop.jobs for operation in job.operations]

    @cached_property
    def keys(self) -> list[tuple[str, str]]:
        """The names of its job and of itself."""
        return [(job.name, step.name) for job in self.shop.jobs for step in job.operations]

    @cached_property
    def numbers(self) -> dict[tuple[str, str], int]:
        return {key: number for number, key in enumerate(self.keys)}

    @cached_property
    def last_operations(self) -> dict[str, int]:
        """By the name of their job."""
        stops = accumulate(len(job.operations) for job in self.shop.jobs)
        return {job.name: stop - 1 for job, stop in zip(self.shop.jobs, stops, strict=True)}

    @cached_property
    def before(self) -> list[list[int]]:
        return predecessors(self.shop)

    @cached_property
    def after(self) -> list[list[int]]:
        return successors(self.before)

    @cached_property
    def releases(self) -> list[int]:
        return list(self.calendar.all_ticks([job.release for job in self.jobs]))

    @cached_property
    def waits(self) -> list[int]:
        return list(self.calendar.all_ticks([step.wait for step in self.operations]))

    @cached_property
    @in_bulk()
    def modes(self) -> list[list[Mode]]:
        return list(map(self.calendar.modes, self.operations))

    @cached_property
    @in_bulk()
    def usable_modes(self) -> list[list[Mode]]:
        return list(map(self.calendar.usable_modes, self.operations))

    def setup(self, previous: int | None, number: int, mode: Mode) -> int:
        """The mode's own setup, plus the changeover from the machine's previous operation."""
        if self.machines[mode.machine].unlimited:
            return 0
        pair = "" if previous is None else self._family(previous), self._family(number)
        anywhere = self._changeovers.get(("", *pair), 0)
        changeover = self._changeovers.get((mode.machine, *pair), anywhere)
        return mode.setup + self.calendar.ticks(changeover)

    def name(self, number: int) -> str:
        job, operation = self.keys[number]
        return f"job {job!r}, operation {operation!r}"

    @cached_property
    def _changeovers(self) -> dict[tuple[str, str, str], float]:
        return {(s.machine, s.before, s.after): s.duration for s in self.shop.setups}

    def _family(self, number: int) -> str:
        return self.jobs[number].family_of(self.operations[number])
