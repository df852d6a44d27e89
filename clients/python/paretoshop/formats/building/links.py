"""Precedence between jobs: the order that an order feeds, and those that it comes after."""

from dataclasses import replace
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.names import Names
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.problems import Problems
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Predecessor

_NONE = {"", "-", "0", "n/a", "none", "null", "nan", "na"}


class _Link(NamedTuple):
    job: str
    step: int
    role: str
    text: str
    at_step: str
    place: str


class Links:
    """Notes the cells as they come, and joins the jobs once all are known."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._links: dict[tuple[str, int, str, str], _Link] = {}
        self._index: dict[str, int] = {}
        self._names = Names(())
        self._owners: dict[str, str] = {}
        """The job of each operation whose name or number no other job has."""

    def note(self, job: str, columns: Columns, row: Row, step: int = 0) -> None:
        for role in ("feeds", "after"):
            if text := columns.text(row, role):
                at_step, place = columns.text(row, "feeds_step"), columns.place(row, role)
                link = _Link(job, step, role, text, at_step, place)
                self._links.setdefault((job, step, role, text), link)

    def join(self) -> None:
        if not self._links:
            return
        jobs = self.draft.jobs
        self._index = {job.name: index for index, job in enumerate(jobs)}
        self._names = Names([*self._index, *self.draft.ledger.unbuilt])
        for job in jobs:
            for name in {
                *self.draft.step_numbers(job),
                *(o.name for o in job.operations),
            }:
                self._owners[name] = "" if name in self._owners else job.name
        after: dict[tuple[int, int], dict[Predecessor, None]] = {}
        with Problems() as problems:
            for link in self._links.values():
                for item in [link.text] if self._names.find(link.text) else split_list(link.text):
                    with problems.noted(), self.draft.about(link.job):
                        if found := self._resolve(link, item):
                            after.setdefault(found[0], {})[found[1]] = None
        for (index, step), links in after.items():
            operations = list(jobs[index].operations)
            operations[step] = replace(operations[step], after=list(links))
            jobs[index] = replace(jobs[index], operations=operations)

    def _resolve(self, link: _Link, item: str) -> tuple[tuple[int, int], Predecessor] | None:
        """The place of the operation that waits, and what it waits for."""
        # Of a job that could not be read, only the order that it feeds can be checked.
        if link.job not in self._index and link.role == "after":
            return None
        job, operation = self._job_and_operation(link, item)
        waits, awaited = (job, link.job) if link.role == "feeds" else (link.job, job)
        if awaited in self.draft.unread and waits in self._index:
            return (self._index[waits], 0), Predecessor(awaited)
        if not self._index.keys() >= {job, link.job} or (job == link.job and not operation):
            return None
        if link.role == "feeds":
            if job == link.job:
                return None
            text = operation or link.at_step
            step = self._step(link, job, text) if text else 0
            return (self._index[job], step), Predecessor(link.job)
        step = self._step(link, job, operation) if operation else -1
        if job == link.job and step >= link.step:
            raise InputError(
                f"{link.place}: {quoted(item)} does not come earlier in its job; correct the cell,"
                " or number the operations in the order in which they run"
            )
        name = self.draft.jobs[self._index[job]].operations[step].name if operation else ""
        waiting = self._index[link.job], link.step
        return None if job == link.job else (waiting, Predecessor(job, name))

    def _job_and_operation(self, link: _Link, item: str) -> tuple[str, str]:
        """An item is an operation of the same job, a job, or the two as "job/operation"."""
        own = self._find_step(link.job, item)
        is_earlier = own is not None and own < link.step
        if (job := self._names.find(item)) and not is_earlier:
            return job, ""
        if own is not None:
            return link.job, item
        for cut in (place for place, letter in enumerate(item) if letter in "/:.-_ "):
            job, operation = self._names.find(item[:cut]), item[cut + 1 :].strip()
            if job and (item[cut] == "/" or self._find_step(job, operation) is not None):
                return job, operation
        if owner := self._owners.get(item):
            return owner, item
        if item.lower() in _NONE:
            return "", ""
        raise InputError(
            f"{link.place}: there is no order {quoted(item)}{self._names.hint(item)}; add it, clear"
            " the cell, or leave the column out with --ignore-column"
        )

    def _find_step(self, job: str, text: str) -> int | None:
        if job not in self._index:
            return None
        return self.draft.step_of(self.draft.jobs[self._index[job]], text)

    def _step(self, link: _Link, job: str, text: str) -> int:
        if (step := self._find_step(job, text)) is None:
            known = listed([step.name for step in self.draft.jobs[self._index[job]].operations])
            message = f"{quoted(job)} has no operation {quoted(text)}; it has {known}"
            raise InputError(f"{link.place}: {message}")
        return step
