"""The load of each day in the terminal."""

from collections.abc import Iterator, Sequence

import click

from paretoshop.cli._terminal import aligned
from paretoshop.explaining import Explanation, Load
from paretoshop.explaining.loads import FULL_PERCENT, PERSON, SKILL, is_full
from paretoshop.shop.parts import ShopData
from paretoshop.shop.words import length

_DAYS_ACROSS = 10


def print_loads(shop: ShopData, explanation: Explanation, show_all: bool) -> None:
    loads = [e for e in explanation.loads if any(e.capacity) and (show_all or e.kind != PERSON)]
    days = [n for n in range(len(explanation.days)) if any(load.capacity[n] for load in loads)]
    if not days:
        return
    click.echo(f"\nLoad in percent of capacity, with * from {FULL_PERCENT} on:")
    for first in range(0, len(days) if show_all else 1, _DAYS_ACROSS):
        some = days[first : first + _DAYS_ACROSS]
        # A label such as "Tue 16 Mar" takes two lines, so that two weeks fit across.
        labels = [explanation.days[n].label.partition(" ")[::2] for n in some]
        rows = [["", *(label[line] for label in labels)] for line in (0, 1)]
        rows += (row for load in loads for row in _rows(shop, load, some))
        click.echo("\n".join(["", *aligned(rows, left=[0])]))
    if any(load.kind == SKILL and any(load.other_work) for load in loads):
        click.echo("\nAfter a + is what the people with a skill spend on other work.")
    if not show_all and len(days) > _DAYS_ACROSS:
        click.echo(f"\nThese are the first {_DAYS_ACROSS} of {len(days)}; --all shows them all.")


def _rows(shop: ShopData, load: Load, days: Sequence[int]) -> Iterator[list[str]]:
    name = load.name if load.kind == "work_centre" else f"{load.name} ({load.kind})"
    yield [name, *(_percent(load, day) for day in days)]
    if load.unattended:
        times = (load.unattended[day] for day in days)
        yield ["  unattended", *(f"{length(shop, t, in_days=False)} " if t else "" for t in times)]


def _percent(load: Load, day: int) -> str:
    there = load.capacity[day]
    if there <= (load.unattended[day] if load.unattended else 0):
        return "- "
    own, other = (
        int(round(100 * times[day] / there, 9)) if times else 0
        for times in (load.load, load.other_work)
    )
    return f"{own}{f'+{other}' if other else ''}{'*' if is_full(load, day) else ' '}"
