"""Solving on this machine, with nothing started beforehand."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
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


def private_cluster(workers: int | None) -> PrivateCluster:
    """A cluster that is starting up. The caller must close it."""
    cluster = PrivateCluster(workers, on_compiling=_announce_compiling)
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
