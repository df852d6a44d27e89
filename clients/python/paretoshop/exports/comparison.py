"""Results of one shop, side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from paretoshop import metrics
from paretoshop.errors import InputError
from paretoshop.runs.objectives import is_money
from paretoshop.runs.result_data import ResultData


def doubts_about(files: Sequence[str], results: Sequence[ResultData]) -> Iterator[str]:
    """Why they may not be comparable. Raises InputError if they cannot be."""
    first = results[0]
    for file, result in zip(files, results, strict=True):
        if not result.solutions:
            raise InputError(f"{file} has no solutions; leave it out")
        if set(result.objectives) != set(first.objectives):
            raise InputError(
                f"{files[0]} has the objectives {', '.join(first.objectives)}, and {file} has"
                f" {', '.join(result.objectives)}; solve with the same --objectives"
            )
        if first.shop and result.shop and first.shop.jobs != result.shop.jobs:
            yield (f"{files[0]} and {file} are results of different jobs")
        currencies = {each.shop.currency for each in (first, result) if each.shop} - {""}
        if any(map(is_money, first.objectives)) and len(currencies) > 1:
            yield (f"{files[0]} and {file} have their costs in different currencies")


def scores_of(results: Sequence[ResultData]) -> list[dict[str, Any]]:
    return [
        {
            **asdict(score),
            "best": {name: result.pick(name).objectives[name] for name in results[0].objectives},
            "coverage": [metrics.coverage(result, other) for other in results],
        }
        for result, score in zip(results, metrics.compare(*results), strict=True)
    ]
