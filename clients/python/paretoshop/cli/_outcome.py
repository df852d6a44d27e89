"""The end of a run on the command line: its files, its table, or the reason that it has none."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from paretoshop.cli._front_table import print_front
from paretoshop.cli._output import Output
from paretoshop.model import Shop
from paretoshop.result import Solution
from paretoshop.run import Run

if TYPE_CHECKING:
    from paretoshop.client import Client


def deliver(
    client: "Client",
    run: Run,
    output: Output,
    shop: Shop | None = None,
    report: Callable[[Solution], str] | None = None,
) -> None:
    """Save and print a run's front, and a `report` on the picked solution.

    A run that failed has its front delivered all the same, before the error is raised.
    """
    from paretoshop import _calls

    # Unlike client.result, this does not fetch a shop that we already have.
    result = client._play(_calls.result(run.id, schedules=bool(output.paths), shop=shop))
    if result.solutions:
        # The files come first, as printing fails when the reader of a pipe has left.
        output.write(result)
        picked = output.choose(result)
        print_front(result, picked, saved=bool(output.paths))
        if report:
            full = picked if picked.schedule else client.get_solution(run.id, picked.id)
            click.echo("\n" + report(full))
    _calls.successful(run, result)
