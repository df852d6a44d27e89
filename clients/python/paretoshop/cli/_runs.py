"""`paretoshop runs`: the runs on a server."""

import json
from dataclasses import asdict
from datetime import datetime

import click

from paretoshop.cli._server import Server, server_options
from paretoshop.cli._terminal import aligned, note
from paretoshop.runs.run import Run

_HEADER = ("id", "created", "state", "algorithm", "generation", "seconds", "solutions", "shop")


@click.command("runs")
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="List only the newest N.")
@click.option("--json", "as_json", is_flag=True, help="Print the runs as JSON.")
@server_options()
def command(server: Server, limit: int | None, as_json: bool) -> None:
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
