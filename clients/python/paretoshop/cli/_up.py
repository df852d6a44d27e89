"""`paretoshop up`: all four services, until interrupted."""

import logging
import signal
from contextlib import suppress
from typing import Any

import click

from paretoshop.cli._listening import listening_options
from paretoshop.cli._service_options import service_options
from paretoshop.local.cluster import Cluster
from paretoshop.rpc.config import DEFAULT_PORTS, ORCHESTRATOR, ServiceConfig
from paretoshop.rpc.logs import log_as_json

_log = logging.getLogger(__name__)


@click.command("up")
@listening_options(DEFAULT_PORTS[ORCHESTRATOR])
@service_options
def command(workers: int | None, **options: Any) -> None:
    """Run all four services until interrupted.

    A service that dies is started again. Unfinished runs go on at the next start.
    """
    config = ServiceConfig(threads=workers, **options)
    log_as_json("up", config.log_level)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), Cluster(config, _announce_compiling) as cluster:
        click.echo(f"Serving on {cluster.address}")
        while True:
            signal.pause()


def _announce_compiling() -> None:
    _log.info("compiling the kernels, which only the first start does")
