"""Dispatch lists in the terminal."""

from collections.abc import Sequence

import click

from paretoshop.cli._terminal import aligned, number, printable
from paretoshop.explaining import Day, DispatchList, DispatchRow, PersonList, PersonRow
from paretoshop.explaining.dispatch import notes_on
from paretoshop.explaining.people import work_in_words
from paretoshop.shop.parts import ShopData
from paretoshop.shop.words import length, moment

_WORK = ("Order", "Operation", "Part", "Quantity")
_HEADINGS = ("Start", "End", *_WORK, "Size", "Setup", "Set up by", "Run by", "Due", "")
_PERSON_HEADINGS = (
    "Start",
    "End",
    "Machine",
    *_WORK,
    "Work",
    "Skill",
    "Takes over from",
    "Hands over to",
)


def print_dispatch(
    shop: ShopData, lists: Sequence[DispatchList | PersonList], show_all: bool
) -> None:
    if not lists:
        click.echo("\nNothing is left to do.")
        return
    first = min(each.day.start for each in lists)
    shown = [each for each in lists if show_all or each.day.start == first]
    for each in shown:
        if isinstance(each, PersonList):
            rows = [_person_cells(shop, row) for row in each.rows]
            lines = _opened(each.person, each.day, _PERSON_HEADINGS, rows)
            click.echo("\n".join(f"    {line}" for line in lines))
        else:
            _print_list(shop, each)
    if len(shown) < len(lists):
        click.echo(f"\nThese are the lists for {shown[0].day.label}; --all shows the later ones.")


def _opened(name: str, day: Day, headings: Sequence[str], rows: list[list[str]]) -> list[str]:
    """Print a list's title and header. Returns its other lines, without the empty columns."""
    columns = [column for column in zip(headings, *rows, strict=True) if any(column[1:])]
    header, *lines = aligned(list(zip(*columns, strict=True)), left=range(len(columns)))
    click.secho("\n" + printable(f"{name}, {day.label}"), bold=True)
    click.echo(f"    {header}")
    return lines


def _print_list(shop: ShopData, dispatch: DispatchList) -> None:
    rows = [_cells(shop, row) for row in dispatch.rows]
    lines = _opened(dispatch.machine, dispatch.day, _HEADINGS, rows)
    unopened = {batch.number: batch for batch in dispatch.batches}
    for row, line in zip(dispatch.rows, lines, strict=True):
        if batch := unopened.pop(row.batch or 0, None):
            click.echo(f"  {printable(batch.text)}")
        click.echo(f"    {line}")


def _times(shop: ShopData, *times: float) -> list[str]:
    return [moment(shop, at) if shop.start else number(at) for at in times]


def _person_cells(shop: ShopData, row: PersonRow) -> list[str]:
    return [
        *_times(shop, row.start, row.end),
        *(row.machine, row.job, row.operation, row.part, row.quantity),
        *(work_in_words(row), row.skill, row.taken_over_from, row.handed_over_to),
    ]


def _cells(shop: ShopData, row: DispatchRow) -> list[str]:
    return [
        *_times(shop, row.start, row.end),
        row.job,
        ", ".join(filter(None, (row.operation, row.option_text))),
        row.part,
        row.quantity,
        "" if row.size is None else number(row.size),
        length(shop, row.setup, in_days=False) if row.setup else "",
        ", ".join(row.setup_staff),
        ", ".join(row.run_staff),
        row.due_text,
        notes_on(row),
    ]
