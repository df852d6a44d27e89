"""What `promise` returns: the dates by which an order can be complete, each with its plan."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from paretoshop.replanning.promising import Finish
from paretoshop.result import Result
from paretoshop.shop.model import Shop


@dataclass(frozen=True, slots=True)
class PromiseOption(Finish):
    """A `finish` for the order, its cost to the other orders, and a `schedule` that keeps it.

    `delayed` finish later than planned, and `made_late` then miss a due date that they met.
    `added_lateness` sums how much later than before the others are past their due dates.
    `plan` is a result with that schedule, in which the order is promised for `finish`: save it, or
    replan from it. On a server, `run_id` and `solution_id` name the same plan, to adopt it.
    With a confidence, `finish` may be later than `planned_finish`, at which the schedule has it.
    """

    plan: Result | None = field(default=None, repr=False, compare=False)
    run_id: str = field(default="", compare=False)
    solution_id: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Promise:
    """`options` run from the finish that moves nothing to the earliest that was found."""

    order: str
    due: float | None
    options: Sequence[PromiseOption]
    shop: Shop = field(repr=False)

    @property
    def finish(self) -> float:
        """The earliest finish that was found to make no other order later."""
        return min(option.finish for option in self.options if not option.delayed)
