"""The two phases of an operation, its setup and its run: what each holds, and when it can go on.

A phase has a break wherever its machine has one, and wherever its needs could not be met even if
nothing else were done. So its end follows from its start alone, whoever is busy.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import and_

from paretoshop.errors import InputError
from paretoshop.shop import limits
from paretoshop.shop.capacity import Capacity, Demand, shortages
from paretoshop.shop.parts import Machine, ShopData
from paretoshop.shop.resources import Need
from paretoshop.shop.spans import Span, merged, without
from paretoshop.shop.ticks import to_ticks
from paretoshop.shop.workforce import Skills, Workforce
from paretoshop.shop.working_time import WorkingTime, common_cycle, on_shift, while_met


@dataclass(frozen=True, eq=False, slots=True)
class Phase:
    """`needs` are parts of named resources. Unless it `recurs`, there comes a day after which they
    are never met, and `time` is its machine's. People fill its `skills` in the part of that time
    which is `staffed`: all but overtime, which comes with its own.
    """

    time: WorkingTime
    needs: Mapping[str, int]
    skills: Skills
    staffed: WorkingTime
    recurs: bool = True


class Phases:
    """Makes each distinct phase of a shop once. Equal working times are one object too."""

    def __init__(
        self,
        shop: ShopData,
        capacity: Mapping[str, Capacity],
        workforce: Workforce,
        scale: int,
        amount_scale: int,
    ) -> None:
        self._capacity, self._workforce, self._amount_scale = capacity, workforce, amount_scale
        self._machines = {machine.name: machine for machine in shop.machines}
        self._times: dict[WorkingTime, WorkingTime] = {}
        self._phases: dict[tuple[WorkingTime, tuple[Need, ...], str], Phase] = {}
        self._written_out, self._scale = 0, scale
        self._usual_time = {
            machine.name: self._working_time(machine, scale, f"machines[{index}]")
            for index, machine in enumerate(shop.machines)
        }
        self.working_time = {m.name: self.without_needs(m.name).time for m in shop.machines}
        self._unattended = {
            m.name: self._shared(on_shift(replace(m, shifts=None, holidays=()), scale))
            for m in shop.machines
            if m.unattended
        }

    def running(self, machine: str, own: tuple[Need, ...] = ()) -> Phase:
        """Of an operation with needs of its `own`."""
        if machine in self._unattended:
            return self._phase(machine, self._unattended[machine], own)
        needs = *self._machines[machine].needs, *own
        return self._phase(machine, self._usual_time[machine], needs)

    def setting_up(self, machine: str, own: tuple[Need, ...] = ()) -> Phase:
        if self._machines[machine].unlimited:
            return self.without_needs(machine)
        needs = *self._machines[machine].setup_needs, *own
        return self._phase(machine, self._usual_time[machine], needs)

    def without_needs(self, machine: str) -> Phase:
        return self._phase(machine, self._usual_time[machine], ())

    def least_of(self, machine: str, runs: Sequence[Phase]) -> Phase:
        """The run that needs only what all of these do."""
        needs = reduce(and_, (Counter(run.needs) for run in runs))
        skills = reduce(and_, (Counter(run.skills) for run in runs))
        return self._narrowed(machine, self.running(machine).staffed, needs, skills)

    def gained(self, machine: str, phase: Phase, start: float, end: float) -> list[Span]:
        """What a window of overtime adds to a phase's time. Named resources are needed as ever."""
        own = self._machines[machine]
        needs = Counter(phase.needs) | self._counted(own.needs)[0]
        window = to_ticks(max(start, 0), self._scale), to_ticks(max(end, 0), self._scale)
        lost = [(to_ticks(a, self._scale), to_ticks(b, self._scale)) for a, b in own.downtime]
        lost += (
            *shortages(self._demands(needs, {}), *window),
            *phase.time.windows_between(*window),
        )
        return without([window], merged(lost))

    def all(self) -> Iterable[Phase]:
        """That were asked for so far."""
        return self._phases.values()

    def is_met(self, phase: Phase, start: int, work: int) -> bool:
        """Whether the needs of a phase that does not recur are there for so much work."""
        demands = self._demands(phase.needs, phase.skills)
        # What fails later than this has failed a period before.
        settled, period = common_cycle(phase.time, demands)
        end = min(phase.time.end_of_work(start, work), max(start, settled) + period)
        return not any(phase.staffed.work_between(*span) for span in shortages(demands, start, end))

    def in_words(self, phase: Phase, otherwise: str) -> str:
        """The first need that is above all capacity. If there is none, all and then `otherwise`."""

        def amount(parts: int) -> str:
            return f"{parts / self._amount_scale:g}"

        for name, parts in phase.needs.items():
            if parts > (peak := (capacity := self._capacity[name]).usual_peak):
                dated = " once its overrides are past" if capacity.cycle_first else ""
                most = f"which has at most {amount(peak)}{dated}"
                return f"{amount(parts)} of {name!r}, {most}; raise that or lower the need"
        listed = [f"{amount(parts)} of {name!r}" for name, parts in phase.needs.items()]
        listed += (f"{count} with the skill {skill!r}" for skill, count in phase.skills.items())
        if phase.skills and not self._workforce.presence(phase.skills, phase.needs).usual_peak:
            otherwise = "and so many are never at work together; train somebody or lower the need"
        return f"{' and '.join(listed)}, {otherwise}"

    def _working_time(self, machine: Machine, scale: int, field: str) -> WorkingTime:
        shifts, needs = self._shared(on_shift(machine, scale)), tuple(machine.needs)
        if (manned := self._phase(machine.name, shifts, needs)).recurs:
            self._written_out += len(manned.staffed.windows) * (manned.staffed is not shifts)
            return manned.staffed
        words = self.in_words(manned, "and never has that in its shifts; let their shifts meet")
        message = f"machine {machine.name!r}: it can never work, since it needs {words}"
        raise InputError(message, field=field)

    def _phase(self, machine: str, time: WorkingTime, needs: tuple[Need, ...]) -> Phase:
        key = time, needs, machine if self._machines[machine].bought_overtime else ""
        if not (phase := self._phases.get(key)):
            phase = self._phases[key] = self._narrowed(machine, time, *self._counted(needs))
        return phase

    def _counted(self, needs: Iterable[Need]) -> tuple[Counter[str], Counter[str]]:
        """Those by name, and those by skill."""
        named, skills = Counter[str](), Counter[str]()
        for need in needs:
            if need.skill:
                skills[need.skill] += int(need.amount)
            else:
                named[need.resource] += to_ticks(need.amount, self._amount_scale)
        return +named, +skills

    def _narrowed(
        self, machine: str, time: WorkingTime, needs: Mapping[str, int], skills: Skills
    ) -> Phase:
        met: WorkingTime | None = time
        if demands := self._demands(needs, skills):
            self._count_windows(machine, time, demands)
            met = while_met(time, demands)
            if met and _is_same(met, time):
                met = time
        staffed = self._shared(met or time)
        usual = Phase(staffed, dict(needs), dict(skills), staffed, recurs=bool(met))
        bought = self._machines[machine].bought_overtime
        gains = [span for a, b, _ in bought for span in self.gained(machine, usual, a, b)]
        return replace(usual, time=self._shared(staffed.with_spans(gains))) if gains else usual

    def _demands(self, needs: Mapping[str, int], skills: Skills) -> list[Demand]:
        """Those that are at some time above the capacity."""
        demands = [(self._capacity[name], amount) for name, amount in needs.items()]
        if skills:
            demands.append((self._workforce.presence(skills, needs), 1))
        return [(capacity, amount) for capacity, amount in demands if amount > capacity.least]

    def _count_windows(self, machine: str, time: WorkingTime, demands: list[Demand]) -> None:
        """Refuse calendars whose periods meet too seldom for them to be written out together."""
        settled, period = common_cycle(time, demands)
        cycles = [(len(time.windows) - time.cycle_first, time.period)]
        cycles += [(len(c.steps) - c.cycle_first, c.period) for c, _ in demands]
        count = sum((settled + 2 * period) // each * size for size, each in cycles if each)
        if count + self._written_out > limits.MAX_WINDOWS:
            raise InputError(
                f"machine {machine!r}: its shifts and those of the resources needed on it make"
                f" over {limits.MAX_WINDOWS:,} working windows before they repeat; give them one"
                " period, and drop downtime and overrides that lie far ahead",
                field="resources",
            )

    def _shared(self, time: WorkingTime) -> WorkingTime:
        return self._times.setdefault(time, time)


def _is_same(part: WorkingTime, whole: WorkingTime) -> bool:
    """Whether a part of some working time, which is written out further, is all of it."""
    end = max(part.cycle_start, whole.cycle_start) + max(part.period, whole.period) + 1
    return part.worked(end) == whole.worked(end)
