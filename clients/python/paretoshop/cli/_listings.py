"""What a server holds, as a table or as JSON."""

import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import TYPE_CHECKING, TypeVar

import click

from paretoshop.cli._flags import Decorator
from paretoshop.cli._terminal import aligned, say

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

T = TypeVar("T", bound="DataclassInstance")

limit_option = click.option(
    "--limit", type=click.IntRange(min=1), metavar="N", help="List only the newest N."
)


def json_option(noun: str) -> Decorator:
    return click.option("--json", "as_json", is_flag=True, help=f"Print the {noun} as JSON.")


def print_listing(
    noun: str,
    records: Sequence[T],
    header: Sequence[str],
    row: Callable[[T], Sequence[str]],
    *,
    right: Collection[int] = (),
    plant: str | None = None,
    as_json: bool,
) -> None:
    """`right` numbers the columns of numbers. `plant` is the only one that was asked about."""
    if as_json:
        listing = {noun: list(map(asdict, records))}
        click.echo(json.dumps(listing, indent=2, default=datetime.isoformat))
    elif records:
        left = [column for column in range(len(header)) if column not in right]
        heading, *lines = aligned([header, *map(row, records)], left)
        click.secho(heading, bold=True)
        click.echo("\n".join(lines))
    else:
        say(f"The server has no {noun}{f' of the plant {plant}' if plant else ''}.", err=True)


def local_time(moment: datetime) -> str:
    return f"{moment.astimezone():%Y-%m-%d %H:%M}"
