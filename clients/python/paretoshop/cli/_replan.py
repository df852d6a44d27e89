"""`paretoshop replan`: a new front for a shop whose schedule is under way."""

from functools import partial

import click

from paretoshop._replanning import describe, prepare
from paretoshop.cli._reading import warn
from paretoshop.cli._search import Problem, Search, search_options
from paretoshop.errors import InputError
from paretoshop.formats import parse_time
from paretoshop.model import Shop
from paretoshop.result import Result


@click.command("replan")
@click.argument("file")
@click.option("--from", "source", required=True, metavar="RESULT", help="The earlier JSON result.")
@click.option(
    "--from-pick",
    metavar="CHOICE",
    help="Its solution that is under way. By default, the one picked when it was saved.",
)
@click.option("--now", required=True, metavar="TIME", help="The present, as a number or a date.")
@search_options
def command(file: str, source: str, from_pick: str | None, now: str, search: Search) -> None:
    """Schedule again from a given time, keeping what has begun.

    FILE is the shop as it is now: with new jobs and downtime, and without cancelled jobs. The
    objectives default to those of the earlier result. What moved is listed after the front.
    """
    previous = Result.load(source)
    search.settings.setdefault("objectives", previous.objectives)

    def pose(shop: Shop) -> Problem:
        dated = shop if shop.start else previous.shop or shop
        try:
            time = parse_time(now, dated, search.reading.get("date_order"))
        except InputError as error:
            raise InputError(f"--now: {error}", field="now") from None
        replan = prepare(shop, previous, time, from_pick)
        for note in replan.notes:
            warn(note)
        return Problem(replan.shop, replan.warm_start, partial(describe, replan))

    search.run(file, pose)
