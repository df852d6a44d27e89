"""A shop as an activity network: what all its schedules have in common."""

from functools import cached_property

from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.calendar import Mode, ShopCalendar, calendar_of
from paretoshop.shop.parts import ShopData, has_begun
from paretoshop.shop.precedence import predecessors, successors
from paretoshop.shop.ticks import share_of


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
        """Work that is pinned into one batch lasts as long as that.

        Only the modes of pinned work are kept, being slow to find. All would take much memory.
        """
        if (operation := self.operations[number]).pinned_start is None:
            return self.calendar.usable_modes(operation)
        if number not in self._pinned_modes:
            modes = self.calendar.usable_modes(operation)
            if length := self._pinned_batches.get(self._pinned_batch(number, modes)):
                modes = [mode._replace(duration=max(mode.duration, length)) for mode in modes]
            self._pinned_modes[number] = modes
        return self._pinned_modes[number]

    def has_begun(self, number: int) -> bool:
        return has_begun(self.operations[number], self.shop.now)

    def previous(self, number: int) -> int | None:
        """The operation before it in its job."""
        return number - 1 if number and self.jobs[number - 1] is self.jobs[number] else None

    def trip(self, origin: str, number: int, machine: str) -> int:
        """The transport to an operation on that machine. `origin` is empty for its job's first."""
        if not self._trips or self.has_begun(number):
            return 0
        is_under_way = not origin and self.jobs[number].operations_done
        return 0 if is_under_way else self._trips.get((origin, machine), 0)

    def transfer_work(self, giver: int, mode: Mode) -> int:
        """Of a mode of `giver` or of its job's next operation: the work on one transfer batch."""
        share = self.operations[giver].transfer_share
        if share and not self.calendar.moves_whole(mode):
            return share_of(mode.duration, share)
        return mode.duration

    def max_wait(self, number: int) -> int | None:
        """None also if there is nothing for it to count from, or if the operation has begun."""
        longest = self.operations[number].max_wait
        if longest is None or self.has_begun(number):
            return None
        is_running = (
            self.previous(number) is not None or self.jobs[number].waiting_since is not None
        )
        return self.calendar.ticks(longest) if is_running else None

    def family(self, number: int) -> str:
        return self.jobs[number].family_of(self.operations[number])

    def setup(self, previous: int | None, number: int, mode: Mode) -> int:
        """The mode's own setup, plus the changeover from the machine's previous operation."""
        if self.machines[mode.machine].unlimited:
            return 0
        pair = "" if previous is None else self.family(previous), self.family(number)
        anywhere = self._changeovers.get(("", *pair), 0)
        changeover = self._changeovers.get((mode.machine, *pair), anywhere)
        return mode.setup + self.calendar.ticks(changeover)

    def name(self, number: int) -> str:
        job, operation = self.keys[number]
        return f"job {job!r}, operation {operation!r}"

    @cached_property
    def _changeovers(self) -> dict[tuple[str, str, str], float]:
        return {(s.machine, s.before, s.after): s.duration for s in self.shop.setups}

    @cached_property
    def _trips(self) -> dict[tuple[str, str], int]:
        return {(a, b): self.calendar.ticks(time) for a, b, time in self.shop.transports}

    @cached_property
    def _pinned_batches(self) -> dict[tuple[str, float] | None, int]:
        """The length of each."""
        lengths: dict[tuple[str, float] | None, int] = {}
        for number, step in enumerate(self.operations if self.calendar.batch_capacity else ()):
            if step.pinned_start is not None:
                modes = self.calendar.usable_modes(step)
                if batch := self._pinned_batch(number, modes):
                    lengths[batch] = max(lengths.get(batch, 0), min(m.duration for m in modes))
        return lengths

    def _pinned_batch(self, number: int, modes: list[Mode]) -> tuple[str, float] | None:
        """Its machine and start, if its pin leaves it no other."""
        machines, start = {mode.machine for mode in modes}, self.operations[number].pinned_start
        if len(machines) != 1 or start is None or not all(mode.duration for mode in modes):
            return None
        machine = modes[0].machine
        return (machine, start) if machine in self.calendar.batch_capacity else None
