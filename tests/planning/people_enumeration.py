"""The true best of a tiny shop with people, by branch and bound over every start.

A setup holds its people before the start, and a shift may end at any tick, so the earliest start is
not always the best. Operations are taken in the order of their starts, and each tries them all.
"""

from fractions import Fraction
from itertools import count, takewhile

from tests.planning.flow_enumeration import Search, true_flow_front

OBJECTIVES = "makespan", "total_tardiness"


def true_best(sketch, objective):
    """None if there is no schedule. Each job must be due and have a weight, and none be pinned."""
    if not (front := true_flow_front(sketch, [objective])):
        return None
    search, [(best,)] = Search(sketch), front
    seen, waiting = set(), [((), 0)]
    while waiting:
        runs, clock = waiting.pop()
        if len(runs) == len(search.steps):
            best = min(best, search.scores(runs)[objective])
            continue
        starts = _worth_trying(search, objective, runs, clock, best)
        for run in search.next_runs(runs, starts) if starts else ():
            child = tuple(sorted((*runs, run), key=lambda each: each.machine))
            if child not in seen:
                seen.add(child)
                waiting.append((child, run.start))
    return float(best)


def _worth_trying(search, objective, runs, clock, best):
    return list(takewhile(lambda t: _bound(search, objective, runs, t) < best, count(clock)))


def _bound(search, objective, runs, clock):
    """If all else starts from `clock` on, and waits for no machine and no person."""
    done, ends = {run.members[0]: run.end for run in runs}, []
    for index, step in enumerate(search.steps):
        if index not in done:
            before = (
                [] if step.is_first else [done[index - 1] + search.steps[index - 1].operation.wait]
            )
            ready = max([clock, step.job.release, *before])
            done[index] = min(
                search.rules.run_hours(step, option).after(ready, option.duration)
                for option in search.rules.options[index]
            )
        if step.is_last:
            ends.append((step.job, done[index] + step.operation.wait))
    if objective == "makespan":
        return max(end for _, end in ends)
    return sum(Fraction(job.weight) * max(0, end - job.due) for job, end in ends)
