"""A shop as an activity network: what all its schedules have in common."""

from functools import cached_property

from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.calendar import Mode, ShopCalendar, calendar_of
from paretoshop.shop.parts import ShopData
from paretoshop.shop.precedence import predecessors, successors


class Network:
    """Operations are numbered from 0, job by job, and the lists are by that number.

    Times are in ticks of the shop's own calendar, unless a finer one is given. The costly parts are
    worked out when they are first asked for.
    """

    def __init__(self, shop: ShopData, calendar: ShopCalendar | None = None) -> None:
        self.shop, self.calendar = shop, calendar or calendar_of(shop)
        self.now = self.calendar.ticks(shop.now)
        self.machines = {machine.name: machine for machine in shop.machines}
        self.jobs = [job for job in shop.jobs for _ in job.operations]
        self.operations = [operation for job in shop.jobs for operation in job.operations]
        self.releases = self.calendar.all_ticks([job.release for job in self.jobs])
        self.waits = self.calendar.all_ticks([step.wait for step in self.operations])
        self._pinned_modes: dict[int, list[Mode]] = {}

    @cached_property
    def keys(self) -> list[tuple[str, str]]:
        """The names of its job and of itself."""
        return [(job.name, step.name) for job in self.shop.jobs for step in job.operations]

    @cached_property
    def numbers(self) -> dict[tuple[str, str], int]:
        return {key: number for number, key in enumerate(self.keys)}

    @cached_property
    def before(self) -> list[list[int]]:
        return predecessors(self.shop)

    @cached_property
    def after(self) -> list[list[int]]:
        return successors(self.before)

    @cached_property
    @in_bulk()
    def modes(self) -> list[list[Mode]]:
        return list(map(self.calendar.modes, self.operations))

    def usable_modes(self, number: int) -> list[Mode]:
        """Only those of pinned work are kept, being slow to find. All would take much memory."""
        if (operation := self.operations[number]).pinned_start is None:
            return self.calendar.usable_modes(operation)
        if number not in self._pinned_modes:
            self._pinned_modes[number] = self.calendar.usable_modes(operation)
        return self._pinned_modes[number]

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
