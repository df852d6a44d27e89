"""A run on a server, and the updates that it streams."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from paretoshop.runs.lineage import Origin
from paretoshop.runs.settings import Settings
from paretoshop.runs.solutions import Progress, Solution


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """One search of one shop.

    `state` is "queued", "running", "waiting", "finished" or "failed". `stop_reason` is
    "time_limit", "generations", "stall" or "stopped" once it is finished, and empty before.
    It is `proved` once one solution meets every lower bound. Under a time limit, that is a "stall".
    `origin` is the plan that it came from, if any, and `waiting` has a replan's objectives if all
    work simply waited. `plant` is the name of the plant that it is for, if any.
    """

    id: str
    shop_name: str
    settings: Settings
    state: str
    stop_reason: str
    message: str
    progress: Progress
    lower_bounds: Mapping[str, float]
    create_time: datetime
    proved: bool = False
    origin: Origin | None = None
    waiting: Mapping[str, float] = field(default_factory=dict)
    plant: str = ""

    @property
    def ended(self) -> bool:
        return self.state in ("finished", "failed")


@dataclass(frozen=True, slots=True, kw_only=True)
class Update:
    """A change to a run. `front` is the whole front after it, without schedules."""

    run: Run
    snapshot: bool
    added: Sequence[Solution]
    removed: Sequence[int]
    front: Sequence[Solution]
