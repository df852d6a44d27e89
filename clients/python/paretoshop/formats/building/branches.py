"""A routing that forks and joins. A job is a chain, so each side branch becomes a job of its own."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError
from itertools import product

from paretoshop.formats.building.routings import Route
from paretoshop.formats.chains import chains_through
from paretoshop.formats.draft import Draft
from paretoshop.formats.notation.cell import is_zero
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.problems import Problems
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Job, Operation, Predecessor


def split_branches(forks: Mapping[str, Route], draft: Draft) -> None:
    jobs, moved = [], dict[tuple[str, str], str]()
    with Problems() as problems:
        for job in draft.jobs:
            chains = [job]
            if job.name in forks:
                with problems.noted(), draft.about(job.name):
                    chains = _chains(job, forks[job.name], draft)
            jobs += chains
            moved |= {
                (job.name, step.name): each.name for each in chains[1:] for step in each.operations
            }
    if not moved:
        return

    def followed(step: Operation) -> Operation:
        after = [Predecessor(moved.get(link, link.job), link.operation) for link in step.after]
        return replace(step, after=after) if after else step

    draft.jobs = [replace(job, operations=list(map(followed, job.operations))) for job in jobs]
    for (name, step), branch in moved.items():
        draft.ledger.branches[branch] = name
        draft.places[branch] = draft.places[name]
        for by_step in (draft.reports, draft.workings):
            if (name, step) in by_step:
                by_step[branch, step] = by_step.pop((name, step))  # type: ignore[assignment]
    draft.details.append(
        f"operations that run side by side are in jobs of their own: {listed(draft.ledger.branches)}"
    )


def _chains(job: Job, route: Route, draft: Draft) -> list[Job]:
    """The first has the order's name, its last operation and its dates, and waits for all others."""
    columns, steps = route.reader.columns, route.steps
    before: dict[int, list[int]] = {place: [] for place in range(len(steps))}
    for place, step in enumerate(steps):
        for role, row in product(("successors", "predecessors"), step.rows):
            for text in (
                [] if is_zero(columns.cell(row, role)) else split_list(columns.text(row, role))
            ):
                if (other := draft.step_of(job, text)) is None:
                    raise columns.error(
                        row, role, f"{quoted(route.name)} has no operation {quoted(text)}"
                    )
                first, second = (place, other) if role == "successors" else (other, place)
                before[second].append(first)
    # A step that nothing follows is followed by the next, as in a routing that says nothing.
    followed = {place for each in before.values() for place in each}
    for place in range(len(steps) - 1):
        if place not in followed:
            before[place + 1 if not before[place + 1] else len(steps) - 1].append(place)
    try:
        chains = sorted(chains_through(before), key=lambda chain: len(steps) - 1 not in chain)
    except CycleError as error:
        raise columns.error(
            steps[error.args[1][0]].rows[0],
            None,
            "the operations follow each other in a circle; correct them",
        ) from None
    jobs: list[Job] = []
    for chain in chains:
        operations = []
        for place in chain:
            links = [
                Predecessor(job.name, steps[other].name)
                for other in dict.fromkeys(before[place])
                if other not in chain
            ]
            operations.append(
                replace(job.operations[place], after=[*job.operations[place].after, *links])
            )
        # What the order as a whole waits for, each branch that begins it waits for.
        if not before[chain[0]] and chain[0]:
            operations[0] = replace(
                operations[0], after=[*job.operations[0].after, *operations[0].after]
            )
        branch = replace(
            job,
            name=f"{job.name}/{steps[chain[0]].label}",
            due=None,
            promised=None,
            family=job.family or job.name,
        )
        jobs.append(replace(branch if jobs else job, operations=operations))
    return jobs
