"""The end of a run on the command line: its files, its table, or the reason that it has none."""

from dataclasses import replace
from typing import TYPE_CHECKING

import click

from paretoshop.cli._alerts import print_alerts
from paretoshop.cli._bill_table import bills, purchases
from paretoshop.cli._front_table import print_front
from paretoshop.cli._offers_table import harm, how_many_late, print_offers, standing_changes
from paretoshop.cli._output import Output
from paretoshop.replanning import describe
from paretoshop.runs.run import Run
from paretoshop.schedule.risks import has_max_waits
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Shop
from paretoshop.shop.prices import has_prices

if TYPE_CHECKING:
    from paretoshop.client import Client
    from paretoshop.client.going_on import GoingOn

_TRY_PLAN = "`paretoshop plan` puts due dates first."


def deliver(
    client: "Client",
    run: Run,
    output: Output,
    shop: Shop | None = None,
    going_on: "GoingOn | None" = None,
    *,
    adopted: int | None = None,
) -> None:
    """Save and print a run's front, and what the picked solution changes or leaves late.

    A run that failed has its front delivered all the same, before the error is raised. The solution
    that was `adopted` is the picked one, even if the search went on to beat it.
    """
    from paretoshop.client.results import successful

    # Unlike client.result, this does not fetch a shop that we already have.
    schedules = bool(output.paths or run.origin) or run.settings.planning
    if shop and shop.materials:
        # The server's may have orders left out.
        shop = None
    result = client._result(run.id, schedules=schedules, shop=shop)
    if adopted:
        output = replace(output, pick=str(adopted))
        if all(each.id != adopted for each in result.solutions):
            beaten = client.get_solution(run.id, adopted)
            result = replace(result, solutions=(*result.solutions, beaten))
    if going_on:
        result = going_on.finish(result)
    if result.solutions:
        # The files come first, as printing fails when the reader of a pipe has left.
        output.write(result)
        picked = output.choose(result)
        if result.planning and result.shop:
            saved = (path for path in output.paths if path.lower().endswith(".json"))
            print_offers(result, result.shop, picked, next(saved, None))
        else:
            print_front(result, picked, saved=bool(output.paths))
            has_due_dates = result.shop and any(job.due is not None for job in result.shop.jobs)
            if (
                result.shop
                and not picked.schedule
                and (has_due_dates or has_max_waits(result.shop) or has_prices(result.shop))
            ):
                picked = client.get_solution(run.id, picked.id)
            if result.shop:
                print_alerts(table := Timetable(result.shop, picked))
                for line in (*bills(result.shop, [picked], "solution"), *purchases(table)):
                    click.echo(line)
            if result.shop and result.previous:
                click.echo("\n" + describe(result.shop, result.previous, picked))
            if result.shop and has_due_dates:
                late = how_many_late(Timetable(result.shop, picked).lateness, "job")
                click.echo(f"\nIn solution {picked.id}, {late}. {_TRY_PLAN}")
            for line in (*harm(result, picked), *standing_changes(result)) if run.origin else ():
                click.echo(line)
    successful(run, result)
