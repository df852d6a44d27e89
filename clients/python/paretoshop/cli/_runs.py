"""The commands that manage a server's runs."""

import json
from dataclasses import asdict
from datetime import datetime

import click

from paretoshop.cli._outcome import deliver
from paretoshop.cli._output import Output, output_options
from paretoshop.cli._progress import show_progress
from paretoshop.cli._reading import warn
from paretoshop.cli._server import Server, server_options
from paretoshop.cli._terminal import aligned, note, say
from paretoshop.formats.wording import counted
from paretoshop.runs.run import Run

_HEADER = ("id", "created", "state", "algorithm", "generation", "seconds", "solutions", "shop")


@click.command("runs")
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="List only the newest N.")
@click.option("--json", "as_json", is_flag=True, help="Print the runs as JSON.")
@server_options()
def runs_command(server: Server, limit: int | None, as_json: bool) -> None:
    """List a server's runs, newest first."""
    with server.connect() as client:
        runs = client.list_runs(limit=limit)
    if as_json:
        listing = {"runs": list(map(asdict, runs))}
        click.echo(json.dumps(listing, indent=2, default=datetime.isoformat))
    elif runs:
        header, *lines = aligned([_HEADER, *map(_row, runs)], left=(0, 1, 2, 3, 7))
        click.secho(header, bold=True)
        click.echo("\n".join(lines))
    else:
        note("The server has no runs.")


@click.command("watch")
@click.argument("run_id", metavar="ID")
@output_options
@server_options()
def watch_command(run_id: str, output: Output, server: Server) -> None:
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


@click.command("stop")
@click.argument("run_id", metavar="ID")
@server_options()
def stop_command(run_id: str, server: Server) -> None:
    """End a run, which keeps its front."""
    with server.connect() as client:
        run = client.stop(run_id)
    outcome = "is stopped" if run.stop_reason == "stopped" else f"had already {run.state}"
    say(f"Run {run.id} {outcome}, with {counted(run.progress.front_size, 'solution')}.")


@click.command("result")
@click.argument("run_id", metavar="ID")
@output_options
@server_options()
def result_command(run_id: str, output: Output, server: Server) -> None:
    """Print and save a run's front, as it is now."""
    with server.connect() as client:
        run = client.get_run(run_id)
        output.check(run.settings.objectives)
        if not run.ended:
            warn("the run has not ended; `paretoshop watch` waits until it has")
        deliver(client, run, output)


@click.command("delete")
@click.argument("run_ids", metavar="ID...", nargs=-1, required=True)
@click.option("--force", is_flag=True, help="Also delete a run whose plan is in force.")
@server_options()
def delete_command(run_ids: tuple[str, ...], force: bool, server: Server) -> None:
    """Delete runs that have ended."""
    with server.connect() as client:
        for run_id in run_ids:
            client.delete(run_id, force=force)
            say(f"Deleted run {run_id}.")


def _row(run: Run) -> tuple[str, ...]:
    return (
        run.id,
        f"{run.create_time.astimezone():%Y-%m-%d %H:%M}",
        f"{run.state} ({'proved' if run.proved else run.stop_reason})"
        if run.stop_reason
        else run.state,
        run.settings.algorithm,
        str(run.progress.generation),
        f"{run.progress.seconds:.1f}",
        str(run.progress.front_size),
        run.shop_name,
    )
