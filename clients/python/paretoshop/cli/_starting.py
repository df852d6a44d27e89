"""The way to a client for a command that searches: on a server, or on this machine."""

import functools
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from paretoshop.cli._reading import warn
from paretoshop.cli._server import Server
from paretoshop.local.cluster import MAX_THREADS
from paretoshop.local.solving import connect, private_cluster

if TYPE_CHECKING:
    from paretoshop.client import Client

workers_option = click.option(
    "--workers",
    type=click.IntRange(1, MAX_THREADS),
    metavar="N",
    help="Cores to use. By default, all.",
)


@contextmanager
def starting(
    server: Server | None, workers: int | None
) -> Iterator[Callable[[], AbstractContextManager["Client"]]]:
    """Services of our own start at once, and load while the shop does."""
    if not server:
        with closing(private_cluster(workers)) as cluster:
            yield functools.partial(connect, cluster)
        return
    if click.get_current_context().get_parameter_source("workers") is ParameterSource.COMMANDLINE:
        warn("--workers has no effect with --server, which chooses its own")
    yield server.connect
