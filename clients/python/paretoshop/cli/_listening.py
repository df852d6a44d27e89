"""The flags of every command that opens a port."""

import ssl
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from paretoshop.cli._flags import FILE, Decorator, Values, gathered
from paretoshop.errors import InputError
from paretoshop.rpc.config import LOOPBACK, Listener, read_certificates
from paretoshop.rpc.secrets import given_secrets, to_reread


def one_token(values: Values) -> Values:
    file = values.pop("token_file")
    return {"token": given_secrets(file), "token_file": to_reread(file)}


def listening_options(
    default_port: int | None, tokens: Callable[[Values], Values] = one_token
) -> Decorator:
    """Add the flags, and pass the command a `listener` in their place.

    With no default port, the listener's is -1 unless the user names one. `tokens` makes the
    listener's fields for them from the flags.
    """
    return gathered(
        "listener",
        partial(_listener, tokens),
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


def _listener(tokens: Callable[[Values], Values], values: Values) -> Listener:
    port, certificate, key = values.pop("port"), values.pop("tls_cert"), values.pop("tls_key")
    listener = Listener(
        host=values.pop("host"),
        port=-1 if port is None else port,
        **tokens(values),
        tls_cert=str(certificate) if certificate else None,
        tls_key=str(key) if key else None,
        insecure=values.pop("insecure"),
    )
    if certificate and key:
        _check_key_pair(certificate, key)
    return listener


def _check_key_pair(certificate: Path, key: Path) -> None:
    # gRPC would only say that it cannot bind the port.
    read_certificates(certificate)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except OSError:
        raise InputError(f"{key}: is not the unencrypted PEM key of {certificate}") from None
