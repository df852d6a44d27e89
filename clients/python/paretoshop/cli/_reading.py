"""The options of every command that takes a shop file."""

from collections.abc import Sequence
from typing import Any

import click

from paretoshop import formats
from paretoshop.cli._flags import Decorator, gathered
from paretoshop.cli._output import refuse_to_overwrite
from paretoshop.cli._terminal import say
from paretoshop.files import StrPath
from paretoshop.formats import Reading, ReadOptions
from paretoshop.formats.options import CHOICES, is_plant_file, role_pairs
from paretoshop.shop.model import Shop


def _roles(_context: click.Context, _option: object, pairs: tuple[str, ...]) -> dict[str, str]:
    for pair in pairs:
        if not pair.partition("=")[2]:
            raise click.BadParameter(f"write {pair!r} as ROLE=NAME, such as job=Ticket")
    return role_pairs(pair.partition("=")[::2] for pair in pairs)


def _choice(name: str, text: str) -> Decorator:
    flag = "--" + name.replace("_", "-")
    return click.option(flag, type=click.Choice(CHOICES[name], case_sensitive=False), help=text)


def _repeatable(flag: str, name: str, metavar: str, text: str, **more: Any) -> Decorator:
    return click.option(flag, name, metavar=metavar, multiple=True, help=text, **more)


def _table(flag: str, text: str) -> Decorator:
    name = flag.removeprefix("--").replace("-", "_")
    return _repeatable(flag, name, "FILE", text, type=click.Path())


reading_options = gathered(
    "reading",
    lambda values: {name: values.pop(name) or None for name in ReadOptions.__annotations__},
    _choice("format", "The shop's format. By default it is detected."),
    click.option("--sheet", metavar="NAME", help="The sheet that holds the operations."),
    _repeatable(
        "--column", "columns", "ROLE=NAME", "A column's role: job=Ticket.", callback=_roles
    ),
    _repeatable("--machine-column", "machine_columns", "NAME", "A machine's column in a matrix."),
    _repeatable("--ignore-column", "ignore_columns", "NAME", "A column to leave out."),
    _choice("run_time", "Whether a time is for each piece, or for the whole lot."),
    _choice("lists", "Whether 'Lathe, heavy' is split into two machines, or kept whole."),
    _choice(
        "rows", "Without a step column: whether a row is a job, an operation or an alternative."
    ),
    click.option("--encoding", metavar="NAME", help="A text file's code page, such as cp1250."),
    _choice("decimal", "The decimal mark, for numbers such as 1,500."),
    click.option("--unit", metavar="UNIT", help="Of all times: seconds, minutes, hours or days."),
    click.option("--start", metavar="DATE", help='The date of time zero: "2027-01-04 06:00".'),
    _choice("date_order", "Whether 01/02/2027 has the day or the month first."),
    _table("--routings", "Each part's operations. The shop's own file then holds the orders."),
    _table("--work-centres", "Each work centre's machines, with their speeds and crews."),
    _table("--crews", "How many people or tools there are, by shift and date."),
    _table("--progress", "The operations that are done, running or partly done."),
    click.option("--as-of", metavar="DATE", help="When the progress was taken."),
    _table("--setups", "A table of setups."),
    _table("--downtime", "A table of downtime or holidays."),
    _table("--shifts", "A table of shifts, weekly or by date."),
    _table("--bom", "The bill of materials: each part's components."),
    _table("--stock", "The stock on hand of each component."),
    _table("--purchase-orders", "What is on order, and when it arrives."),
    _table("--items", "Each part's weight, for ovens that are loaded by weight."),
    _table("--recipes", "How long an oven's load of each recipe takes."),
    _table("--transports", "Transport times between machines or work centres."),
    _table("--people", "The people: each one's role and calendar."),
    _table("--skills", "Who can do what, as rows or as a grid."),
    _table("--absences", "When a worker is away."),
    _table("--overtime", "The overtime that a plan may buy, weekly or by date, and its cost."),
    _table("--subcontracts", "The steps that may be sent out: vendor, lead time and price."),
    _choice("breaks", "Operations pause over breaks (as with routings), or must fit between them."),
    click.option(
        "--skip-bad-orders",
        is_flag=True,
        help="Leave out the orders that cannot be read, and list them.",
    ),
)


def complete(
    file: str, reading: ReadOptions, *, breaks: str | None = None, as_of: float | str | None = None
) -> None:
    """A command's own defaults give way to the flags, and to a plant file."""
    if is_plant_file(file):
        from paretoshop.formats.plant_file.document import stated_in

        breaks = stated_in(file).breaks or breaks
    reading["breaks"] = reading.get("breaks") or breaks
    if reading.get("as_of") is None:
        reading["as_of"] = as_of


def read_and_warn(path: StrPath, options: ReadOptions, outputs: Sequence[str] = ()) -> Reading:
    """`outputs` are the files that the command is going to write."""
    from paretoshop.formats.draft import ledger_of

    reading = formats.read_with_report(path, **options)
    refuse_to_overwrite(outputs, ledger_of(reading).files, "the shop")
    for warning in reading.warnings:
        warn(warning)
    return reading


def read_shop(path: StrPath, options: ReadOptions) -> Shop:
    return read_and_warn(path, options).shop


def warn(message: str) -> None:
    say(f"Warning: {message}", err=True)
