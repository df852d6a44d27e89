"""The orders that a plan leaves out and its parts at risk, set apart in the terminal."""

import click

from paretoshop.cli._terminal import printable
from paretoshop.explaining.alerts import alerts
from paretoshop.schedule.timetable import Timetable

_MOST_SHOWN = 20


def print_alerts(table: Timetable, *, show_all: bool = False, err: bool = False) -> None:
    if sentences := alerts(table, None if show_all else _MOST_SHOWN):
        click.secho("\nAttention:", fg="red", bold=True, err=err)
        for sentence in sentences:
            click.echo(f"  {printable(sentence)}", err=err)
        if sentences != alerts(table) and not show_all:
            click.echo("  `paretoshop explain --all` names them all.", err=err)
