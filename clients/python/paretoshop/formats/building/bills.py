"""The bill of materials: what each order takes from stock, and which orders add to it."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import Any

from paretoshop.formats.building.needs import items_in
from paretoshop.formats.building.orders import Orders, RoutedStep
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names, loose
from paretoshop.formats.notation.cell import is_zero
from paretoshop.formats.problems import OverLimitError, Problems
from paretoshop.formats.schema import MOVEMENTS
from paretoshop.formats.wording import counted, listed, quoted
from paretoshop.shop.limits import MAX_MOVEMENTS
from paretoshop.shop.model import Job, MaterialAmount
from paretoshop.shop.parts import ShopData
from paretoshop.shop.ticks import rounded_up
from paretoshop.shop.words import due_text

ADVISED_DATE = "advised date"
"""The label that keeps the due date of an order for a component."""


def read_movements(orders: Orders) -> None:
    """From cells such as "Shaft: 20, Nut: 40", which are for the whole order."""

    def fields_of(step: RoutedStep) -> dict[str, Any]:
        def amounts_in(row: Row, role: str) -> tuple[MaterialAmount, ...]:
            items = items_in(step.values.columns.name(row, role))
            amounts = ((name, step.values.amount(row, role, n or "1")) for name, n in items)
            return tuple(MaterialAmount(name, rounded_up(n, "")) for name, n in amounts)

        return {role: step.value(role, amounts_in) or () for role in MOVEMENTS}

    if orders.have(*MOVEMENTS):
        orders.amend(fields_of)


def read_bills(tables: list[Columns], draft: Draft) -> None:
    if not tables:
        return
    bills = _Bills(tables, draft)
    with Problems() as problems:
        for index, job in enumerate(draft.jobs):
            with problems.noted(), draft.about(job.name):
                draft.jobs[index] = bills.taking(job)
    if all(len(columns.unused) >= len(columns.body) for columns in tables):
        cause = "no open order makes any of its parents, so nothing is taken from stock"
        draft.warn(f"{bills.sources}: {cause}")
    _add_output(bills, draft)


class _Bills:
    """Those of parts that no order makes are not checked."""

    def __init__(self, tables: list[Columns], draft: Draft) -> None:
        self.draft, self.sources = draft, " or ".join(each.table.name for each in tables)
        self._rows: dict[str, list[tuple[Values, Row]]] = defaultdict(list)
        self._spelled: dict[str, str] = {}
        self._count = 0
        self._made = Names(map(_part_of, draft.jobs))
        for columns in tables:
            columns.check_needs()
            values = Values(columns, draft)
            for row, parent in zip(columns.body, columns.filled_down("parent"), strict=True):
                if not parent:
                    raise columns.error(row, "parent", "the row names no parent; fill it in")
                columns.name(row, "parent")
                self._rows[self._made.find(parent) or parent].append((values, row))
                columns.unused[row.number] = "no open order has it"
        names = (text for each in tables for text in each.distinct("component"))
        self.components = set(map(self._made.find, names)) - {""}
        """The parts that orders make, and that go into another."""

    def taking(self, job: Job) -> Job:
        taken: dict[int, dict[str, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        for values, row in self._rows.get(_part_of(job), ()):
            values.columns.unused.pop(row.number, None)
            name, each = self._component(job, values, row), _quantity_per(values, row)
            if each and (step := self._step(job, values.columns, row)) is not None:
                taken[step][name] += each * _pieces_left(job, self.draft)
        self._count += sum(map(len, taken.values()))
        if self._count > MAX_MOVEMENTS:
            limit = f"the limit of {MAX_MOVEMENTS:,} movements of stock"
            raise OverLimitError(f"{self.sources}: the shop is over {limit}; split it")
        operations = list(job.operations)
        for step, amounts in taken.items():
            more = [MaterialAmount(name, rounded_up(n, "")) for name, n in amounts.items()]
            operations[step] = replace(
                operations[step], consumes=[*operations[step].consumes, *more]
            )
        return replace(job, operations=operations) if taken else job

    def _component(self, job: Job, values: Values, row: Row) -> str:
        columns = values.columns
        if not (text := columns.name(row, "component")):
            raise columns.error(row, "component", "the row names no component; fill it in")
        name = self._made.find(text) or self._spelled.setdefault(loose(text), text)
        if name == _part_of(job):
            raise columns.error(row, "component", f"{quoted(name)} goes into itself; correct it")
        return name

    def _step(self, job: Job, columns: Columns, row: Row) -> int | None:
        """None for one that a shop's own file has left out as done."""
        text, draft = columns.text(row, "step"), self.draft
        step = draft.step_of(job, text) if text else None
        if step is not None or job.operations_done:
            return step
        if is_zero(columns.cell(row, "step")):
            return 0
        known = listed(draft.step_numbers(job) or [each.name for each in job.operations])
        message = f"{quoted(_part_of(job))} has no operation {quoted(text)}; it has {known}"
        raise columns.error(row, "step", message)


