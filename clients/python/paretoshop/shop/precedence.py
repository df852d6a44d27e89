"""Which operations wait for which. They are numbered from 0, job by job."""

from collections.abc import Callable, Container, Iterable, Sequence
from heapq import heappop, heappush
from itertools import accumulate, groupby
from typing import TypeVar

from paretoshop.shop.parts import Job, ShopData
from paretoshop.shop.places import operation_place

_Node = TypeVar("_Node")

_JOBS_SHOWN = 12


def predecessors(shop: ShopData) -> list[list[int]]:
    """For each operation, those that it follows, each once. Its job's previous one comes first."""
    firsts = [0, *accumulate(len(job.operations) for job in shop.jobs)]
    jobs = {job.name: index for index, job in enumerate(shop.jobs)}
    steps: dict[int, dict[str, int]] = {}

    def number_of(name: str, operation: str, owner: int, step: int) -> int:
        if (index := jobs.get(name)) is None:
            cause = f"it comes after job {name!r:.60}, which the shop does not have"
        else:
            if index not in steps:
                steps[index] = {o.name: n for n, o in enumerate(shop.jobs[index].operations)}
                steps[index][""] = len(shop.jobs[index].operations) - 1
            if operation in steps[index]:
                return firsts[index] + steps[index][operation]
            cause = f"it comes after operation {operation!r:.60}, which job {name!r} does not have"
        raise operation_place(shop.jobs[owner], owner, step).error(f"{cause}; add it or correct it")

    found = []
    for index, job in enumerate(shop.jobs):
        for step, operation in enumerate(job.operations):
            before = [firsts[index] + step - 1] if step else []
            if operation.after:
                named = (number_of(*link, index, step) for link in operation.after)
                before = list(dict.fromkeys([*before, *named]))
            found.append(before)
    return found


def successors(before: Sequence[Sequence[int]]) -> list[list[int]]:
    after: list[list[int]] = [[] for _ in before]
    for operation, earlier in enumerate(before):
        for other in earlier:
            after[other].append(operation)
    return after


def topological_order(before: Sequence[Sequence[int]]) -> list[int]:
    """Each operation after its predecessors, and otherwise by number. A cycle is left out."""
    after, waiting = successors(before), list(map(len, before))
    ready = [operation for operation, count in enumerate(waiting) if not count]
    order = []
    while ready:
        order.append(operation := heappop(ready))
        for later in after[operation]:
            waiting[later] -= 1
            if not waiting[later]:
                heappush(ready, later)
    return order


def ancestors(before: Callable[[_Node], Iterable[_Node]], nodes: Iterable[_Node]) -> set[_Node]:
    """These nodes of a graph, and all that lead to them."""
    found = set(frontier := list(nodes))
    while frontier:
        fresh = set(before(frontier.pop())) - found
        found |= fresh
        frontier += fresh
    return found


def with_ancestors(before: Sequence[Sequence[int]], operations: Iterable[int]) -> list[int]:
    """These operations and all that they wait for, each after its predecessors."""
    numbers = sorted(ancestors(before.__getitem__, operations))
    places = {number: place for place, number in enumerate(numbers)}
    among = [[places[other] for other in before[number]] for number in numbers]
    return [numbers[place] for place in topological_order(among)]


def with_parts(shop: ShopData, job: Job, among: Container[str] | None = None) -> list[Job]:
    """The job, and then those that feed it, or such of them as are `among` these."""
    jobs, family = {each.name: each for each in shop.jobs}, {job.name: job}
    frontier = [job]
    for each in frontier:
        for name in (link.job for step in each.operations for link in step.after):
            if name not in family and (among is None or name in among):
                family[name] = jobs[name]
                frontier.append(jobs[name])
    return frontier


def check_precedence(shop: ShopData) -> None:
    """Raise InputError for an unknown predecessor, or for operations that wait for each other."""
    before = predecessors(shop)
    stuck = set(range(len(before))).difference(topological_order(before))
    if not stuck:
        return
    path: dict[int, None] = {}
    operation = min(stuck)
    while operation not in path:
        path[operation] = None
        operation = next(other for other in before[operation] if other in stuck)
    places = [(i, step) for i, job in enumerate(shop.jobs) for step in range(len(job.operations))]
    cycle = [places[number] for number in list(path)[list(path).index(operation) :]]
    first = next(n for n, (i, step) in enumerate(cycle) if shop.jobs[i].operations[step].after)
    index, step = cycle[first]
    turned = [*cycle[first:], *cycle[: first + 1]]
    names = [repr(shop.jobs[job].name) for job, _ in groupby(job for job, _ in turned)]
    if len(names) > _JOBS_SHOWN:
        names[_JOBS_SHOWN - 2 : -1] = [f"{len(names) - _JOBS_SHOWN + 1:,} more"]
    chain = ", which waits for ".join(names[1:]) or "itself"
    raise operation_place(shop.jobs[index], index, step).error(
        f"the jobs form a cycle: {names[0]} waits for {chain}; drop one of these links"
    )
