"""paretoshop template: a workbook to fill in."""

from datetime import date
from pathlib import Path

import click

from paretoshop.cli._terminal import say
from paretoshop.errors import InputError
from paretoshop.files import write_atomically
from paretoshop.formats.template import template_bytes


@click.command("template")
@click.argument("target")
def template_command(target: str) -> None:
    """Write a small plant as a workbook to fill in.

    It has orders, routings, work centres, crews, shifts, downtime and progress, with a note on each
    header, and it can be planned as it is.
    """
    path = Path(target).expanduser()
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{target}: the template is a workbook, so end its name in .xlsx")
    if path.exists():
        raise InputError(
            f"{target} exists, and may hold your work; remove it or choose another name"
        )
    write_atomically(path, template_bytes(date.today()))
    say(f"Wrote {target}. See how it is read with: paretoshop inspect {target}")
