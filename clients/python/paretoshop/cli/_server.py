"""The flags of every command that calls a server."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from paretoshop.cli._listening import FILE, Command, stacked
from paretoshop.rpc.config import DEFAULT_ADDRESS, read_token

if TYPE_CHECKING:
    from paretoshop.client import Client


class Server(NamedTuple):
    address: str
    token_file: Path | None
    tls: bool
    tls_ca: Path | None
    tls_name: str | None

    def connect(self) -> "Client":
        from paretoshop.client import Client

        token = read_token(self.token_file)
        return Client(
            self.address, token=token, tls=self.tls, tls_ca=self.tls_ca, tls_name=self.tls_name
        )


tls_options = stacked(
    click.option("--tls", is_flag=True, help="Call the server with TLS."),
    click.option("--tls-ca", type=FILE, help="Use TLS, and trust these PEM certificates."),
    click.option("--tls-name", metavar="NAME", help="Use TLS, and expect this server name."),
)


def server_options(default: str | None = DEFAULT_ADDRESS) -> Callable[[Command], Command]:
    """Add the flags, and pass the command a `server` in their place, or None without an address."""
    add_options = stacked(
        click.option(
            "--server",
            metavar="HOST:PORT",
            default=default,
            show_default=True,
            help="The orchestrator to call." if default else "Search there, not on this machine.",
        ),
        click.option(
            "--token-file",
            type=FILE,
            help="Send the token in this file. PARETOSHOP_TOKEN can hold the token instead.",
        ),
        tls_options,
    )

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_server(*, server: str | None, **others: Any) -> None:
            access = [others.pop(name) for name in Server._fields[1:]]
            command(server=None if server is None else Server(server, *access), **others)

        return add_options(with_server)

    return decorate
