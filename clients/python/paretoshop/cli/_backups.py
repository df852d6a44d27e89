"""`paretoshop backup` and `restore`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, BinaryIO, TextIO

import click

from paretoshop.cli._server import Server, server_options
from paretoshop.cli._terminal import say
from paretoshop.errors import InputError, ParetoshopError
from paretoshop.formats.wording import counted

if TYPE_CHECKING:
    from paretoshop.client.backups import Transfer


@click.command("backup")
@click.argument("file")
@server_options()
def backup_command(file: str, server: Server) -> None:
    """Save all that a server has stored, while it runs.

    The backup is one file, as of one moment. With - for FILE, it goes to standard output.
    """
    target = _unless_terminal(sys.stdout, "> backup.sqlite") if file == "-" else file
    with _transfer(server, "write to standard output") as transfer:
        size = transfer.backup(target)
    name = "the backup" if file == "-" else click.format_filename(file)
    say(f"Wrote {name} ({size / 1e6:,.1f} MB)", err=True)


@click.command("restore")
@click.argument("file")
@click.option("--force", is_flag=True, help="Also restore on a server that has runs.")
@server_options()
def restore_command(file: str, force: bool, server: Server) -> None:
    """Put a backup in the place of all that a server has.

    The backup's unfinished runs go on. What the server had is kept in its state folder, in a file
    that `paretoshop events` names. With - for FILE, the backup comes from standard input.
    """
    source: str | BinaryIO = file
    if file == "-":
        stream = _unless_terminal(sys.stdin, "< backup.sqlite")
        # Python cannot exit while another thread waits in the buffer of standard input.
        source = getattr(stream, "raw", stream)
    with _transfer(server, "read standard input") as transfer:
        run_count = transfer.restore(source, force=force)
    say(f"Restored. The server has {counted(run_count, 'run')}.")


def _unless_terminal(stream: TextIO | None, redirection: str) -> BinaryIO:
    if stream is None or stream.isatty():
        raise InputError(
            f"a backup cannot pass through a terminal: name a file, or add `{redirection}`."
            " With `docker compose exec`, add -T"
        )
    return stream.buffer


@contextmanager
def _transfer(server: Server, use_of_stream: str) -> Iterator["Transfer"]:
    from paretoshop.client.backups import Transfer

    # A job that is ended for its time must leave no draft behind.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with server.connect() as client, closing(Transfer(client)) as transfer:
            yield transfer
    except OSError as error:
        raise ParetoshopError(f"cannot {use_of_stream}: {error.strerror}") from None
    finally:
        signal.signal(signal.SIGTERM, previous)
