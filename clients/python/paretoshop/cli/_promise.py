"""`paretoshop promise`: when an order can be done, and what an earlier date would cost."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

import click
from click.core import ParameterSource

from paretoshop.cli._earlier import Earlier, earlier_options
from paretoshop.cli._offers_table import harm, standing_changes
from paretoshop.cli._output import (
    Output,
    check_paths,
    paths_option,
    protect_inputs,
    refuse_to_overwrite,
)
from paretoshop.cli._reading import read_and_warn, reading_options, warn
from paretoshop.cli._server import Server, server_options
from paretoshop.cli._settings import checked
from paretoshop.cli._terminal import aligned, printable
from paretoshop.errors import InputError
from paretoshop.formats import ReadOptions
from paretoshop.local.solving import connect, private_cluster
from paretoshop.promises import Promise, PromiseOption
from paretoshop.replanning.promising import SECONDS
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.shop_changes import PromisedDate
from paretoshop.shop.words import length, moment

_NAMES_SHOWN = 3


def _row(context: click.Context, _: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    if text.isdecimal() and len(text) < 10 and int(text):
        return int(text)
    # The variable reaches the other commands too, where it names a rule or an objective.
    if context.get_parameter_source("pick") is ParameterSource.ENVIRONMENT:
        return None
    raise click.BadParameter(f"give the number of a row, from 1, not {text!r:.60}")


@click.command("promise")
@click.argument("file")
@click.argument("order", required=False)
@earlier_options()
@click.option(
    "--time-limit", type=float, metavar="SECONDS", help=f"Search this long. By default, {SECONDS}."
)
@click.option("--generations", type=int, metavar="N", help="Search for N generations instead.")
@click.option("--seed", type=int, default=1, metavar="N", help="By default, 1.")
@paths_option("Save the plan that keeps the promise, as")
@click.option(
    "--pick",
    metavar="ROW",
    callback=_row,
    help="The row of the table to go by. By default, the earliest with no other order later.",
)
@reading_options
@server_options(default=None)
def promise_command(
    file: str,
    order: str | None,
    earlier: Earlier,
    time_limit: float | None,
    generations: int | None,
    seed: int,
    paths: Sequence[str],
    pick: int | None,
    reading: ReadOptions,
    server: Server | None,
) -> None:
    """Say when an order can be done, and save a plan that keeps that date.

    FILE is the latest export of the shop. ORDER may be planned already, new in FILE, or added with
    --change; leave it out if it is the only new one. The answer is the earliest finish found that
    makes no other order later, and what earlier ones would cost. In a saved plan the order is
    promised for its finish, which later replans keep.
    """
    settings: SettingsKeywords = {
        "time_limit": time_limit,
        "generations": generations,
        "seed": seed,
    }
    checked(settings)
    check_paths(paths)
    protect_inputs(paths, file, reading)
    refuse_to_overwrite(paths, [earlier.path], "the earlier plan")
    earlier = earlier.completed(file, reading)
    read = read_and_warn(file, reading, paths)
    going_on = earlier.going_on(read, reading, settings)
    if server:
        with server.connect() as client:
            found = going_on.promise(client, order)
    else:
        with closing(private_cluster(None)) as cluster, connect(cluster) as client:
            found = going_on.promise(client, order)
    for note in going_on.notes:
        warn(note)
    row = pick or 1 + [option.finish for option in found.options].index(found.finish)
    lines = [_headline(found), "", *_table(found, row, shows_runs=bool(server))]
    if row > len(found.options):
        click.echo("\n".join(lines))
        rows = f"choose from 1 to {len(found.options)}"
        raise InputError(f"--pick: there is no row {row}; {rows}", field="pick")
    option = found.options[row - 1]
    assert option.plan
    try:
        # The files come first, as printing fails when the reader of a pipe has left.
        Output(paths, str(option.solution_id), read).write(option.plan)
    finally:
        click.echo("\n".join([*lines, *_consequences(option, found.order, bool(paths))]))
    click.echo("\n" + _next_step(found, option, paths))


def _consequences(option: PromiseOption, order: str, is_saved: bool) -> Iterator[str]:
    assert option.plan
    if option.plan.assess(option.solution_id).broken_promises:
        yield from harm(option.plan, option.plan.pick(option.solution_id))
    pending = None if is_saved else PromisedDate(order, option.finish)
    entries = [entry for entry in option.plan.standing_changes if entry.change != pending]
    yield from standing_changes(replace(option.plan, standing_changes=entries))


def _next_step(found: Promise, option: PromiseOption, paths: Sequence[str]) -> str:
    promise = f"{printable(found.order)} is promised for {moment(found.shop, option.finish)}"
    for path in paths:
        if path.lower().endswith(".json"):
            return f"{promise}. From now on, replan with: --from {printable(path)}"
    if paths:
        return f"{promise}. To replan from this plan later, add: --output promised.json"
    row = 1 + found.options.index(option)
    return f"Nothing is promised yet. To go ahead, add: --pick {row} --output promised.json"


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


def _table(found: Promise, picked: int, *, shows_runs: bool) -> list[str]:
    """A run of our own services is gone by now, so its id would be of no use."""
    headings = ["Complete by", "Moved", "Orders later", "Lateness added", "Orders made late"]
    rows = [["", "Row", *headings, "Run" * shows_runs]]
    rows += [
        [
            "*" * (row == picked),
            str(row),
            moment(found.shop, option.finish),
            f"{option.moved_operations:,}",
            f"{len(option.delayed):,}",
            length(found.shop, option.added_lateness),
            _few(option.made_late),
            option.run_id * shows_runs,
        ]
        for row, option in enumerate(found.options, 1)
    ]
    return aligned(rows, left=[2, 6, 7])


def _few(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more if names else "none"
