"""The orders that a result leaves out. It may, only where there can never be enough for them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import filterfalse

from paretoshop.checking.exact import fraction_of
from paretoshop.checking.fault import Fault
from paretoshop.runs.solutions import Solution
from paretoshop.shop.model import unchecked
from paretoshop.shop.parts import BEGUN, Job, Operation, ShopData

_Levels = defaultdict[str, Fraction]


def with_orders_back(shop: ShopData) -> ShopData:
    """An earlier result's shop, with the whole of each order that was left out of it."""
    if not shop.left_out:
        return shop
    jobs = {job.name: job for job in shop.jobs} | {job.name: job for job, *_ in shop.left_out}
    return replace(unchecked(shop), jobs=list(jobs.values()), left_out=())


class Omission:
    """`rest` is the shop without the named orders, but for their work that has begun."""

    def __init__(self, shop: ShopData, names: Collection[str]) -> None:
        self._shop = shop
        self._left_out = {job.name: job for job in shop.jobs if job.name in names}
        jobs = [self._begun_part(job) if job.name in names else job for job in shop.jobs]
        self.rest = replace(unchecked(shop), jobs=[job for job in jobs if job.operations])

    def orphans(self) -> Iterator[Fault]:
        for job in self.rest.jobs:
            if leader := self._awaited(job):
                yield Fault(
                    "missing", f"it follows job {leader!r}, which is left out", job=job.name
                )

    def needless(self, solution: Solution) -> Iterator[Fault]:
        """Begun work, whose ends the balance needs, is the same in every solution."""
        balance = self._balance(solution)
        for job in self._left_out.values():
            change = _Levels(Fraction)
            for step in filterfalse(self._has_begun, job.operations):
                _add(change, step.produces)
                _add(change, step.consumes, -1)
            if not self._awaited(job) and all(balance[m] + n >= 0 for m, n in change.items()):
                message = "it is left out, but there is enough of every material for it"
                yield Fault("missing", message, job=job.name)

    def _balance(self, solution: Solution) -> _Levels:
        """What is left in the end. A level below 0 at the present is a mistake in the books."""
        now, ends = fraction_of(self._shop.now), {row[:2]: row.end for row in solution.schedule}
        present, to_come = _Levels(Fraction), _Levels(Fraction)
        for material in self._shop.materials:
            present[material.name] = fraction_of(material.stock)
            for time, quantity, _ in material.receipts:
                _add(present if fraction_of(time) <= now else to_come, [(material.name, quantity)])
        for job in self.rest.jobs:
            for step in job.operations:
                has_begun = self._has_begun(step)
                done = fraction_of(ends.get((job.name, step.name), 0)) + fraction_of(step.wait)
                _add(present if has_begun else to_come, step.consumes, -1)
                _add(present if has_begun and done <= now else to_come, step.produces)
        for name, level in present.items():
            to_come[name] += max(level, Fraction())
        return to_come

    def _awaited(self, job: Job) -> str:
        """Another job that it follows in an operation which is left out."""
        for name, operation in (link for step in job.operations for link in step.after):
            if name != job.name and (leader := self._left_out.get(name)):
                named = (step for step in leader.operations if step.name == operation)
                if not self._has_begun(next(named, leader.operations[-1])):
                    return name
        return ""

    def _begun_part(self, job: Job) -> Job:
        steps = [replace(step, after=()) for step in job.operations if self._has_begun(step)]
        return replace(job, operations=steps, due=None, promised=None, deliver_from=None)

    def _has_begun(self, step: Operation) -> bool:
        pin = step.pinned_start
        return pin is not None and (pin < self._shop.now or step.pin_kind == BEGUN)


def _add(levels: _Levels, amounts: Iterable[tuple[str, float]], sign: int = 1) -> None:
    for material, quantity in amounts:
        levels[material] += sign * fraction_of(quantity)
