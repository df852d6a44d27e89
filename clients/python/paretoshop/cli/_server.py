"""The flags of every command that calls a server."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from paretoshop.cli._flags import FILE, Decorator, Values, gathered, stacked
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


def server_options(default: str | None = DEFAULT_ADDRESS) -> Decorator:
    """Add the flags, and pass the command a `server` in their place, or None without an address."""
    return gathered(
        "server",
        _server,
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


def plant_option(text: str) -> Decorator:
    return click.option("--plant", metavar="NAME", callback=_plant, help=text)


def _plant(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    # To a server an empty name means any plant or none, but here it is a script's unset variable.
    if name is not None and not name.strip():
        raise click.BadParameter("the name is empty")
    return name


def _server(values: Values) -> Server | None:
    address, *access = (values.pop(name) for name in ("server", *Server._fields[1:]))
    return None if address is None else Server(address, *access)
