"""`paretoshop expedite`: the cheapest ways to get late orders on time."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import click

from paretoshop.advice import Remedies
from paretoshop.cli._asking import Asking, asking_options, saved_advice
from paretoshop.cli._offers_table import standing_changes
from paretoshop.cli._output import Output, refuse_to_overwrite
from paretoshop.cli._terminal import note
from paretoshop.errors import InputError, ParetoshopError

_SECONDS = 60
_ALL = "all"


def _choice(_: click.Context, __: click.Parameter, text: str | None) -> str | None:
    if text is None or text == _ALL or (text.isdecimal() and len(text) < 10 and int(text)):
        return text
    raise click.BadParameter(f"give the number of a remedy, from 1, or all, not {text!r:.60}")


@click.command("expedite")
@click.argument("file", metavar="RESULT")
@click.argument("order", required=False)
@click.option("--no-gains", is_flag=True, help="Do not rank what more capacity would gain.")
@click.option(
    "--remedy",
    callback=_choice,
    metavar="NUMBER",
    help='The remedy for --output: by default 1. With "all", each file has its number in its name.',
)
@asking_options(_SECONDS, "a remedy's plan")
def expedite_command(
    file: str, order: str | None, no_gains: bool, remedy: str | None, asking: Asking
) -> None:
    """List the cheapest ways to get an order, or all late ones, on time.

    A remedy says which overtime to work, what to send out, which delivery to chase and which orders
    to let slip, and what that costs. A ranking follows of what one more machine, shift or person
    would gain.
    """
    if remedy and not asking.paths:
        raise click.UsageError("--remedy chooses the plan to save; add --output.")
    with asking.about(file) as (question, client):
        if not asking.settings["generations"]:
            note(f"Searching for up to {asking.settings['time_limit'] or _SECONDS:g} s")
        found = question.expedite(client, order, gains=not no_gains)
    with asking.delivering(found):
        files = _files(found, remedy or "1", asking.paths)
        for number, paths in files.items():
            refuse_to_overwrite(paths, [file], "the plan")
            Output(paths, None).write(found.remedies[number - 1].plan)
    asking.advise(*_next_steps(found, files, asking))


def _files(found: Remedies, choice: str, paths: Sequence[str]) -> dict[int, Sequence[str]]:
    """The paths to write, by the number of their remedy."""
    count = len(found.remedies)
    if not paths:
        return {}
    if not count:
        raise ParetoshopError("--output: there is no remedy, so no plan was saved")
    if choice == _ALL:
        return {n: [_numbered(path, n) for path in paths] for n in range(1, count + 1)}
    if int(choice) > count:
        message = f"--remedy: there is no remedy {choice}; choose from 1 to {count}"
        raise InputError(message, field="remedy")
    return {int(choice): paths}


def _numbered(path: str, number: int) -> str:
    """In front, since a format may have two extensions."""
    return str(Path(path).with_name(f"{number}-{Path(path).name}"))


def _next_steps(
    found: Remedies, saved: Mapping[int, Sequence[str]], asking: Asking
) -> Iterator[str]:
    if asking.server:
        for number, remedy in enumerate(found.remedies, 1):
            yield f"Remedy {number} is the run {remedy.run_id}"
    if len(saved) == 1:
        # They have the dates that it promises, and the deliveries that it counts on.
        plan = found.remedies[min(saved) - 1].plan
        yield from filter(None, standing_changes(plan))
        yield from saved_advice(saved[min(saved)])
    elif found.remedies and not saved:
        yield "To save a remedy's plan, add: --remedy 1 --output expedited.json, or --remedy all"
