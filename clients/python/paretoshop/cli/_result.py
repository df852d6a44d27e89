"""`paretoshop result`: the front of a run on a server."""

import click

from paretoshop.cli._outcome import deliver
from paretoshop.cli._output import Output, output_options
from paretoshop.cli._reading import warn
from paretoshop.cli._server import Server, server_options


@click.command("result")
@click.argument("run_id", metavar="ID")
@output_options
@server_options()
def command(run_id: str, output: Output, server: Server) -> None:
    """Print and save a run's front, as it is now."""
    with server.connect() as client:
        run = client.get_run(run_id)
        output.check(run.settings.objectives)
        if not run.ended:
            warn("the run has not ended; `paretoshop watch` waits until it has")
        deliver(client, run, output)
