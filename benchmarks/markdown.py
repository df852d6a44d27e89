"""The pieces of a table."""

from collections.abc import Iterable, Sequence
from statistics import mean

from benchmarks.reference import Point
from benchmarks.trials import Record

NO_FIGURE = "-"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], *notes: str) -> str:
    lines = [header, ["---"] * len(header), *rows]
    body = "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
    return f"{body}\n\n{' '.join(filter(None, notes))}".rstrip()


def conditions(records: Sequence[Record]) -> str:
    """The seeds and seconds that lie behind a table, by solver."""
    solvers: dict[str, list[str]] = {}
    for solver in dict.fromkeys(record.trial.solver for record in records):
        own = [record.trial for record in records if record.trial.solver == solver]
        seeds = sorted({trial.seed for trial in own})
        limits = " or ".join(f"{limit:g}" for limit in sorted({trial.seconds for trial in own}))
        text = f"seed{'s' * (len(seeds) > 1)} {', '.join(map(str, seeds))}"
        if len(own) < len(seeds) * len({trial.shop for trial in own}):
            text += " (not each on every shop)"
        solvers.setdefault(f"{text}; limit {limits} s.", []).append(f"`{solver}`")
    return " ".join(f"{', '.join(names)}: {text}" for text, names in solvers.items())


def mean_or_none(values: Sequence[float | None]) -> float | None:
    """None if there are no values, or if any run found nothing."""
    found = [value for value in values if value is not None]
    return mean(found) if found and len(found) == len(values) else None


def figure(value: float | None, form: str) -> str:
    return NO_FIGURE if value is None else format(value, form)


def points(front: Iterable[Point]) -> str:
    return " ".join(f"({', '.join(f'{value:g}' for value in point)})" for point in front)
