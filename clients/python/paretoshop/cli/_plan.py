"""`paretoshop plan`: a few named plans, with a planner's defaults."""

import click

from paretoshop.cli._search import Problem, Search, search_options
from paretoshop.replanning import planner_settings
from paretoshop.shop.model import Shop


@click.command("plan")
@click.argument("file")
@search_options
def command(file: str, search: Search) -> None:
    """Plan a shop's orders, with due dates first.

    This is `solve` with a planner's defaults: operations pause over breaks, and the objectives
    follow from what the shop has. It offers about five plans that really differ, and chooses one
    that gives up little lateness.
    """
    search.reading["breaks"] = search.reading.get("breaks") or "pause"

    def pose(shop: Shop) -> Problem:
        return Problem(shop, planner_settings(shop, **search.settings))

    search.run(file, pose)
