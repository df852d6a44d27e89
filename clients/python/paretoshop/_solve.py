"""Solving on this machine, with nothing started beforehand."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from paretoshop._arguments import SettingsKeywords, check_arguments
from paretoshop._cluster import PrivateCluster
from paretoshop.model import Shop
from paretoshop.result import Result, ScheduledOperation
from paretoshop.run import Update

if TYPE_CHECKING:
    from paretoshop.client import Client


def solve(
    shop: Shop,
    *,
    workers: int | None = None,
    warm_start: Iterable[ScheduledOperation] = (),
    on_update: Callable[[Update], object] | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Result:
    """Search for a shop's front on `workers` cores, or on all. `settings` are those of `Settings`.

    The search starts from the schedule `warm_start`, if there is one, and calls `on_update` after
    each generation. KeyboardInterrupt ends it and returns the best so far. It raises RunError if
    it fails or finds no solution.
    """
    check_arguments(shop, settings)
    with closing(private_cluster(workers)) as cluster, connect(cluster) as client:
        return client.solve(shop, warm_start=warm_start, on_update=on_update, **settings)


def replan(
    shop: Shop,
    previous: Result,
    *,
    now: float | datetime,
    from_pick: str | int | None = None,
    workers: int | None = None,
    on_update: Callable[[Update], object] | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Result:
    """Solve a shop again, keeping what the solution `from_pick` of `previous` began by `now`.

    `shop` is the shop as it is now. A warning names each begun operation that cannot be kept. The
    objectives default to those of `previous`, and the other arguments are those of `solve`.
    """
    from paretoshop._replanning import prepare

    settings.setdefault("objectives", previous.objectives)
    check_arguments(shop, settings)
    rest = prepare(shop, previous, now, from_pick)
    for note in rest.notes:
        warnings.warn(note, stacklevel=2)
    return solve(
        rest.shop, workers=workers, warm_start=rest.warm_start, on_update=on_update, **settings
    )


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
