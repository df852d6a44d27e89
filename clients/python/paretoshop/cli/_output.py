"""The options of every command that saves a result."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from paretoshop.cli._flags import Decorator, Values, gathered
from paretoshop.cli._terminal import note, say
from paretoshop.errors import InputError, ParetoshopError
from paretoshop.formats import ReadOptions
from paretoshop.formats.options import SIDE_TABLES, sources
from paretoshop.result import Result
from paretoshop.runs.picking import RULES
from paretoshop.runs.settings import OBJECTIVES
from paretoshop.runs.solutions import Solution

if TYPE_CHECKING:
    from paretoshop.formats import Reading


@dataclass(frozen=True)
class Output:
    """The files to write, and the solution that they are about."""

    paths: Sequence[str]
    pick: str | None
    reading: "Reading | None" = None

    def check(self, objectives: Sequence[str]) -> None:
        """Refuse a choice that no front of these objectives can meet."""
        if not (self.pick in (None, *RULES, *objectives) or str(self.pick).isdecimal()):
            raise InputError(
                f"cannot pick {self.pick!r:.60}: choose balanced, {', '.join(objectives)}"
                " or the id of a solution",
                field="pick",
            )

    def choose(self, result: Result) -> Solution:
        return result.pick(self.pick)

    def write(self, result: Result) -> None:
        """Write all that can be written before reporting a failure, so that no search is lost."""
        failures: list[ParetoshopError] = []
        try:
            pick: str | int | None = self.pick
            if result.solutions:
                self.choose(result)
        except InputError as error:
            pick = result.pick().id
            saved = f"; the files are about solution {pick}" if self.paths else ""
            failures.append(InputError(f"{error}{saved}", field=error.field))
        for path in self.paths:
            try:
                result.save(path, pick, reading=self.reading)
            except ParetoshopError as error:
                failures.append(error)
            else:
                say(f"Wrote {click.format_filename(path)}", err=True)
        for failure in failures[:-1]:
            note(f"Error: {failure}")
        if failures:
            raise failures[-1]


def paths_option(text: str) -> Decorator:
    """--output, which a command gets as its argument `paths`."""
    return click.option(
        "--output",
        "-o",
        "paths",
        metavar="PATH",
        multiple=True,
        type=click.Path(readable=False),
        help=f"{text} a .json, .xlsx, .csv, .front.csv, .dates.csv, .html or .svg file. May be"
        " repeated.",
    )


def _output(values: Values) -> Output:
    output = Output(values.pop("paths"), values.pop("pick"))
    output.check(OBJECTIVES)
    check_paths(output.paths)
    return output


output_options = gathered(
    "output",
    _output,
    paths_option("Write"),
    click.option(
        "--pick",
        metavar="CHOICE",
        help="The solution to use: an id, the objective in which it is best, or the choice of a"
        " rule: balanced, punctual, cheapest or calm.",
    ),
)


def check_paths(paths: Sequence[str]) -> None:
    for path in paths:
        # The writers are slow to import, and the services start only after this.
        from paretoshop.exports import check_output

        check_output(path)


def protect_inputs(paths: Sequence[str], file: str, reading: ReadOptions) -> None:
    tables = (sources(reading.get(name)) or () for name in SIDE_TABLES)
    files = [file, *(str(source) for table in tables for source in table)]
    refuse_to_overwrite(paths, files, "the shop")


def refuse_to_overwrite(paths: Sequence[str], files: Sequence[str], content: str) -> None:
    inputs = set(map(os.path.realpath, files))
    for path in paths:
        if os.path.realpath(path) in inputs:
            raise InputError(f"cannot write {path}: {content} is read from it; choose another")
