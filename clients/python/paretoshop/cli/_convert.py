"""paretoshop convert: a shop from one format to another."""

from pathlib import Path

import click

from paretoshop.cli._reading import read_and_warn, reading_options, warn
from paretoshop.errors import InputError
from paretoshop.files import write_atomically
from paretoshop.formats import ReadOptions
from paretoshop.formats.writers.writing import WRITTEN_FORMATS, loss_warning, render


@click.command("convert")
@click.argument("file")
@click.argument("target")
@click.option(
    "--to",
    type=click.Choice(WRITTEN_FORMATS, case_sensitive=False),
    help="The format to write. By default, that of TARGET's extension.",
)
@reading_options
def convert_command(file: str, target: str, to: str | None, reading: ReadOptions) -> None:
    """Write a shop in another format.

    JSON and Excel hold everything. What another format cannot hold is named in a warning.
    """
    shop = read_and_warn(file, reading, [target]).shop
    content, losses = render(shop, target, to)
    if Path(target).exists() and Path(target).samefile(Path(file).expanduser()):
        raise InputError(f"{target} is the file being read; choose another name")
    if shop.name == Path(file).stem:
        # That name was only ever the file's.
        losses = [loss for loss in losses if loss != "name"]
    write_atomically(target, content)
    if losses:
        warn(loss_warning(target, losses))
