"""Solving on this machine, with nothing started beforehand."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from paretoshop.local.cluster import PrivateCluster
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords, check_arguments, naming_settings
from paretoshop.runs.run import Update
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.model import Shop

if TYPE_CHECKING:
    from paretoshop.client import Client


@naming_settings
def solve(
    shop: Shop,
    *,
    workers: int | None = None,
    warm_start: Iterable[ScheduledOperation] = (),
    on_update: Callable[[Update], object] | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Result:
    """Search for a shop's front: the schedules that trade its objectives against each other.

    The first of `time_limit`, `generations` and `stall` to be met ends the search. With none
    given, they are 60 seconds and a stall of 30. KeyboardInterrupt returns the best so far.

    Args:
        shop: What to schedule, from `read` or `Shop`.
        workers: The cores to use. By default, all.
        warm_start: A schedule to start from. It may be partial or out of date.
        on_update: Called with an `Update` after each generation.
        algorithm: "tabu", "paper", "paper-no-ls" or "nsga2".
        objectives: The names of one to four objectives to minimise.
        seed: One seed and one number of `generations` give one result.
        time_limit: Stop after this many seconds.
        generations: Stop after this many generations.
        stall: Stop when this many generations in a row leave the front unchanged.
        focus: An objective whose end of the front gets nearly all the effort.
        max: The largest acceptable value of some objectives, as in {"makespan": 250}.
        width: The most tabu tasks in a generation. Four for each core keep them all busy.
        planning: Offer and pick from the result as after `plan`, which sets this itself.

    Raises:
        InputError: An argument is wrong.
        RunError: The search failed, or found no schedule within `max` and the pins.
    """
    check_arguments(shop, settings)
    with closing(private_cluster(workers)) as cluster, connect(cluster) as client:
        return client.solve(shop, warm_start=warm_start, on_update=on_update, **settings)


def private_cluster(workers: int | None, state: Path | None = None) -> PrivateCluster:
    """A cluster that is starting up. The caller must close it."""
    cluster = PrivateCluster(workers, _announce_compiling, state)
    cluster.start()
    return cluster


@contextmanager
def connect(cluster: PrivateCluster) -> Iterator["Client"]:
    """A client of the cluster, once that is ready."""
    # gRPC is slow to import, so it loads while the services do.
    from paretoshop.client import Client

    with cluster, Client(cluster.address, token=cluster.token) as client:
        yield client


def _announce_compiling() -> None:
    print("Compiling the search for this machine. Only the first run does this.", file=sys.stderr)
