"""paretoshop compare: results of one shop, side by side."""

import json
from typing import Any

import click

from paretoshop.cli._front_table import value_text
from paretoshop.cli._reading import warn
from paretoshop.cli._terminal import aligned
from paretoshop.result import Result


@click.command("compare")
@click.argument("files", metavar="RESULT RESULT...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
def compare_command(files: tuple[str, ...], as_json: bool) -> None:
    """Compare the fronts of several results.

    The joint front holds the points that no result dominates. Q is the share of a result's points
    that lie on it, and R is the share of it that the result has. IGD (less is better) and
    hypervolume (more is better) scale each objective to its range over all points.
    """
    from paretoshop.exports.comparison import doubts_about, scores_of

    if len(files) < 2:
        raise click.UsageError("Give at least two results.")
    results = list(map(Result.load, files))
    for doubt in doubts_about(files, results):
        warn(doubt)
    entries = [
        {"file": file, "algorithm": result.algorithm, "seconds": result.seconds, **scores}
        for file, result, scores in zip(files, results, scores_of(results), strict=True)
    ]
    if as_json:
        click.echo(json.dumps({"objectives": results[0].objectives, "results": entries}, indent=2))
    else:
        click.echo(
            "\n".join([*_scores(entries), "", *_bests(entries, results), "", *_coverage(entries)])
        )


def _scores(entries: list[dict[str, Any]]) -> list[str]:
    header = ["", "result", "algorithm", "seconds", "solutions", "Q", "R", "IGD", "hypervolume"]
    rows = [
        [
            *(str(place), entry["file"], entry["algorithm"], f"{entry['seconds']:.1f}"),
            *(str(entry["front_size"]), f"{entry['q']:.1%}", f"{entry['r']:.1%}"),
            *(f"{entry['igd']:.6f}", f"{entry['hypervolume']:.6f}"),
        ]
        for place, entry in enumerate(entries, 1)
    ]
    return aligned([header, *rows], left=[1, 2])


def _bests(entries: list[dict[str, Any]], results: list[Result]) -> list[str]:
    rows = [
        [str(place), *(value_text(result, *best) for best in entry["best"].items())]
        for place, (entry, result) in enumerate(zip(entries, results, strict=True), 1)
    ]
    return ["Best values", *aligned([["", *entries[0]["best"]], *rows], left=[])]


def _coverage(entries: list[dict[str, Any]]) -> list[str]:
    places = [str(place) for place in range(1, len(entries) + 1)]
    rows = [
        [
            row,
            *("-" if row == n else f"{c:.3f}" for n, c in zip(places, e["coverage"], strict=True)),
        ]
        for row, e in zip(places, entries, strict=True)
    ]
    title = "C: the share of the column's solutions that the row dominates"
    return [title, *aligned([["", *places], *rows], left=[])]
