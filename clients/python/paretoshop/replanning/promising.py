"""When a new order can be done without harm to the others, and what an earlier date would cost.

The search has no objective for one order's finish, so it is posed as one. The new order weighs
nothing and was due long ago, which makes `max_tardiness` its finish. Every other order is due when
the plan completes it, which makes `total_tardiness` the harm done to them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.replanning.preparing import Replan
from paretoshop.replanning.repair import pushed_later, with_jobs_first
from paretoshop.runs.figures import completions, lateness
from paretoshop.runs.picking import MOVES
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.history import with_history
from paretoshop.shop.model import Job, Shop

OBJECTIVES = ("max_tardiness", "total_tardiness", MOVES)
SECONDS = 10
Schedule = Sequence[ScheduledOperation]

_COSTLY_OPTIONS = 3


@dataclass(frozen=True, slots=True)
class PromiseOption:
    """A finish for the new order, its cost to the other orders, and a schedule that keeps it.

    `delayed` finish later than planned, and `made_late` then miss a due date that they met.
    `added_lateness` sums how much later than before the others are past their due dates.
    """

    finish: float
    delayed: Sequence[str]
    made_late: Sequence[str]
    added_lateness: float
    moved_operations: int
    schedule: Schedule = field(repr=False)


@dataclass(frozen=True, slots=True)
class Promise:
    """`options` run from the finish that moves nothing to the earliest that was found."""

    order: str
    due: float | None
    options: Sequence[PromiseOption]
    shop: Shop = field(repr=False)

    @property
    def finish(self) -> float:
        """The earliest finish that was found to make no other order later."""
        return min(option.finish for option in self.options if not option.delayed)


class Question(NamedTuple):
    """A shop to search with `OBJECTIVES`, and where to start."""

    shop: Shop
    warm_start: Schedule


def promise_from(
    plan: Replan, order: str | None, search: Callable[[Question], Sequence[Solution]]
) -> Promise:
    """Answer by two searches: one spares the others' finishes, and one only their due dates."""
    job = new_order(plan, order)
    shop, base = _with_others_mended(plan, job)
    before = completions(shop, base)
    family = _family(plan, job)
    spared = {name: end for name, end in before.items() if name not in family}

    def priced(schedules: Iterable[Schedule]) -> list[PromiseOption]:
        return [_option(shop, job, spared, base, schedule) for schedule in schedules]

    options = priced([base, *with_jobs_first(shop, family)])
    soonest = min(options, key=lambda option: (option.finish, option.added_lateness))
    for strict, start in ((True, base), (False, soonest.schedule)):
        posed = _posed(shop, job, spared, strict, span=max(before.values()))
        options += priced(solution.schedule for solution in search(Question(posed, start)))
    return Promise(job.name, job.due, tuple(_worth_showing(options)), shop)


def new_order(plan: Replan, name: str | None) -> Job:
    """The order with this name, or the only new one that is no part of another."""
    known = {row.job for row in plan.before.schedule}
    new = [job for job in plan.shop.jobs if job.name not in known]
    parts = {link.job for job in new for step in job.operations for link in step.after}
    found = [job for job in new if job.name == name or (not name and job.name not in parts)]
    if len(found) == 1:
        return found[0]
    if name:
        cause = "is in the earlier plan already" if name in known else "is not in the shop"
        raise InputError(f"order: {name!r:.60} {cause}; name a new order", field="order")
    names = ", ".join(repr(job.name) for job in found[:12])
    cause = f"several are new, so name one of {names}" if found else "the shop has no new one"
    raise InputError(f"order: {cause}", field="order")


def _family(plan: Replan, job: Job) -> set[str]:
    """The order and the new parts that feed it."""
    known = {row.job for row in plan.before.schedule}
    jobs = {other.name: other for other in plan.shop.jobs if other.name not in known}
    family = [job.name]
    for name in family:
        parts = {link.job for step in jobs[name].operations for link in step.after}
        family += parts.intersection(jobs).difference(family)
    return set(family)


def _with_others_mended(plan: Replan, job: Job) -> tuple[Shop, Schedule]:
    """What a breakdown costs is not the order's doing, so the mended plan is what it disturbs."""
    if (base := pushed_later(plan.shop) or plan.mended) is None:
        raise InputError("the earlier plan no longer fits the shop's pins: replan first")
    family = _family(plan, job)
    planned = {(r.job, r.operation): (r.machine, r.start) for r in base if r.job not in family}
    return with_history(plan.shop, plan.shop, {}, plan.shop.now, planned), base


def _posed(shop: Shop, new: Job, spared: dict[str, float], strict: bool, span: float) -> Shop:
    def dated(job: Job) -> Job:
        if job.name == new.name:
            return replace(job, due=-span, weight=0)
        if job.name not in spared or (job.due is None and not strict):
            return replace(job, due=None)
        if strict or job.due is None:
            return replace(job, due=spared[job.name], weight=1)
        return replace(job, due=max(job.due, spared[job.name]))

    return replace(shop, jobs=list(map(dated, shop.jobs)))


def _option(
    shop: Shop, job: Job, spared: dict[str, float], base: Schedule, schedule: Schedule
) -> PromiseOption:
    ends, was, late = completions(shop, schedule), lateness(shop, base), lateness(shop, schedule)
    others = [name for name in spared if name in late]
    places = {row[:4] for row in base}
    return PromiseOption(
        finish=ends[job.name],
        delayed=tuple(name for name, end in spared.items() if ends[name] > end),
        made_late=tuple(name for name in others if late[name] and not was[name]),
        added_lateness=sum(max(0, late[name] - was[name]) for name in others),
        moved_operations=sum(row.job in spared and row[:4] not in places for row in schedule),
        schedule=tuple(schedule),
    )


def _worth_showing(options: list[PromiseOption]) -> Iterator[PromiseOption]:
    """Each is earlier than the last: no move, no delay, no lateness, and then a few that cost."""

    def harm(option: PromiseOption) -> tuple[float, bool, bool]:
        return option.added_lateness, bool(option.delayed), bool(option.moved_operations)

    steps: list[PromiseOption] = []
    for option in sorted(options, key=lambda o: (harm(o), o.finish, o.moved_operations)):
        if not steps or option.finish < steps[-1].finish:
            steps.append(option)
    yield from (option for option in steps if not option.added_lateness)
    costly = [option for option in steps if option.added_lateness]
    last, gaps = len(costly) - 1, _COSTLY_OPTIONS - 1
    shown = {round(last * step / gaps) for step in range(_COSTLY_OPTIONS)}
    yield from (option for index, option in enumerate(costly) if index in shown)
