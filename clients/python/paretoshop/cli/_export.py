"""paretoshop export: a saved result in other formats, or about another solution."""

from dataclasses import replace

import click

from paretoshop.cli._alerts import print_alerts
from paretoshop.cli._output import Output, output_options
from paretoshop.cli._reading import read_and_warn
from paretoshop.errors import InputError
from paretoshop.formats.draft import ledger_of
from paretoshop.result import Result
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.bulk import in_bulk


@click.command("export")
@click.argument("file", metavar="RESULT")
@click.option(
    "--plant-file",
    "plant",
    metavar="FILE",
    help="The plant file, for the keys of its orders in a .dates.csv.",
)
@output_options
@in_bulk()
def export_command(file: str, plant: str | None, output: Output) -> None:
    """Write a saved result as a workbook, a table, a report or a chart.

    Without --pick, the files are about the solution that was chosen when RESULT was saved.
    """
    if not output.paths:
        raise click.UsageError("Say what to write, such as --output schedule.xlsx.")
    result = Result.load(file)
    # A wrong choice must stop the command before it overwrites anything.
    output.choose(result)
    if plant:
        output = replace(output, reading=read_and_warn(plant, {}, output.paths))
        orders = ledger_of(output.reading).keys
        if orders and not any(row.job in orders for row in output.choose(result).schedule):
            raise InputError(f"{plant} has none of the orders of {file}; give that plan's plant")
    output.write(result)
    if result.shop:
        # A table of operations has no place to say what is not in it.
        print_alerts(Timetable(result.shop, output.choose(result)), err=True)
