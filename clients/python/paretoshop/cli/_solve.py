"""`paretoshop solve` finds a shop's front, and `plan` a few named plans."""

from datetime import date

import click

from paretoshop.cli._reading import complete
from paretoshop.cli._search import Problem, Search, search_options
from paretoshop.cli._terminal import note
from paretoshop.formats import Reading
from paretoshop.formats.options import is_plant_file
from paretoshop.replanning import planner_settings
from paretoshop.shop.supply import supplied


@click.command("solve")
@click.argument("file")
@search_options
def solve_command(file: str, search: Search) -> None:
    """Search for a shop's front.

    The first stop rule that is met ends the search. So does Ctrl-C, after which the best so far is
    printed and saved.
    """
    search.run(file)


@click.command("plan")
@click.argument("file")
@search_options
def plan_command(file: str, search: Search) -> None:
    """Plan a shop's orders, with due dates first.

    This is `solve` with a planner's defaults: operations pause over breaks, and the objectives
    follow from what the shop has. It offers about five plans that really differ, and chooses one
    that gives up little lateness.
    """
    complete(file, search.reading, breaks="pause")

    def pose(read: Reading) -> Problem:
        shop = read.shop
        # A plant file keeps its start from day to day.
        is_stale = is_plant_file(file) and shop.start and not search.reading.get("start")
        if is_stale and (begins := shop.date_of(shop.now)).date() < date.today():
            note(f"The plan begins on {begins:%Y-%m-%d}, which is past. For today, add --start")
        shop = supplied(shop)
        return Problem(shop, planner_settings(shop, **search.settings))

    search.run(file, pose)
