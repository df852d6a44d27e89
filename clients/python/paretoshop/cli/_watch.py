"""`paretoshop watch`: follows a run on a server."""

import click

from paretoshop.cli._outcome import deliver
from paretoshop.cli._output import Output, output_options
from paretoshop.cli._progress import show_progress
from paretoshop.cli._server import Server, server_options
from paretoshop.cli._terminal import note


@click.command("watch")
@click.argument("run_id", metavar="ID")
@output_options
@server_options()
def command(run_id: str, output: Output, server: Server) -> None:
    """Follow a run to its end, and print its front.

    Ctrl-C leaves the run going.
    """
    with server.connect() as client:
        run = client.get_run(run_id)
        output.check(run.settings.objectives)
        try:
            run = show_progress(run, client.watch(run_id))
        except KeyboardInterrupt:
            note(f"The run goes on. To end it: paretoshop stop {run_id}")
            raise SystemExit(1) from None
        deliver(client, run, output)
