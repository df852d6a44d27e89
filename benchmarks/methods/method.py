"""What every method has: services to run on, and a way to follow a run."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Unpack

from benchmarks.cluster import Cluster, running
from benchmarks.trials import Figures, Trial
from benchmarks.validity import InvalidPlanError
from paretoshop import Client, Shop, Update
from paretoshop.runs.arguments import SettingsKeywords


@dataclass
class Rig:
    """Services start when a trial first needs them, and serve all the trials after it.

    With a `checkout`, they are that one's and not today's.
    """

    stack: ExitStack
    release_checkout: Path | None = None
    checkout: Path | None = None

    @cached_property
    def cluster(self) -> Cluster:
        return self.stack.enter_context(running(checkout=self.checkout))

    @cached_property
    def release(self) -> Cluster:
        if not self.release_checkout:
            raise FileNotFoundError("name a checkout of the release with --release")
        return self.stack.enter_context(running(checkout=self.release_checkout))


class Method(NamedTuple):
    """A trial's limit is its suite's times `share`. A peer's results do not depend on our code."""

    name: str
    measure: Callable[[Trial, Rig], Figures]
    share: float = 1
    is_peer: bool = False


def watched(
    client: Client,
    shop: Shop,
    has_enough: Callable[[Update], bool],
    **settings: Unpack[SettingsKeywords],
) -> str:
    """Run a search to its end, or until `has_enough`, which sees every update. Gives its id."""
    run, stopped = client.create_run(shop, **settings), False
    for update in client.watch(run.id, replay=True):
        run = update.run
        if update.added and has_enough(update) and not stopped:
            stopped = bool(client.stop(run.id))
    if run.state == "failed":
        raise InvalidPlanError(run.message)
    return run.id
