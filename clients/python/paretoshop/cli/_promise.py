"""`paretoshop promise`: when an order can be done, and what an earlier date would cost."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import click
from click.core import ParameterSource

from paretoshop.advice.records import Variation
from paretoshop.advice.words import percent
from paretoshop.cli._earlier import Earlier, earlier_options
from paretoshop.cli._offers_table import harm, standing_changes
from paretoshop.cli._output import (
    Output,
    check_paths,
    paths_option,
    protect_inputs,
    refuse_to_overwrite,
)
from paretoshop.cli._question_flags import (
    confidence_option,
    effort_options,
    naming_own_flags,
    variation_options,
)
from paretoshop.cli._reading import read_and_warn, reading_options, warn
from paretoshop.cli._server import Server, server_options
from paretoshop.cli._starting import starting
from paretoshop.cli._terminal import aligned, printable
from paretoshop.errors import InputError
from paretoshop.formats import ReadOptions
from paretoshop.promises import Promise, PromiseOption
from paretoshop.replanning.promising import SECONDS
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.shop_changes import PromisedDate
from paretoshop.shop.words import length, moment

_NAMES_SHOWN = 3
_CAVEAT = "The chances are only as good as the assumed variation, which `paretoshop risk` states."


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
@confidence_option("Give dates that hold with this chance, such as 0.9 or 90%.")
@variation_options
@effort_options(SECONDS)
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
    confidence: float | None,
    variation: Variation | None,
    settings: SettingsKeywords,
    workers: int | None,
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
    if variation and confidence is None:
        raise click.UsageError("--variation, --mtbf and --mttr need --confidence.")
    check_paths(paths)
    protect_inputs(paths, file, reading)
    refuse_to_overwrite(paths, [earlier.path], "the earlier plan")
    earlier = earlier.completed(file, reading)
    read = read_and_warn(file, reading, paths)
    going_on = earlier.going_on(read, reading, settings)
    with starting(server, workers) as connection, connection() as client, naming_own_flags():
        found = going_on.promise(client, order, confidence, variation)
    for note in going_on.notes:
        warn(note)
    row = pick or 1 + [option.finish for option in found.options].index(found.finish)
    lines = [_headline(found, confidence), "", *_table(found, row, shows_runs=bool(server))]
    if confidence:
        lines += ["", _CAVEAT]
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


def _headline(found: Promise, confidence: float | None) -> str:
    shop, name = found.shop, printable(found.order)
    can = f"is {percent(confidence)} sure to" if confidence else "can"
    line = f"{name} {can} be complete by {moment(shop, found.finish)} with no other order later."
    if found.due is None:
        return line
    if found.finish <= found.due:
        return f"{line} That meets its due date."
    possible = any(option.finish <= found.due for option in found.options)
    outlook = "an earlier finish below meets it" if possible else "no plan was found that meets it"
    return f"{line}\nThat is {length(shop, found.finish - found.due)} past its due date; {outlook}."


def _table(found: Promise, picked: int, *, shows_runs: bool) -> list[str]:
    """A run of our own services is gone by now, so its id would be of no use."""
    headings = ["Moved", "Orders later", "Lateness added", "Orders made late", "Run" * shows_runs]
    rows = [["", "Row", "Complete by", *headings]]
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
    if all(option.planned_finish == option.finish for option in found.options):
        return aligned(rows, left=[2, 6, 7])
    planned = (moment(found.shop, option.planned_finish or 0) for option in found.options)
    for cells, text in zip(rows, ["If nothing varies", *planned], strict=True):
        cells.insert(3, text)
    return aligned(rows, left=[2, 3, 7, 8])


def _few(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more if names else "none"
