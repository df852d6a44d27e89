"""paretoshop check: whether a result obeys its shop."""

from dataclasses import replace

import click

from paretoshop.checking import as_replanned, check
from paretoshop.cli._reading import complete, read_shop, reading_options
from paretoshop.cli._terminal import say
from paretoshop.errors import ParetoshopError
from paretoshop.formats import ReadOptions
from paretoshop.formats.wording import counted
from paretoshop.result import Result
from paretoshop.shop.bulk import in_bulk

_FAULTS_SHOWN = 50


@click.command("check")
@click.argument("file")
@click.argument("result_file", metavar="RESULT")
@click.option("--all", "show_all", is_flag=True, help=f"List more than {_FAULTS_SHOWN} faults.")
@reading_options
@in_bulk()
def check_command(file: str, result_file: str, show_all: bool, reading: ReadOptions) -> None:
    """Check a result's schedules against the shop.

    Each must be feasible and have its stated objectives, and no solution may dominate or repeat
    another. Faults are listed by place, and make the exit status 1. A result of `plan` brings its
    own rule for breaks.
    """
    result = Result.load(result_file)
    if reading.get("breaks"):
        result = replace(result, planning=False)
    as_of = result.shop.now if result.shop and result.previous else None
    complete(file, reading, breaks=result.breaks, as_of=as_of)
    shop = read_shop(file, reading)
    if faults := check(shop, result):
        shown = faults if show_all else faults[:_FAULTS_SHOWN]
        for fault in shown:
            say(str(fault))
        message = f"{result_file} has {counted(len(faults), 'fault')}"
        if len(shown) < len(faults):
            message += "; --all lists them all"
        if result.shop and not check(result.shop, result):
            message += (
                ". It is valid for the shop that it holds, which differs from this one:"
                " give the same files and reading options as when it was made"
            )
        raise ParetoshopError(message)
    click.echo(f"Valid: {counted(len(result.solutions), 'solution')}.")
    if (replanned := as_replanned(shop, result)) is not shop:
        when = replanned.date_of(replanned.now) if replanned.start else replanned.now
        click.echo(f"It was replanned at {when}. What had begun by then is as the result says.")
