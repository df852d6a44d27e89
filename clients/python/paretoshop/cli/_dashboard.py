"""`paretoshop dashboard`: the web page, in front of a server or of a cluster of its own."""

import asyncio
import signal
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import click

from paretoshop.cli._listening import listening_options
from paretoshop.cli._server import tls_options
from paretoshop.local.solving import private_cluster
from paretoshop.rpc.config import Listener

_DEFAULT_PORT = 8050


@click.command("dashboard")
@listening_options(_DEFAULT_PORT)
@click.option(
    "--allowed-host",
    "allowed_hosts",
    metavar="NAME",
    multiple=True,
    help="A name that browsers use for the page, besides localhost and IP addresses. Repeatable.",
)
@click.option(
    "--max-upload",
    type=click.IntRange(min=1),
    metavar="MB",
    default=64,
    show_default=True,
    help="The most that one request may upload.",
)
@click.option("--server", metavar="HOST:PORT", help="Search there, not on this machine.")
@tls_options
@click.option("--workers", type=int, metavar="N", help="Cores to use, without --server.")
@click.option(
    "--state",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep runs in this folder, without --server. Otherwise they go when the dashboard ends.",
)
def dashboard_command(
    listener: Listener,
    allowed_hosts: tuple[str, ...],
    max_upload: int,
    server: str | None,
    workers: int | None,
    state: Path | None,
    **tls: Any,
) -> None:
    """Serve a web page to start runs and explore their fronts.

    A token is both the page's login and what the dashboard sends to --server.
    """
    from paretoshop.client.asynchronous import AsyncClient
    from paretoshop.dashboard.server import listen, serve

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        port = stack.enter_context(listen(listener))
        # The page does the waiting for a lost server, so that it can say so.
        if server:
            client = AsyncClient(server, token=listener.token, reconnect_timeout=0, **tls)
        else:
            cluster = stack.enter_context(private_cluster(workers, state))
            client = AsyncClient(cluster.address, token=cluster.token, reconnect_timeout=0)
        scheme = "https" if listener.tls_cert else "http"
        click.echo(f"Serving on {scheme}://{listener.address(port.getsockname()[1])}")
        asyncio.run(serve(client, listener, port, (listener.host, *allowed_hosts), max_upload))
