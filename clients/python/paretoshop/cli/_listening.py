"""The flags of every command that opens a port."""

import functools
import ssl
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from paretoshop.errors import InputError
from paretoshop.rpc.config import LOOPBACK, Listener, read_certificates, read_token

Command = Callable[..., None]

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def stacked(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator that adds the options, in this order."""
    return lambda command: functools.reduce(lambda c, add: add(c), reversed(options), command)


def listening_options(default_port: int | None) -> Callable[[Command], Command]:
    """Add the flags, and pass the command a `listener` in their place.

    With no default port, the listener's is -1 unless the user names one.
    """
    add_options = stacked(
        click.option("--host", default=LOOPBACK, show_default=True, help="Address to listen on."),
        click.option(
            "--port",
            type=click.IntRange(0, 65535),
            metavar="PORT",
            default=default_port,
            show_default=True,
            help="Port to listen on. 0 picks a free one.",
        ),
        click.option(
            "--token-file",
            type=FILE,
            help="Require the token in this file. PARETOSHOP_TOKEN can hold the token instead.",
        ),
        click.option("--tls-cert", type=FILE, help="Serve TLS with this PEM certificate chain."),
        click.option("--tls-key", type=FILE, help="The certificate's PEM private key."),
        click.option(
            "--insecure", is_flag=True, help="Listen beyond loopback without TLS and a token."
        ),
    )

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_listener(
            *args: Any,
            host: str,
            port: int | None,
            token_file: Path | None,
            tls_cert: Path | None,
            tls_key: Path | None,
            insecure: bool,
            **others: Any,
        ) -> None:
            listener = Listener(
                host=host,
                port=-1 if port is None else port,
                token=read_token(token_file),
                tls_cert=str(tls_cert) if tls_cert else None,
                tls_key=str(tls_key) if tls_key else None,
                insecure=insecure,
            )
            if tls_cert and tls_key:
                _check_key_pair(tls_cert, tls_key)
            command(*args, listener=listener, **others)

        return add_options(with_listener)

    return decorate


def _check_key_pair(certificate: Path, key: Path) -> None:
    # gRPC would only say that it cannot bind the port.
    read_certificates(certificate)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except OSError:
        raise InputError(f"{key}: is not the unencrypted PEM key of {certificate}") from None