def _part_of(job: Job) -> str:
    return job.part or job.name


def _quantity_per(values: Values, row: Row) -> Fraction:
    if (count := values.pieces(row, "quantity")) is None:
        raise values.columns.error(row, "quantity", "the row has no quantity; fill it in")
    return count / (values.pieces(row, "base_quantity") or 1)


def _pieces_left(job: Job, draft: Draft) -> Fraction:
    """Those that are wholly finished have had their components, and are in the stock on hand."""
    if job.quantity is None:
        message = "an order with no quantity was taken to make one piece"
        draft.warn(f"{draft.places.get(job.name, draft.source)}: {message}", topic=message)
    finished = draft.ledger.finished_pieces.get(job.name, 0)
    return Fraction(str(round((1 if job.quantity is None else job.quantity) - finished, 6)))


def _add_output(bills: _Bills, draft: Draft) -> None:
    """Only a component's stock can change the plan, so no other part becomes a material."""
    feeders, calendar = _feeders(draft.jobs), ShopData((), unit=draft.unit, start=draft.start)
    makers, advised = [], []
    for index, job in enumerate(draft.jobs):
        *first, last = job.operations
        is_sold = draft.has_customer.get(job.name) and job.name not in feeders
        if _part_of(job) not in bills.components or is_sold or last.produces:
            continue
        made = MaterialAmount(_part_of(job), rounded_up(_pieces_left(job, draft), ""))
        job = replace(job, operations=[*first, replace(last, produces=[made])])
        is_for_stock = draft.has_customer.get(job.name) is False
        if is_for_stock and job.due is not None and not draft.keeps_component_dates:
            labels = {ADVISED_DATE: due_text(calendar, job.due), **job.labels}
            job = replace(job, due=None, labels=labels)
            advised.append(job.name)
        draft.jobs[index] = job
        makers.append(job.name)
    if unsure := [name for name in makers if name not in draft.has_customer]:
        draft.warn(
            f"{bills.sources}: nothing says which orders have a customer, so all for a component"
            f" add to its stock: {listed(unsure)}. If some are sold, add --column customer=NAME"
        )
    elif makers:
        draft.details.append(f"these orders add a component to stock: {listed(makers)}")
    if advised:
        draft.details.append(
            f"the due date is only advice for {counted(len(advised), 'order')} of a component with"
            " no customer. A plant file can say keep_component_dates = true"
        )


def _feeders(jobs: list[Job]) -> set[str]:
    """The orders that another waits for and takes the part of. They may bear its customer."""
    parts, feeders = {job.name: _part_of(job) for job in jobs}, set[str]()
    for job in jobs:
        taken = {amount.material for step in job.operations for amount in step.consumes}
        links = (link.job for step in job.operations for link in step.after)
        feeders.update(name for name in links if parts.get(name) in taken)
    return feeders
