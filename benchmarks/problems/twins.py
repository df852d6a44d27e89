"""Twins of a plain benchmark: each uses one real feature, and has the same answer.

So whatever a twin loses against the plain shop is lost by the search.
"""

from dataclasses import replace

from benchmarks.problems.problem import Problem, data
from benchmarks.reference import KNOWN
from paretoshop import Need, Resource, Shifts, Solution, Window, read

KINDS = "plain", "holiday", "shifts", "due", "crew"
_DAY, _SHIFT = 1440, 480


def twin(name: str, kind: str = "plain") -> Problem:
    """Whatever the kind, the problem's value is a makespan of the plain shop."""
    known = KNOWN[name]
    shop, best = read(data(f"instances/{known.path}")), known.best_makespan
    plain = Problem(shop, best=best, bound=known.lower_bound)
    match kind:
        case "plain":
            return plain
        case "holiday":
            away = replace(shop.machines[0], downtime=[Window(100 * best, 101 * best)])
            return replace(plain, shop=replace(shop, machines=[away, *shop.machines[1:]]))
        case "shifts":
            shifts = Shifts(_DAY, [Window(0, _SHIFT)])
            machines = [replace(machine, shifts=shifts) for machine in shop.machines]
            paused = replace(shop, machines=machines, pause_over_breaks=True)
            return replace(plain, shop=paused, reading=_time_worked)
        case "due":
            dated = replace(shop, jobs=[replace(job, due=best) for job in shop.jobs])
            return Problem(dated, "total_tardiness", best, reading=_last_end)
        case "crew":
            machines = [replace(machine, needs=[Need("crew")]) for machine in shop.machines]
            crew = Resource("crew", len(machines))
            return replace(plain, shop=replace(shop, machines=machines, resources=[crew]))
    raise LookupError(f"a twin is one of {', '.join(KINDS)}, not {kind!r}")


def _last_end(solution: Solution) -> float:
    return max(row.end for row in solution.schedule)


def _time_worked(solution: Solution) -> float:
    days, rest = divmod(solution.objectives["makespan"], _DAY)
    return days * _SHIFT + rest
