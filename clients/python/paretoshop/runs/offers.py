"""A plan that is offered to a planner."""

from typing import NamedTuple

from paretoshop.runs.solutions import Solution


class Offer(NamedTuple):
    """A plan that is worth a look, with a name that says why."""

    name: str
    solution: Solution
    is_chosen: bool
