"""A routing that forks and joins. A job is a chain, so each side branch is a job of its own."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError
from itertools import product
from typing import Any

from paretoshop.formats.building.routings import Route
from paretoshop.formats.chains import chains_through
from paretoshop.formats.draft import Draft
from paretoshop.formats.notation.cell import is_zero
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.problems import Problems
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Job, Operation, Predecessor

_UNDATED: dict[str, Any] = {"due": None, "promised": None, "deliver_from": None}
_UNDATED |= {"late_rate": 0, "late_penalty": 0, "early_rate": 0}


def split_branches(forks: Mapping[str, Route], draft: Draft) -> None:
    jobs, moved = [], dict[tuple[str, str], str]()
    with Problems() as problems:
        for job in draft.jobs:
            chains = [job]
            if job.name in forks:
                with problems.noted(), draft.about(job.name):
                    chains = _chains(job, forks[job.name], draft)
            jobs += chains
            for branch in chains[1:]:
                moved |= {(job.name, step.name): branch.name for step in branch.operations}
    if not moved:
        return

    def followed(step: Operation) -> Operation:
        after = [Predecessor(moved.get(link, link.job), link.operation) for link in step.after]
        return replace(step, after=after) if after else step

    def key_of(key: tuple[str, str]) -> tuple[str, str]:
        return moved.get(key, key[0]), key[1]

    draft.jobs = [replace(job, operations=list(map(followed, job.operations))) for job in jobs]
    draft.reports = {key_of(key): report for key, report in draft.reports.items()}
    draft.workings = {key_of(key): working for key, working in draft.workings.items()}
    for (order, _), name in moved.items():
        draft.ledger.branches[name], draft.places[name] = order, draft.places[order]
    names = listed(draft.ledger.branches)
    draft.details.append(f"operations that run side by side are in jobs of their own: {names}")


def _chains(job: Job, route: Route, draft: Draft) -> list[Job]:
    """The first has the order's name, its last operation and its dates, and waits for the rest."""
    steps, before = route.steps, _predecessors(job, route, draft)
    try:
        chains = sorted(chains_through(before), key=lambda chain: len(steps) - 1 not in chain)
    except CycleError as error:
        message = "the operations follow each other in a circle; correct them"
        raise route.reader.columns.error(steps[error.args[1][0]].rows[0], None, message) from None

    def linked(place: int, chain: list[int]) -> Operation:
        others = [steps[other].name for other in dict.fromkeys(before[place]) if other not in chain]
        # What the order as a whole waits for, each branch that begins it waits for.
        of_order = job.operations[0].after if place and not before[place] else ()
        own = job.operations[place]
        links = (Predecessor(job.name, name) for name in others)
        return replace(own, after=[*of_order, *own.after, *links])

    main, *sides = (replace(job, operations=[linked(n, each) for n in each]) for each in chains)
    names = (f"{job.name}/{steps[chain[0]].label}" for chain in chains[1:])
    return [main] + [
        replace(side, name=name, family=job.family or job.name, **_UNDATED)
        for side, name in zip(sides, names, strict=True)
    ]


def _predecessors(job: Job, route: Route, draft: Draft) -> dict[int, list[int]]:
    """For each step, by its place, those that it follows."""
    columns, last = route.reader.columns, len(route.steps) - 1
    before: dict[int, list[int]] = {place: [] for place in range(last + 1)}
    for place, step in enumerate(route.steps):
        for role, row in product(("successors", "predecessors"), step.rows):
            texts = [] if is_zero(columns.cell(row, role)) else split_list(columns.text(row, role))
            for text in texts:
                if (other := draft.step_of(job, text)) is None:
                    message = f"{quoted(route.name)} has no operation {quoted(text)}; correct it"
                    raise columns.error(row, role, message)
                first, second = (place, other) if role == "successors" else (other, place)
                before[second].append(first)
    # A step that nothing follows is followed by the next, as in a routing that says nothing.
    followed = {place for each in before.values() for place in each}
    for place in (place for place in range(last) if place not in followed):
        before[last if before[place + 1] else place + 1].append(place)
    return before
