"""How the runs of a planner hang together: where each came from, and which plan was adopted."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.overtime import Purchase


@dataclass(frozen=True, slots=True, kw_only=True)
class Origin:
    """The plan that a run came from. `kind` is "replan", "what_if", "edit" or "promise".

    `run_id` is empty for the plan of a saved result. `pick_rule` and `accepted` are as in `Result`,
    and `change_count` is the number of the run's standing changes.
    """

    run_id: str
    solution_id: int
    kind: str
    summary: str
    notes: Sequence[str]
    pick_rule: str = ""
    accepted: float | None = None
    change_count: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Adoption:
    """A plan that was adopted. It is in force until another of its plant is.

    `adopted_by` is the name of the caller's token, if that had one.
    """

    run_id: str
    solution_id: int
    adopt_time: datetime
    in_force: bool
    plant: str = ""
    adopted_by: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Plant:
    """A factory that a server knows by name, and the plan that it runs by, if one was adopted."""

    name: str
    in_force: Adoption | None
    run_count: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """Who did what, and when. `kind` is "adopted", "deleted", "expired", "renamed" or "restored".

    `caller` is the name of a token. The fields that do not apply are empty.
    """

    kind: str
    time: datetime
    caller: str
    plant: str
    run_id: str
    solution_id: int
    note: str


class Source(NamedTuple):
    """A file that a shop was read from, which the server keeps with its runs."""

    name: str
    content: bytes


class OrderDifference(NamedTuple):
    """An order in two plans. It has no finish in a plan that lacks it."""

    job: str
    finish_before: float | None
    finish_after: float | None
    late_before: float
    late_after: float


class PersonDifference(NamedTuple):
    """Somebody who has `gained` and `lost` so many operations. The first of them is at `since`."""

    person: str
    gained: int
    lost: int
    since: float


class MovedOperation(NamedTuple):
    before: ScheduledOperation
    after: ScheduledOperation


@dataclass(frozen=True, slots=True, kw_only=True)
class Comparison:
    """What differs between two plans. `operations` are the earliest of `operation_count`.

    Of the orders that only the earlier plan has, those in `finished` were not cancelled. The
    `people` are those with other work. Only the later plan has `overtime_bought`, and only the
    earlier `overtime_dropped`.
    """

    orders: Sequence[OrderDifference]
    operations: Sequence[MovedOperation]
    operation_count: int
    finished: Sequence[str] = ()
    people: Sequence[PersonDifference] = ()
    overtime_bought: Sequence[Purchase] = ()
    overtime_dropped: Sequence[Purchase] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Assessment:
    """What a plan does to customers.

    `made_late` are the orders that are late, and were not in the plan that a replan came from.
    The plan `sparing_solution_id` spares some or all of them. `sentences` say this for people,
    with what that plan would cost, and why each of the `broken_promises` is missed.
    """

    made_late: Sequence[str]
    broken_promises: Sequence[str]
    sparing_solution_id: int | None
    sentences: Sequence[str]

    def __str__(self) -> str:
        return "\n".join(self.sentences)


class Offer(NamedTuple):
    """A plan that is worth a look, with a name that says why."""

    name: str
    solution: Solution
    is_chosen: bool
