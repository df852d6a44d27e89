"""`paretoshop dashboard`: the web page, in front of a server or of a cluster of its own."""

import asyncio
import signal
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import click

from paretoshop.cli._flags import Values, gathered
from paretoshop.cli._listening import listening_options
from paretoshop.cli._server import tls_options
from paretoshop.local.solving import private_cluster
from paretoshop.rpc.config import Listener, is_loopback

_DEFAULT_PORT = 8050


def _demands_token(values: Values) -> bool:
    """Beyond loopback, the tokens that --server knows can stand in for one of our own."""
    is_exposed = not (values["insecure"] or is_loopback(values["host"]))
    # The listener would insist on a token. The guard does, for every request.
    values["insecure"] |= bool(values["server"] and values["tls_cert"])
    return is_exposed


@click.command("dashboard")
@gathered("demands_token", _demands_token)
@listening_options(_DEFAULT_PORT)
@click.option(
    "--allowed-host",
    "allowed_hosts",
    metavar="NAME[:PORT]",
    multiple=True,
    help="A name that browsers use for the page, besides localhost and IP addresses. Behind a"
    " proxy, give the port that they use too. Repeatable.",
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
    demands_token: bool,
    allowed_hosts: tuple[str, ...],
    max_upload: int,
    server: str | None,
    workers: int | None,
    state: Path | None,
    **tls: Any,
) -> None:
    """Serve a web page to start runs and explore their fronts.

    A token is both the page's login and what the dashboard sends to --server. Any other token that
    --server knows logs in too, and may do what it may there.
    """
    from paretoshop.client.asynchronous import AsyncClient
    from paretoshop.dashboard._callers import Callers
    from paretoshop.dashboard.server import listen, serve

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        port = stack.enter_context(listen(listener))
        # The page does the waiting for a lost server, so that it can say so.
        if server:
            client = AsyncClient(server, reconnect_timeout=0, **tls)
        else:
            cluster = stack.enter_context(private_cluster(workers, state))
            client = AsyncClient(cluster.address, token=cluster.token, reconnect_timeout=0)
        is_open = not (listener.token or demands_token)
        callers = Callers(client, listener.secrets, is_open=is_open, is_remote=bool(server))
        scheme = "https" if listener.tls_cert else "http"
        click.echo(f"Serving on {scheme}://{listener.address(port.getsockname()[1])}")
        asyncio.run(serve(callers, listener, port, (listener.host, *allowed_hosts), max_upload))
