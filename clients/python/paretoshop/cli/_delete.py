"""`paretoshop delete`: removes runs from a server."""

import click

from paretoshop.cli._server import Server, server_options


@click.command("delete")
@click.argument("run_ids", metavar="ID...", nargs=-1, required=True)
@server_options()
def command(run_ids: tuple[str, ...], server: Server) -> None:
    """Delete runs that have ended."""
    with server.connect() as client:
        for run_id in run_ids:
            client.delete(run_id)
            click.echo(f"Deleted run {run_id}.")
