"""`paretoshop stop`: ends a run on a server."""

import click

from paretoshop.cli._server import Server, server_options
from paretoshop.cli._terminal import say
from paretoshop.formats.wording import counted


@click.command("stop")
@click.argument("run_id", metavar="ID")
@server_options()
def command(run_id: str, server: Server) -> None:
    """End a run, which keeps its front."""
    with server.connect() as client:
        run = client.stop(run_id)
    outcome = "is stopped" if run.stop_reason == "stopped" else f"had already {run.state}"
    say(f"Run {run.id} {outcome}, with {counted(run.progress.front_size, 'solution')}.")
