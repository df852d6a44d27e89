"""Making the records that are missing, with as few runs as will give them."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import click

from benchmarks import system
from benchmarks.cluster import running
from benchmarks.reference import KNOWN
from benchmarks.solvers import run_paretoshop, run_peer
from benchmarks.suites import PEERS
from benchmarks.trials import Record, Records, Trial
from paretoshop import Client, read


def missing_runs(trials: Iterable[Trial], records: Records) -> list[list[Trial]]:
    """The trials that have no record, grouped by the run that will serve them."""
    groups = defaultdict(list)
    for trial in trials:
        if not records.supply(trial):
            groups[trial.run_key].append(trial)
    return list(groups.values())


def make_records(runs: list[list[Trial]], data: Path, records: Records) -> None:
    with ExitStack() as stack:

        @cache
        def client() -> Client:
            return stack.enter_context(running()).client

        for number, trials in enumerate(runs, 1):
            _, solver, shop, seed, _ = trials[0]
            click.echo(f"[{number}/{len(runs)}] {solver} on {shop}, seed {seed}: ", nl=False)
            if shop in KNOWN and not (data / KNOWN[shop].path).exists():
                click.echo(f"left out, for want of {data / KNOWN[shop].path}")
                continue
            record = _measure(trials, data, client)
            for trial in trials:
                records.add(record.cut_to(trial))
            figures = (record.score._asdict() if record.score else {}) | record.figures
            click.echo(
                ", ".join(f"{name} {value:.6g}" for name, value in figures.items()) or "none"
            )


def _measure(trials: list[Trial], data: Path, client: Callable[[], Client]) -> Record:
    trial = trials[0]
    if trial.suite == "scale":
        return Record(trial, trial.seconds, figures=system.scale(trial))
    path = data / KNOWN[trial.shop].path
    if trial.suite == "startup":
        return Record(trial, trial.seconds, figures=system.startup(trial, path))
    if trial.suite == "cores":
        return Record(trial, trial.seconds, figures=system.cores(trial, read(path)))
    if trial.solver in PEERS:
        return run_peer(read(path), trials)
    return run_paretoshop(client(), read(path), trials)
