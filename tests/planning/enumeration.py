"""The true front of a tiny shop, from all of its schedules.

Most objectives gain nothing from a later start. For them it is enough to take the operations in
every order, each as early as it can be with each of its options. For the others the enumeration
steps through time, and at each tick tries to start each operation, or none.
"""

from collections import defaultdict
from fractions import Fraction
from operator import le
from typing import NamedTuple

from tests.planning.rules import Rules

PATIENT = {"total_flow_time", "moved_operations"}
_COUNTS = {"late_jobs", "moved_operations"}
_GREATEST = {"makespan", "critical_workload", "max_tardiness"}


def true_front(sketch, objectives, every_start=False):
    """Sorted points in the user's unit. There are none if no schedule is feasible."""
    search = _Search(sketch, objectives)
    front = search.by_tick() if every_start or PATIENT & set(objectives) else search.by_order()
    return [
        tuple(
            v if name in _COUNTS else sketch.time(v)
            for name, v in zip(objectives, point, strict=True)
        )
        for point in sorted(front)
    ]


class _Queue(NamedTuple):
    free: int = 0
    family: str = ""
    load: int = 0


class _State(NamedTuple):
    """All that the rest of a schedule depends on. `done` is when each step's wait ends, or None."""

    done: tuple
    queues: tuple
    held: tuple = ()


class _Search:
    """Each state keeps the non-dominated points of the part-schedules that lead to it."""

    def __init__(self, sketch, objectives):
        self.rules, self.objectives = Rules(sketch), objectives
        self.names = list(self.rules.machines)
        root = _State((None,) * len(self.rules.steps), (_Queue(),) * len(self.names))
        self.start = {root: [(0,) * len(objectives)]}

    def by_order(self):
        layer = self.start
        for _ in self.rules.steps:
            layer = self._children(layer, clock=None)
        return non_dominated(point for points in layer.values() for point in points)

    def by_tick(self):
        front, seen = [], defaultdict(list)
        waiting, clock = self.start, 0
        while waiting:
            layer, waiting = waiting, defaultdict(list)
            while layer := self._unseen(layer, clock, seen, front):
                for state, points in layer.items():
                    if None not in state.done:
                        front = non_dominated([*front, *points])
                    elif not self._missed_a_pin(state, clock):
                        idle = {"total_flow_time": self._jobs_begun(state)}
                        later = self._a_tick_later(state, clock + 1)
                        waiting[later] += [self._plus(point, idle) for point in points]
                layer = self._children(layer, clock)
            clock += 1
        return front

    def _children(self, layer, clock):
        children = defaultdict(list)
        for state, points in layer.items():
            for index, step in enumerate(self.rules.steps):
                earlier = [state.done[other] for other in step.follows]
                if state.done[index] is None and None not in earlier:
                    ready = max([step.job.release, *earlier])
                    for option in self.rules.options[index]:
                        if placed := self._place(state, index, option, ready, clock):
                            child, costs = placed
                            children[child] += [self._plus(point, costs) for point in points]
        return {state: non_dominated(points) for state, points in children.items()}

    def _place(self, state, index, option, ready, clock):
        """The state and the costs after one more step, which starts at `clock` or else soonest."""
        machine = option.machine
        rules, step, m = self.rules, self.rules.steps[index], self.names.index(machine)
        pin, queue = step.operation.pinned_start, state.queues[m]
        setup = rules.setup(step, option, queue.family)
        is_unlimited = rules.machines[machine].unlimited
        free = max(0 if is_unlimited else queue.free, rules.sketch.now if pin is None else 0)
        start = max(ready, rules.hours(machine).after(free, setup), pin or 0, clock or 0)
        while pin in (None, start) and clock in (None, start):
            if (run := rules.run(index, option, start)) and rules.fits(state.held + run[1]):
                break
            start += 1
        else:
            return None
        (end, held), load = run, 0 if is_unlimited else option.duration
        if not is_unlimited:
            total = queue.load + load * ("critical_workload" in self.objectives)
            queue = _Queue(end, step.family if rules.sketch.setups else "", total)
        done = end + step.operation.wait
        child = _State(
            (*state.done[:index], done, *state.done[index + 1 :]),
            (*state.queues[:m], queue, *state.queues[m + 1 :]),
            tuple(sorted(state.held + held)),
        )
        costs = {"critical_workload": queue.load, "total_workload": load, "total_setup": setup}
        return child, costs | _timing_costs(step, machine, start, done)

    def _plus(self, point, costs):
        return tuple(
            max(value, costs.get(name, 0)) if name in _GREATEST else value + costs.get(name, 0)
            for name, value in zip(self.objectives, point, strict=True)
        )

    def _jobs_begun(self, state):
        """How many have started their first step and not yet their last."""
        steps = zip(self.rules.steps, state.done, strict=True)
        return sum(step.is_first - step.is_last for step, done in steps if done is not None)

    def _missed_a_pin(self, state, clock):
        steps = zip(self.rules.steps, state.done, strict=True)
        return any(done is None and step.operation.pinned_start == clock for step, done in steps)

    def _a_tick_later(self, state, clock):
        """The state without what is past, so that schedules with one future meet in it."""
        queues = []
        for machine, queue in zip(self.names, state.queues, strict=True):
            free = queue.free
            hours = self.rules.hours(machine)
            while hours.recur and hours.after(free + 1, self.rules.longest_setup) <= clock:
                free += 1
            queues.append(queue._replace(free=free))
        done = (None if time is None else max(time, clock) for time in state.done)
        return _State((*done,), (*queues,), tuple(use for use in state.held if use[0] >= clock))

    def _unseen(self, layer, clock, seen, front):
        """Less the points that are no better than a whole plan, or than one whole periods ago."""
        fresh = {}
        for state, points in layer.items():
            since = min(clock, *(queue.free for queue in state.queues)) - self.rules.settled
            shift = max(0, since) // self.rules.period * self.rules.period
            known = seen[clock - shift, _shifted(state, shift)]
            for point in sorted(points):
                if not any(all(map(le, other, point)) for other in (*known, *front)):
                    known.append(point)
                    fresh.setdefault(state, []).append(point)
        return fresh


def _timing_costs(step, machine, start, done):
    operation, job = step.operation, step.job
    stays = operation.planned_start == start and operation.planned_machine in ("", machine)
    costs = {"moved_operations": int(operation.planned_start is not None and not stays)}
    if step.is_last:
        late = 0 if job.due is None else max(0, done - job.due)
        costs |= {"makespan": done, "total_flow_time": done - start, "max_tardiness": late}
        costs |= {"total_tardiness": Fraction(job.weight) * late, "late_jobs": int(late > 0)}
    return costs


def _shifted(state, shift):
    if not shift:
        return state
    return _State(
        tuple(None if time is None else time - shift for time in state.done),
        tuple(queue._replace(free=queue.free - shift) for queue in state.queues),
        tuple((tick - shift, *use) for tick, *use in state.held),
    )


def non_dominated(points):
    front = []
    for point in sorted(set(points)):
        if not any(all(map(le, other, point)) for other in front):
            front.append(point)
    return front
