"""Reconciling what came in with what is planned: rows, orders, operations, pieces and hours."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from paretoshop.formats.reports import State
from paretoshop.shop.model import Job, Operation, Shop
from paretoshop.shop.ticks import SECONDS_PER_UNIT, plain

_MOST_NAMED = 1000
_PARTLY_DONE = State.PARTLY_DONE.value


class Amounts(NamedTuple):
    """`work` is the run time on the fastest machine, in the shop's unit, without outside work."""

    orders: int = 0
    operations: int = 0
    pieces: float = 0
    work: float = 0


class TableRows(NamedTuple):
    """`unused` has the reason for each row, by its number, that is not planned."""

    name: str
    kind: str
    rows: int
    unused: Mapping[int, str]


@dataclass
class Ledger:
    tables: list[TableRows] = field(default_factory=list)
    unbuilt: dict[str, tuple[str, Amounts]] = field(default_factory=dict)
    """The reason and the size of each order that never became a job."""
    built: list[Job] = field(default_factory=list)
    """The jobs as they came in, before any progress."""
    reasons: dict[tuple[str, str], str] = field(default_factory=dict)
    """Why a (job, operation) is gone or shorter."""
    finished_pieces: dict[str, float] = field(default_factory=dict)
    keys: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each order, planned or not, its cells in the columns that name it, by their headers."""
    branches: dict[str, str] = field(default_factory=dict)
    """The order of each job that is a parallel branch of one."""
    delimiter: str = ","
    """That of the table of orders."""
    files: list[str] = field(default_factory=list)
    """Those that a plant file led to."""
    last_report: float | None = None
    """The latest time that the progress mentions, or 0 if it says that nothing has begun."""

    def reasons_by_order(self) -> dict[str, str]:
        """Why an order is not planned, if it is not."""
        last = {j.name: self.reasons.get((j.name, j.operations[-1].name), "") for j in self.built}
        gone = {name: reason for name, reason in last.items() if reason not in ("", _PARTLY_DONE)}
        return gone | {name: reason for name, (reason, _) in self.unbuilt.items()}


def reconcile(ledger: Ledger, shop: Shop) -> dict[str, Any]:
    """What was read is counted as it came, and what is planned in the shop."""
    outside = {machine.name for machine in shop.machines if machine.unlimited}
    # Most jobs are planned just as they came.
    totals: dict[int, float] = {}

    def work(step: Operation | None) -> float:
        options = step.options if step else {}
        if outside.isdisjoint(options):
            return min(options.values(), default=0)
        return min((time for name, time in options.items() if name not in outside), default=0)

    def size(job: Job, finished: float = 0) -> Amounts:
        is_order = job.name not in ledger.branches
        pieces = (job.quantity or 0) - finished if is_order else 0
        if id(job) not in totals:
            totals[id(job)] = sum(map(work, job.operations))
        return Amounts(is_order, len(job.operations), pieces, totals[id(job)])

    left_out: dict[str, list[tuple[str, Amounts]]] = defaultdict(list)
    for name, (reason, amounts) in ledger.unbuilt.items():
        left_out[reason].append((name, amounts))
    planned, reasons = {job.name: job for job in shop.jobs}, ledger.reasons_by_order()
    for job in ledger.built if ledger.reasons else ():
        left = planned[job.name].operations if job.name in planned else ()
        rest = {step.name: step for step in left}
        if not rest:
            left_out[reasons[job.name]].append((job.name, size(job)._replace(operations=0, work=0)))
        elif pieces := ledger.finished_pieces.get(job.name):
            left_out[_PARTLY_DONE].append((job.name, Amounts(pieces=pieces)))
        for step in job.operations:
            if reason := ledger.reasons.get((job.name, step.name), ""):
                less = Amounts(0, step.name not in rest, 0, work(step) - work(rest.get(step.name)))
                left_out[reason].append((job.name, less))
    read = [*map(size, ledger.built or shop.jobs), *(each for _, each in ledger.unbuilt.values())]
    sizes = (size(job, ledger.finished_pieces.get(job.name, 0)) for job in shop.jobs)
    return {
        "tables": list(map(_rows, ledger.tables)),
        "read": _total(read, shop),
        "planned": _total(sizes, shop),
        "left_out": [
            {"reason": reason, **_total((a for _, a in each), shop), "jobs": list(dict(each))}
            for reason, each in left_out.items()
        ],
    }


def _rows(table: TableRows) -> dict[str, Any]:
    numbers = defaultdict(list)
    for number, reason in sorted(table.unused.items()):
        numbers[reason].append(number)
    return {
        "name": table.name,
        "kind": table.kind,
        "rows": table.rows,
        "used": table.rows - len(table.unused),
        "left_out": [
            {"reason": reason, "rows": len(each), "numbers": each[:_MOST_NAMED]}
            for reason, each in numbers.items()
        ],
    }


def _total(amounts: Iterable[Amounts], shop: Shop) -> dict[str, float]:
    """In a shop without a unit, the hours are its times as they are."""
    orders, operations, pieces, work = map(sum, zip(Amounts(), *amounts, strict=True))
    hours = work * SECONDS_PER_UNIT[shop.unit or "hours"] / SECONDS_PER_UNIT["hours"]
    figures = {"orders": orders, "operations": operations, "pieces": pieces, "hours": hours}
    return {name: plain(round(figure, 6)) for name, figure in figures.items()}
