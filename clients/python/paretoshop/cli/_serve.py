"""`paretoshop up` runs all four services, and `serve` one, as in a container."""

import logging
import os
import signal
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from paretoshop.cli._flags import FILE, Values, stacked
from paretoshop.cli._listening import listening_options, one_token
from paretoshop.cli._service_options import service_options
from paretoshop.local.cluster import Cluster
from paretoshop.rpc.config import (
    DEFAULT_ADDRESSES,
    DEFAULT_PORTS,
    ORCHESTRATOR,
    ROLES,
    WORKERS,
    Listener,
    ServiceConfig,
)
from paretoshop.rpc.logs import log_as_json
from paretoshop.rpc.secrets import WORKER_TOKEN_VARIABLE, given_secrets, to_reread

_log = logging.getLogger(__name__)


_worker_addresses = stacked(
    *(
        click.option(
            f"--{role}",
            metavar="HOST:PORT",
            default=DEFAULT_ADDRESSES[role],
            show_default=True,
            help=f"Where the orchestrator finds its {role} workers.",
        )
        for role in WORKERS
    )
)


_named_tokens = click.option(
    "--tokens",
    type=FILE,
    help="Let in the named tokens of this TOML file, each for what it says. It may change.",
)


def _callers_tokens(values: Values) -> Values:
    if (file := values.pop("tokens")) and not to_reread(file):
        raise click.BadParameter("must be a file that can be read again", param_hint="'--tokens'")
    return one_token(values) | {"named_tokens": to_reread(file)}


def _tokens_of_role(values: Values) -> Values:
    """A worker that has a secret of its own accepts no other."""
    file = values["worker_token_file"]
    values["worker_token"] = given_secrets(file, WORKER_TOKEN_VARIABLE)
    values["worker_token_file"] = to_reread(file)
    if values["role"] == ORCHESTRATOR:
        return _callers_tokens(values)
    if values.pop("tokens") and not (values["worker_token"] or given_secrets(values["token_file"])):
        raise click.UsageError("A worker takes no named tokens: give it a --worker-token-file.")
    if not values["worker_token"]:
        return one_token(values)
    del values["token_file"]
    return {"token": values["worker_token"], "token_file": values["worker_token_file"]}


@click.command("up")
@listening_options(DEFAULT_PORTS[ORCHESTRATOR], _callers_tokens)
@_named_tokens
@service_options
def up_command(workers: int | None, **options: Any) -> None:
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


@click.command("serve")
@click.argument("role", type=click.Choice(ROLES), metavar="ROLE")
@listening_options(None, _tokens_of_role)
@_named_tokens
@click.option(
    "--worker-token-file",
    type=FILE,
    help="The secret between the orchestrator and its workers. Or set PARETOSHOP_WORKER_TOKEN.",
)
@service_options
@_worker_addresses
@click.option("--tls-ca", type=FILE, help="Trust these PEM certificates when calling workers.")
@click.option("--tls-name", metavar="NAME", help="Expect this name in the workers' certificates.")
def serve_command(
    role: str, listener: Listener, workers: int | None, tls_ca: Path | None, **options: Any
) -> None:
    """Run one service.

    ROLE is orchestrator, decoder, evolution or local-search, whose default ports are 50051 to
    50054. The orchestrator spreads its calls over all addresses of a worker's name, or over a
    list of HOST:PORT, separated by commas.
    """
    addresses = {worker: options.pop(worker.replace("-", "_")) for worker in WORKERS}
    config = ServiceConfig(
        listener=listener if listener.port >= 0 else replace(listener, port=DEFAULT_PORTS[role]),
        threads=workers,
        worker_addresses=addresses,
        tls_ca=str(tls_ca) if tls_ca else None,
        **options,
    )
    arguments, environment = config.launch(role)
    # The service takes over this process, so signals and the exit status are its own.
    os.execve(arguments[0], arguments, environment)


def _announce_compiling() -> None:
    _log.info("compiling the kernels, which only the first start does")
