"""The times of a shop in which no operation ever waits for a machine or a resource."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paretoshop.shop.bookings import Bookings
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.forward_pass import ForwardPass
from paretoshop.shop.network import Network
from paretoshop.shop.precedence import topological_order
from paretoshop_services.engine.data import ANY_MACHINE, NEVER, UNPLANNED, Array
from paretoshop_services.orchestrator.search.bounds.work import Work

NO_JOB = -1


class Paths(NamedTuple):
    """No operation starts before its head, and its tail passes between its end and the makespan.

    Its owner is a job with a due date that waits for it, and is not complete until `lead` after it.
    """

    heads: Array
    tails: Array
    owners: Array
    leads: Array
    completions: Array  # by job


@in_bulk()
def paths_of(work: Work) -> Paths:
    network = Network(work.shop, work.calendar)
    before = network.before
    order = topological_order(before) if work.arrays.has_links else list(range(len(before)))
    heads, done = _forward(network, order)
    return Paths(heads, *_backward(work, before, order), done[work.arrays.jobs["stop"] - 1])


def flow_times(work: Work, paths: Paths) -> list[int]:
    """A job takes its operations' time. Past a pinned start, it cannot put off what is to come."""
    jobs, operations = work.arrays.jobs, work.arrays.operations
    times = np.add.reduceat(work.behind + work.waits, jobs["first"].astype(np.intp))
    steps = work.ahead + work.waits
    passed = steps.cumsum() - steps
    pinned = np.flatnonzero(work.pinned)
    job = operations["job"][pinned]
    earlier = passed[pinned] - passed[jobs["first"][job]]
    np.maximum.at(times, job, earlier + paths.completions[job] - operations["pinned_start"][pinned])
    least: list[int] = times.tolist()
    return least


def must_move(work: Work, paths: Paths) -> int:
    """How many operations cannot be where they were planned, whatever the others do."""
    operations = work.arrays.operations
    starts, homes = operations["planned_start"], work.by_mode(operations["planned_machine"])
    is_in_time = (starts >= paths.heads) & (~work.pinned | (operations["pinned_start"] == starts))
    is_home = (homes == work.machines) | (homes == ANY_MACHINE)
    modes = np.flatnonzero(is_home & work.by_mode(is_in_time))
    needed = work.durations[modes].clip(max=1) if work.arrays.pauses else work.durations[modes]
    columns = work.owners[modes], work.machines[modes], starts[work.owners[modes]], needed
    staying = {
        operation
        for operation, machine, start, room in zip(
            *(each.tolist() for each in columns), strict=True
        )
        if work.working_times[machine].left_at(start) >= room
    }
    return int((starts != UNPLANNED).sum()) - len(staying)


def _forward(network: Network, order: list[int]) -> tuple[Array, Array]:
    """Each operation's head, and the earliest end of its wait."""
    alone = ForwardPass(Bookings(network))
    heads, done = np.empty((2, len(order)), np.int64)
    heads[order] = list(map(alone.add, order))
    done[order] = [alone.done[number] for number in order]
    return heads, done


def _backward(
    work: Work, before: Sequence[list[int]], order: list[int]
) -> tuple[Array, Array, Array]:
    """Tails, owners and leads. Of the jobs that wait for an operation, the most urgent owns it."""
    jobs = work.arrays.jobs
    fastest, waits, dues = work.fastest.tolist(), work.waits.tolist(), jobs["due"].tolist()
    behind, job_of = work.behind.tolist(), work.arrays.operations["job"].tolist()
    tails, leads, owners = waits.copy(), waits.copy(), [NO_JOB] * len(waits)
    for job, last in enumerate((jobs["stop"] - 1).tolist()):
        if dues[job] < NEVER:
            owners[last] = job
    for index in reversed(order):
        owner = owners[index]
        for earlier in before[index]:
            step = waits[earlier] + (behind if job_of[earlier] == job_of[index] else fastest)[index]
            tails[earlier] = max(tails[earlier], step + tails[index])
            lead, rival = step + leads[index], owners[earlier]
            if owner != NO_JOB and (
                rival == NO_JOB or dues[owner] - lead < dues[rival] - leads[earlier]
            ):
                owners[earlier], leads[earlier] = owner, lead
    return np.array(tails), np.array(owners), np.array(leads)
