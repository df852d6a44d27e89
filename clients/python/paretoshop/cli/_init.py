"""paretoshop init: a plant file for a folder of exports."""

from pathlib import Path

import click

from paretoshop.cli._reading import reading_options
from paretoshop.cli._terminal import note, say
from paretoshop.errors import InputError
from paretoshop.files import check_writable, write_atomically
from paretoshop.formats import ReadOptions
from paretoshop.formats.options import is_plant_file
from paretoshop.formats.plant_file.writing import CHECK
from paretoshop.formats.proposing import propose
from paretoshop.formats.wording import counted


@click.command("init")
@click.argument("folder", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    metavar="PATH",
    help="The file to write. By default, plant.toml in FOLDER.",
)
@reading_options
def init_command(folder: Path, output: Path | None, reading: ReadOptions) -> None:
    """Write down how a plant's tables are read, in plant.toml.

    It has every table, column, unit, status word and date rule as it was guessed, and marks the
    doubtful ones. Every command takes it in place of the shop, and then guesses nothing. FOLDER may
    also be one file, with the flags that you would read it by.
    """
    target = output or (folder if folder.is_dir() else folder.parent) / "plant.toml"
    if not is_plant_file(target):
        raise InputError(f"{target}: end the name of a plant file in .toml")
    if target.exists():
        raise InputError(f"{target} exists, and may hold your work; remove it or give an --output")
    check_writable(target)
    text, problems = propose(folder, target, reading)
    write_atomically(target, text)
    doubts = counted(text.count(f"# {CHECK}"), "guess")
    say(f"Wrote {target}, with {doubts} marked {CHECK.rstrip(':')}.")
    if problems:
        note("It cannot be read until these are settled:\n" + "\n".join(problems))
    say(f"See what it reads with: paretoshop inspect {target}")
