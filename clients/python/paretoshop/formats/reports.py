"""How far work has come."""

from enum import Enum
from fractions import Fraction
from typing import NamedTuple


class State(Enum):
    OPEN = "not started"
    HELD = "on hold"
    PARTLY_DONE = "partly done"
    RUNNING = "running"
    DONE = "done"
    CANCELLED = "cancelled"


OVER = (State.DONE, State.CANCELLED)

STATES = {
    "cancelled": State.CANCELLED,
    "done": State.DONE,
    "running": State.RUNNING,
    "partly done": State.PARTLY_DONE,
    "on hold": State.HELD,
    "open": State.OPEN,
}
"""What a status can mean, in the words of a plant file."""


class Report(NamedTuple):
    """How far an operation has come. `left` is the share of its pieces that is still to be made."""

    place: str
    state: State | None
    left: Fraction | None = None
    time_left: float | None = None
    machine: str = ""
    started: float | None = None
    ended: float | None = None
