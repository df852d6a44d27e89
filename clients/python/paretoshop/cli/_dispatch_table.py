"""Dispatch lists in the terminal."""

from collections.abc import Sequence

import click

from paretoshop.cli._terminal import aligned, number, printable
from paretoshop.explaining import DispatchList, DispatchRow
from paretoshop.shop.parts import ShopData
from paretoshop.shop.words import length, moment

_HEADINGS = ("Start", "End", "Order", "Operation", "Part", "Quantity", "Size", "Setup", "Due", "")


def print_dispatch(shop: ShopData, lists: Sequence[DispatchList], show_all: bool) -> None:
    if not lists:
        click.echo("\nNothing is left to do.")
        return
    first = min(each.day.start for each in lists)
    shown = [each for each in lists if show_all or each.day.start == first]
    for each in shown:
        _print_list(shop, each)
    if len(shown) < len(lists):
        click.echo(f"\nThese are the lists for {shown[0].day.label}; --all shows the later ones.")


def _print_list(shop: ShopData, dispatch: DispatchList) -> None:
    cells = zip(_HEADINGS, *(_cells(shop, row) for row in dispatch.rows), strict=True)
    columns = [column for column in cells if any(column[1:])]
    header, *lines = aligned(list(zip(*columns, strict=True)), left=range(len(columns)))
    click.secho("\n" + printable(f"{dispatch.machine}, {dispatch.day.label}"), bold=True)
    click.echo(f"    {header}")
    unopened = {batch.number: batch for batch in dispatch.batches}
    for row, line in zip(dispatch.rows, lines, strict=True):
        if batch := unopened.pop(row.batch or 0, None):
            click.echo(f"  {printable(batch.text)}")
        click.echo(f"    {line}")


def _cells(shop: ShopData, row: DispatchRow) -> list[str]:
    return [
        *(moment(shop, at) if shop.start else number(at) for at in (row.start, row.end)),
        row.job,
        ", ".join(filter(None, (row.operation, row.option_text))),
        row.part,
        row.quantity,
        "" if row.size is None else number(row.size),
        length(shop, row.setup, in_days=False) if row.setup else "",
        row.due_text,
        "continued" * row.continued,
    ]
