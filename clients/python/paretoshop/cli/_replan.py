"""`paretoshop replan`: a new front for a shop whose schedule is under way."""

import click

from paretoshop.cli._earlier import Earlier, earlier_options
from paretoshop.cli._search import Problem, Search, search_options
from paretoshop.formats import Reading


@click.command("replan")
@click.argument("file")
@earlier_options()
@search_options
def replan_command(file: str, earlier: Earlier, search: Search) -> None:
    """Schedule again from a given time, keeping what has begun.

    FILE is the latest export of the shop. What it does not know, such as a breakdown, is a standing
    change: it stays with the plan, and every later replan applies it again.

    The objectives and the rule for picking default to those of the earlier result. After `plan`,
    the choice reshuffles the next day's work only where that pays, and is never later than waiting.
    """
    earlier = earlier.completed(file, search.reading, needs_now=True)

    def pose(read: Reading) -> Problem:
        return Problem(read.shop, {}, earlier.going_on(read, search.reading, search.settings))

    search.run(file, pose)
