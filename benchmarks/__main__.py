"""The command line: `python -m benchmarks --help`."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import click

from benchmarks.methods.method import Method, Rig
from benchmarks.report import blocks, read_docs, update_docs
from benchmarks.suites import GROUPS, SUITES
from benchmarks.trials import Figures, Measurement, Results, Trial
from benchmarks.validity import InvalidPlanError
from paretoshop import ParetoshopError

ROOT = Path(__file__).parents[1]
PEER_RESULTS = ROOT / "benchmarks/peers/results.jsonl"

results_option = click.option(
    "--results",
    "path",
    type=click.Path(dir_okay=False, path_type=Path),
    default="build/benchmarks.jsonl",
    show_default=True,
    help="The file of results. Delete it when the code has changed.",
)


@click.group()
def main() -> None:
    """Measure paretoshop and its peers. PARETOSHOP_DATA names the folder of public shops."""


@main.command(epilog=" ".join(f"{g}: {', '.join(suites)}.\n\n" for g, suites in GROUPS.items()))
@click.argument("suites", metavar="SUITE[:LIMIT]...", nargs=-1, required=True)
@results_option
@click.option("--seed", type=click.IntRange(0), multiple=True, default=[1], show_default=True)
@click.option("--seconds", type=click.FloatRange(0.1), help="In place of the suites' time limits.")
@click.option("--shop", multiple=True, help="Only this shop.")
@click.option("--method", multiple=True, help="Only this method. Peers run only when named here.")
@click.option("--release", type=click.Path(True, path_type=Path), help="A checkout of 55b6f6a.")
@click.option("--again", is_flag=True, help="Also make the runs that have a result.")
@click.option("--dry-run", is_flag=True, help="Only list the runs, and add up their time limits.")
def run(
    suites: Sequence[str],
    path: Path,
    seed: Sequence[int],
    seconds: float | None,
    shop: Sequence[str],
    method: Sequence[str],
    release: Path | None,
    again: bool,
    dry_run: bool,
) -> None:
    """Make the runs that these suites or groups lack, seed by seed, and print their tables.

    Repeat an option to choose several. `open:15` gives that suite a limit of its own.
    """
    limits, results = dict(_limits(suites, seconds)), Results(PEER_RESULTS, path)
    chosen = {
        trial: (how, SUITES[name].unit)
        for each in seed
        for name, limit in limits.items()
        for how, trial in SUITES[name].trials(each, limit, method, shop)
    }
    if not chosen:
        raise click.UsageError("those suites have no such shop or method")
    due = {trial: how for trial, (how, _) in chosen.items() if again or trial not in results}
    minutes = sum(trial.limit for trial in due if chosen[trial][1] == "s") / 60
    click.echo(f"{len(due)} runs to make, with time limits of {minutes:.1f} minutes", err=True)
    if dry_run:
        click.echo("\n".join(map(_label, due)))
        return
    with ExitStack() as stack:
        rig = Rig(stack, release)
        for count, (trial, how) in enumerate(due.items(), 1):
            click.echo(f"[{count}/{len(due)}] {_label(trial)}: ", nl=False, err=True)
            measurement = Measurement(trial, _measure(how, trial, rig))
            results.add(measurement, PEER_RESULTS if how.is_peer else path)
    for name, text in blocks(results, limits).items():
        if name in limits:
            click.echo(f"\n{text}")
    sys.exit(not all(trial in results for trial in due))


@main.command()
@results_option
@click.option("--print", "only_print", is_flag=True, help="Print the tables, and change no file.")
def report(path: Path, only_print: bool) -> None:
    """Write into the docs the tables of the suites that have results."""
    texts = blocks(Results(PEER_RESULTS, path), shown=read_docs(ROOT))
    if only_print:
        click.echo("\n\n".join(texts.values()))
    else:
        update_docs(texts, ROOT)
        click.echo(f"Wrote: {', '.join(texts)}")


def _limits(words: Sequence[str], seconds: float | None) -> Iterator[tuple[str, float | None]]:
    for word in words:
        group, _, limit = word.partition(":")
        if group not in GROUPS | SUITES:
            raise click.UsageError(f"choose among {', '.join(GROUPS | SUITES)}, not {group!r}")
        if limit and not re.fullmatch(r"\d*\.?\d+", limit):
            raise click.UsageError(f"the limit in {word!r} must be a number")
        for name in GROUPS.get(group, [group]):
            usual = seconds if SUITES[name].unit == "s" else None
            yield name, float(limit) if limit else usual


def _label(trial: Trial) -> str:
    return f"{trial.method} on {trial.shop}, seed {trial.seed}, limit {trial.limit:g}"


def _measure(method: Method, trial: Trial, rig: Rig) -> Figures:
    """A run that fails has no figures, and the others go on."""
    try:
        figures = method.measure(trial, rig)
    except (InvalidPlanError, ParetoshopError) as error:
        click.secho(f"FAILED: {error}", fg="red", err=True)
        return {}
    shown = (f"{k} {v:.8g}" for k, v in figures.items() if isinstance(v, int | float))
    click.echo(", ".join(shown) or "nothing found", err=True)
    return figures


if __name__ == "__main__":
    try:
        main()
    except FileNotFoundError as error:
        sys.exit(f"Error: {error}")
