"""The true front of a tiny shop, from every order of its operations and every choice of machines.

It walks the calendar one tick at a time, and shares no code with the engine or with `check`.
"""

from fractions import Fraction
from functools import cache
from operator import le

HORIZON = 400


def true_front(sketch, objectives):
    """Sorted points in the user's unit. There are none if no schedule is feasible."""
    points = {tuple(values[name] for name in objectives) for values in _Tree(sketch).outcomes()}
    front = []
    for point in sorted(points):
        if not any(all(map(le, other, point)) for other in front):
            front.append(point)
    return [tuple(map(sketch.time, point)) for point in front]


class _Tree:
    """A node holds each job's (steps done, end) and each machine's (end, family, workload)."""

    def __init__(self, sketch):
        self.sketch = sketch
        self.setups = {(s.machine, s.before, s.after): s.duration for s in sketch.setups}
        self.names = [machine.name for machine in sketch.machines]
        self.works = cache(self._works)

    def outcomes(self):
        nodes = {(((0, 0),) * len(self.sketch.jobs), ((0, "", 0),) * len(self.names), 0)}
        for _ in range(sum(len(job.operations) for job in self.sketch.jobs)):
            nodes = {child for node in nodes for child in self._children(*node)}
        return [self._objectives(*node) for node in nodes]

    def _children(self, jobs, machines, total_setup):
        for j, (job, (done, ready)) in enumerate(zip(self.sketch.jobs, jobs, strict=True)):
            for operation in job.operations[done : done + 1]:
                family = operation.family or job.family or job.name
                for name, duration in operation.options.items():
                    m = self.names.index(name)
                    free, last, workload = machines[m]
                    general = self.setups.get(("", last, family), 0)
                    setup = self.setups.get((name, last, family), general)
                    end = self._end(operation, m, max(ready, job.release), free, setup)
                    if end is not None:
                        yield (
                            (*jobs[:j], (done + 1, end), *jobs[j + 1 :]),
                            (*machines[:m], (end, family, workload + duration), *machines[m + 1 :]),
                            total_setup + setup,
                        )

    def _end(self, operation, machine, ready, free, setup):
        """The earliest end. No objective gains from a later one."""
        name, pin = self.names[machine], operation.pinned_start
        if operation.pinned_machine not in ("", name):
            return None
        if pin is None:
            free = max(free, self.sketch.now)
        duration = operation.options[name]
        for start in range(max(ready, self._after(machine, free, setup)), HORIZON):
            if pin in (None, start):
                end = self._after(machine, start, duration)
                can_start = self.works(machine, start) or not duration
                if can_start and (self.sketch.pauses or end == start + duration):
                    return end
        return None

    def _after(self, machine, time, work):
        while work:
            work -= self.works(machine, time)
            time += 1
        return time

    def _works(self, index, time):
        machine = self.sketch.machines[index]
        on_shift = not machine.shifts or any(
            (time - start) % machine.shifts.period < end - start
            for start, end in machine.shifts.windows
        )
        return on_shift and not any(start <= time < end for start, end in machine.downtime)

    def _objectives(self, jobs, machines, total_setup):
        workloads = [workload for _, _, workload in machines]
        return {
            "makespan": max(end for _, end in jobs),
            "critical_workload": max(workloads),
            "total_workload": sum(workloads),
            "total_tardiness": sum(
                Fraction(job.weight) * (end - job.due)
                for job, (_, end) in zip(self.sketch.jobs, jobs, strict=True)
                if job.due is not None and end > job.due
            ),
            "total_setup": total_setup,
        }
