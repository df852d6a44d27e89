"""The options of every command that saves a result."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import click

from paretoshop.cli._terminal import note, say
from paretoshop.errors import InputError, ParetoshopError
from paretoshop.result import Result
from paretoshop.runs.picking import RULES
from paretoshop.runs.settings import OBJECTIVES
from paretoshop.runs.solutions import Solution


@dataclass(frozen=True)
class Output:
    """The files to write, and the solution that they are about."""

    paths: Sequence[str]
    pick: str | None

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
                result.save(path, pick)
            except ParetoshopError as error:
                failures.append(error)
            else:
                say(f"Wrote {click.format_filename(path)}", err=True)
        for failure in failures[:-1]:
            note(f"Error: {failure}")
        if failures:
            raise failures[-1]


def output_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add --output and --pick to a command, which gets them together as its argument `output`."""

    @click.option(
        "--output",
        "-o",
        "paths",
        metavar="PATH",
        multiple=True,
        type=click.Path(readable=False),
        help="Write a .json, .xlsx, .csv, .front.csv, .html or .svg file. May be repeated.",
    )
    @click.option(
        "--pick",
        metavar="CHOICE",
        help="The solution to use: an id, the objective in which it is best, or the choice of a"
        " rule: balanced, punctual or calm.",
    )
    @functools.wraps(command)
    def gather(*args: Any, paths: Sequence[str], pick: str | None, **kwargs: Any) -> Any:
        output = Output(paths, pick)
        output.check(OBJECTIVES)
        for path in paths:
            # The writers are slow to import, and the services start only after this.
            from paretoshop.exports import check_output

            check_output(path)
        return command(*args, output=output, **kwargs)

    return gather
