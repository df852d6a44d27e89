"""`paretoshop delete`: removes runs from a server."""

import click

from paretoshop.cli._server import Server, server_options
from paretoshop.cli._terminal import say


@click.command("delete")
@click.argument("run_ids", metavar="ID...", nargs=-1, required=True)
@click.option("--force", is_flag=True, help="Also delete a run whose plan is in force.")
@server_options()
def command(run_ids: tuple[str, ...], force: bool, server: Server) -> None:
    """Delete runs that have ended."""
    with server.connect() as client:
        for run_id in run_ids:
            client.delete(run_id, force=force)
            say(f"Deleted run {run_id}.")
