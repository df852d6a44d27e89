"""`paretoshop promise`: when a new order can be done, and what an earlier date would cost."""

from collections.abc import Sequence
from contextlib import closing

import click

from paretoshop.cli._earlier import Earlier, earlier_options
from paretoshop.cli._reading import read_shop, reading_options, warn
from paretoshop.cli._server import Server, server_options
from paretoshop.cli._settings import checked
from paretoshop.cli._terminal import aligned, printable
from paretoshop.formats import ReadOptions
from paretoshop.local.solving import connect, private_cluster
from paretoshop.promises import Promise
from paretoshop.replanning.promising import SECONDS
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.shop.words import length, moment

_NAMES_SHOWN = 3


@click.command("promise")
@click.argument("file")
@click.argument("order", required=False)
@earlier_options(needs_now=False)
@click.option(
    "--time-limit", type=float, metavar="SECONDS", help=f"Search this long. By default, {SECONDS}."
)
@click.option("--generations", type=int, metavar="N", help="Search for N generations instead.")
@click.option("--seed", type=int, default=1, metavar="N", help="By default, 1.")
@reading_options
@server_options(default=None)
def command(
    file: str,
    order: str | None,
    earlier: Earlier,
    time_limit: float | None,
    generations: int | None,
    seed: int,
    reading: ReadOptions,
    server: Server | None,
) -> None:
    """Say when a new order can be done.

    FILE is the shop with the new order in it. Name the ORDER if several are new. The answer is the
    earliest finish found that makes no other order later, and what earlier ones would cost. No
    file is changed: to go ahead, give the order that due date and replan.
    """
    settings: SettingsKeywords = {
        "time_limit": time_limit,
        "generations": generations,
        "seed": seed,
    }
    checked(settings)
    earlier.complete(reading)
    going_on = earlier.going_on(read_shop(file, reading), reading, settings)
    if server:
        with server.connect() as client:
            found = going_on.promise(client, order)
    else:
        with closing(private_cluster(None)) as cluster, connect(cluster) as client:
            found = going_on.promise(client, order)
    for note in going_on.notes:
        warn(note)
    click.echo(_headline(found) + "\n")
    click.echo("\n".join(_table(found)))


def _headline(found: Promise) -> str:
    shop, name = found.shop, printable(found.order)
    line = f"{name} can be complete by {moment(shop, found.finish)} with no other order later."
    if found.due is None:
        return line
    if found.finish <= found.due:
        return f"{line} That meets its due date."
    possible = any(option.finish <= found.due for option in found.options)
    outlook = "an earlier finish below meets it" if possible else "no plan was found that meets it"
    return f"{line}\nThat is {length(shop, found.finish - found.due)} past its due date; {outlook}."


def _table(found: Promise) -> list[str]:
    rows = [["Complete by", "Moved", "Orders later", "Lateness added", "Orders made late"]]
    rows += [
        [
            moment(found.shop, option.finish),
            f"{option.moved_operations:,}",
            f"{len(option.delayed):,}",
            length(found.shop, option.added_lateness),
            _few(option.made_late),
        ]
        for option in found.options
    ]
    return aligned(rows, left=[0, 4])


def _few(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more if names else "none"
