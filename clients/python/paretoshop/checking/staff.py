"""Whether the people that a schedule names can do its work, and cover each need by skill."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise

from paretoshop.checking.calendars import Ticks
from paretoshop.checking.exact import ExactShop
from paretoshop.checking.fault import Finding
from paretoshop.checking.queues import Task
from paretoshop.checking.resources import Hold, Phase


class Staffing:
    """A batch is staffed as a whole, on any of its rows. Overtime comes with its own people.

    Where a run or a setup is not where it should be, nobody can tell whom it needs when. Those who
    could be at work as the schedule says are gathered in `holds`, to be counted with all others.
    """

    def __init__(
        self,
        exact: ExactShop,
        phases: Iterable[Phase],
        mistimed: Collection[Task],
        badly_set_up: Collection[Task],
    ) -> None:
        self._exact, self._mistimed, self._badly_set_up = exact, mistimed, badly_set_up
        self._phases: dict[Task, list[Phase]] = defaultdict(list)
        for phase in map(Phase.less_overtime, phases):
            if phase.demand.skills and phase.stretches:
                self._phases[phase.task].append(phase)
        shop = exact.shop
        self._has_shifts = any(r.shifts or r.overrides for r in shop.resources) or any(
            machine.shifts for machine in shop.machines
        )
        self.holds: list[Hold] = []

    def faults(self, tasks: Iterable[Task]) -> Iterator[tuple[Task, Finding]]:
        for leader in tasks:
            members = leader, *leader.riders
            if not leader.is_rider and not any(task in self._mistimed for task in members):
                yield from self._batch_faults(members)

    def _batch_faults(self, members: Sequence[Task]) -> Iterator[tuple[Task, Finding]]:
        exact, leader, staff = self._exact, members[0], []
        for task in members:
            for name, skill, start, end in task.row.staff:
                if not -math.inf < start < end < math.inf:
                    words = f"{name!r:.60} works on it from {start} to {end}, which is no time"
                    yield task, ("staff", words)
                    continue
                first, last = exact.ticks(start), exact.ticks(end)
                if leader in self._badly_set_up:
                    first = max(first, leader.start)
                if first < last:
                    staff.append(Hold(task, name, exact.parts, [(first, last)], skill))
        phases = [phase for task in members for phase in self._phases.get(task, ())]
        mismatches = list(self._mismatches(phases, staff))
        yield from mismatches
        found: set[tuple[str, str]] = set()
        for hold in staff:
            # An entry that reaches beyond the work has its fault, and may be of any length.
            is_beyond = hold.stretches[0][1] > leader.end
            if not (finding := self._unfit(hold, leader.end)):
                self.holds += [] if is_beyond else [hold]
            elif (key := (finding[0], hold.resource)) not in found:
                found.add(key)
                yield hold.task, finding
        if not (mismatches or self._has_shifts):
            yield from self._handovers(phases, staff)

    def _unfit(self, hold: Hold, horizon: Ticks) -> Finding | None:
        exact, name, [(start, end)] = self._exact, hold.resource, hold.stretches
        if (skills := exact.supply.skills_of.get(name)) is None:
            return "person", f"{name!r:.60} works on it, and the shop has no such person"
        if hold.skill not in skills:
            return "skill", f"{name!r} serves its need of {hold.skill!r:.60}, and lacks that skill"
        for since, _, there in exact.capacities[name].pieces(max(start, 0), min(end, horizon)):
            if there < exact.parts:
                cause = "but is off shift or absent then"
                return "absent", f"{name!r} works on it at {exact.units(since)}, {cause}"
        return None

    def _mismatches(
        self, phases: Sequence[Phase], staff: Sequence[Hold]
    ) -> Iterator[tuple[Task, Finding]]:
        """For each skill, the first time with too few people, and the first with too many."""
        surplus: dict[str, Counter[Ticks]] = defaultdict(Counter)
        counts = [(hold.skill, 1, hold.stretches) for hold in staff]
        counts += [(s, -count, p.stretches) for p in phases for s, count in p.demand.skills]
        for skill, count, stretches in counts:
            for start, end in stretches:
                surplus[skill][start] += count
                surplus[skill][end] -= count
        for skill, changes in surplus.items():
            level, signs = 0, {0}
            for time, until in pairwise(sorted(time for time, n in changes.items() if n)):
                level += changes[time]
                if (sign := (level > 0) - (level < 0)) not in signs:
                    signs.add(sign)
                    yield self._mismatch(phases, staff, skill, time, until)

    def _mismatch(
        self, phases: Sequence[Phase], staff: Sequence[Hold], skill: str, time: Ticks, until: Ticks
    ) -> tuple[Task, Finding]:
        span = f"from {self._exact.units(time)} to {self._exact.units(until)}"
        there = [hold for hold in staff if hold.skill == skill and _is_on(hold, time)]
        needy = [p for p in phases if skill in dict(p.demand.skills) and _is_on(p, time)]
        if not needy:
            words = f"{there[0].resource!r:.60} works on it {span}, when it has no need of"
            return there[0].task, ("overstaffed", f"{words} the skill {skill!r:.60}")
        wanted = sum(dict(phase.demand.skills)[skill] for phase in needy)
        words = f"{span} its {needy[0].name} needs {wanted} with the skill {skill!r}, and has"
        if len(there) > wanted:
            return there[-1].task, ("overstaffed", f"{words} {len(there)}")
        staffed = {hold.task for hold in there}
        task = next((phase.task for phase in needy if phase.task not in staffed), needy[0].task)
        return task, ("unstaffed", f"{words} {len(there) or 'nobody'}")

    def _handovers(
        self, phases: Sequence[Phase], staff: Sequence[Hold]
    ) -> Iterator[tuple[Task, Finding]]:
        """A setup and its run may have different people."""

        def team(time: Ticks) -> Counter[tuple[str, str]]:
            return Counter((hold.resource, hold.skill) for hold in staff if _is_on(hold, time))

        for phase in {phase.name: phase for phase in phases}.values():
            begin = phase.stretches[0][0]
            starts = ((hold.stretches[0][0], hold) for hold in staff)
            for time, hold in starts:
                is_later = time > begin and _is_on(phase, time)
                if is_later and (hold.resource, hold.skill) in team(time) - team(begin):
                    words = f"{hold.resource!r:.60} takes over its {phase.name} at"
                    rule = "in a shop without shifts or absences, whoever starts it stays"
                    yield hold.task, ("handover", f"{words} {self._exact.units(time)}; {rule}")
                    break


def _is_on(work: Hold | Phase, time: Ticks) -> bool:
    return any(start <= time < end for start, end in work.stretches)
