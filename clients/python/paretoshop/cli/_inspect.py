"""paretoshop inspect: what was read, and how."""

import json

import click

from paretoshop.cli._reading import read_and_warn, reading_options
from paretoshop.formats import ReadOptions, summarize
from paretoshop.formats._wording import listed

_LABELS = {
    "format": "Format",
    "jobs": "Jobs",
    "machines": "Machines",
    "operations": "Operations",
    "options": "Options",
    "min_total_workload": "Least total workload",
    "unit": "Unit",
    "start": "Start",
    "releases": "Jobs released later",
    "due_dates": "Jobs with a due date",
    "weights": "Jobs with a weight",
    "pins": "Pinned operations",
    "setups": "Setups",
    "downtime_windows": "Downtime windows",
    "machines_with_shifts": "Machines with shifts",
    "breaks": "Operations",
}
_BREAKS = {"pause": "pause over breaks", "fit": "must fit between breaks (see --breaks)"}


@click.command("inspect")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@reading_options
def command(file: str, as_json: bool, reading: ReadOptions) -> None:
    """Say what was read from a shop file, and how."""
    summary = summarize(read_and_warn(file, reading))
    if as_json:
        click.echo(json.dumps(summary, indent=2))
        return
    has_breaks = summary["downtime_windows"] or summary["machines_with_shifts"]
    summary["breaks"] = _BREAKS[summary["breaks"]] if has_breaks else ""
    summary["machines"] = f"{summary['machines']}: {listed(summary['machine_names'])}"
    rows = [(label, summary[key]) for key, label in _LABELS.items() if summary[key]]
    width = max(len(label) for label, _ in rows)
    for label, value in rows:
        click.echo(f"{label:<{width}}  {value}")
    if summary["details"]:
        click.echo("\nHow it was read:")
        for detail in summary["details"]:
            click.echo(f"  {detail}")
    if summary["due_dates"]:
        click.echo("\nTo pursue the due dates, solve with --objectives makespan,total_tardiness")
