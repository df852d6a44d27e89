"""The command line: `python -m benchmarks --help`."""

import tempfile
from pathlib import Path

import click

from benchmarks.report import print_tables, update_docs
from benchmarks.runner import make_records, missing_runs
from benchmarks.suites import GROUPS, SUITES, trials_of
from benchmarks.trials import Records

_SOLVERS = sorted({solver for suite in SUITES.values() for solver in suite.solvers})
_SHOPS = sorted({shop for suite in SUITES.values() for shop in suite.shops})

data_argument = click.argument("data", type=click.Path(True, file_okay=False, path_type=Path))
results_option = click.option(
    "--results",
    type=click.Path(file_okay=False, path_type=Path),
    default="build/benchmarks",
    show_default=True,
    help="The folder of records. Delete one to measure it again.",
)


@click.group()
def main() -> None:
    """Measure paretoshop and its peers on the shops in the folder DATA."""


@main.command()
@data_argument
@results_option
@click.option("--suite", type=click.Choice([*GROUPS, *SUITES]), multiple=True, default=["bench"])
@click.option("--solver", type=click.Choice(_SOLVERS), multiple=True)
@click.option("--shop", type=click.Choice(_SHOPS), metavar="NAME", multiple=True)
@click.option("--seed", type=click.IntRange(0), multiple=True, help="In place of a suite's seeds.")
@click.option("--seconds", type=click.FloatRange(0.1), help="In place of a suite's time limit.")
@click.option("--dry-run", is_flag=True, help="Only say how long it may take.")
def run(
    data: Path,
    results: Path,
    suite: tuple[str, ...],
    solver: tuple[str, ...],
    shop: tuple[str, ...],
    seed: tuple[int, ...],
    seconds: float | None,
    dry_run: bool,
) -> None:
    """Make the records that are missing. Repeat an option to choose several."""
    records = Records(results)
    runs = missing_runs(trials_of(suite, solver, shop, seed, seconds), records)
    minutes = sum(max(trial.seconds for trial in trials) for trials in runs) / 60
    click.echo(f"{len(runs)} runs to make, with time limits of {minutes:.1f} minutes in all")
    if not dry_run:
        make_records(runs, data, records)


@main.command()
@results_option
@click.option("--print", "only_print", is_flag=True, help="Print the tables, and change no file.")
def report(results: Path, only_print: bool) -> None:
    """Rewrite the tables and the plot in docs/ for which there are records."""
    (print_tables if only_print else update_docs)(Records(results))


@main.command()
@data_argument
def quick(data: Path) -> None:
    """Print the core table for three shops at 3 seconds, and keep nothing."""
    trials = trials_of(["core"], shops=["mk04", "mk06", "mk10"], seeds=[1], seconds=3)
    with tempfile.TemporaryDirectory() as folder:
        records = Records(Path(folder))
        make_records(missing_runs(trials, records), data, records)
        print_tables(records)


if __name__ == "__main__":
    main()
