"""Precedence between jobs: the order that an order feeds, and those that it comes after."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.draft import Draft
from paretoshop.formats.names import Names
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import keys
from paretoshop.formats.tables.lists import split_list
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.table import Row
from paretoshop.formats.tables.vocabulary import ID_TAGS, Vocabulary, names
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Predecessor

LINKS: Vocabulary = {
    "feeds": names(
        "feeds feeds_order feeds_into feeds_job feeds_wo parent parent_order parent_job parent_wo"
        " parent_work_order superior_order assembly_order for_order for_assembly goes_into used_in"
        " needed_by_order next_order successor_order pegged_to master_order"
        " übergeordneter_auftrag oberauftrag folgeauftrag für_auftrag hauptauftrag geht_in_auftrag"
        " of_parent of_père ordre_parent alimente orden_padre orden_superior"
        " ordem_pai ordine_padre 父工单 上级订单 親オーダー",
        tags=ID_TAGS,
    ),
    "feeds_step": names(
        "feeds_operation feeds_op feeds_step parent_operation parent_op needed_at_op", tags=ID_TAGS
    ),
    "after": names(
        "after after_order predecessor predecessor_order depends_on waits_for needs_order"
        " requires_order component_order child_order sub_order vorgänger unterauftrag",
        tags=ID_TAGS,
    ),
}
_NONE = {"", "-", "0", "n/a", *keys("none null nan na")}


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

    def join(self, unread: Iterable[str] = ()) -> None:
        """`unread` are jobs with problems of their own, which would only be told twice."""
        if not self._links:
            return
        jobs = self.draft.jobs
        self._index = {job.name: index for index, job in enumerate(jobs)}
        self._names = Names([*self._index, *self.draft.closed, *unread])
        for job in jobs:
            for name in {
                *self.draft.step_numbers.get(job.name, ()),
                *(o.name for o in job.operations),
            }:
                self._owners[name] = "" if name in self._owners else job.name
        after: dict[tuple[int, int], dict[Predecessor, None]] = {}
        with Problems() as problems:
            for link in self._links.values():
                for item in [link.text] if self._names.find(link.text) else split_list(link.text):
                    with problems.noted():
                        if found := self._resolve(link, item):
                            after.setdefault(found[0], {})[found[1]] = None
        for (index, step), links in after.items():
            operations = list(jobs[index].operations)
            operations[step] = replace(operations[step], after=list(links))
            jobs[index] = replace(jobs[index], operations=operations)

    def _resolve(self, link: _Link, item: str) -> tuple[tuple[int, int], Predecessor] | None:
        """The place of the operation that waits, and what it waits for."""
        # Of a job that could not be read, only the order that it feeds can be checked.
        if link.job in self.draft.closed or (link.job not in self._index and link.role == "after"):
            return None
        job, operation = self._job_and_operation(link, item)
        if not self._index.keys() >= {job, link.job} or (job == link.job and not operation):
            return None
        if link.role == "feeds":
            if job == link.job:
                return None
            step = (
                self._step(link, job, operation or link.at_step) if operation or link.at_step else 0
            )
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
