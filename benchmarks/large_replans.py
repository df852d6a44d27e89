"""What a replan and an edit of a huge plan take besides their search.

Each figure is the time from the call to the end of its run, less the seconds that the run searched.
A first plan of the same shop is shown beside them. The output is Markdown, for docs/replanning.md.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from statistics import median

import click

from benchmarks.cluster import running
from benchmarks.markdown import table
from benchmarks.problems.generated import EVERYTHING, generated_plant
from paretoshop import Client, MachineDown, NewOrder, Run, Shop
from paretoshop.client.going_on import GoingOn
from paretoshop.runs.arguments import SettingsKeywords

_SEARCH: SettingsKeywords = {"generations": 1}
_SHARE_BEGUN = 0.05


def measure(client: Client, shop: Shop) -> dict[str, float]:
    seconds = {}

    def timed(name: str, start: Callable[[], Run]) -> tuple[str, int]:
        began = time.perf_counter()
        *_, last = client.watch(start().id)
        seconds[name] = time.perf_counter() - began - last.run.progress.seconds
        click.echo(f"{name}: {seconds[name]:.1f} s + {last.run.progress.seconds:.1f} s", err=True)
        return last.run.id, client.list_offers(last.run.id)[0].solution.id

    first = timed("First plan", lambda: client.create_plan(shop, **_SEARCH))
    rows = sorted(client.get_solution(*first).schedule, key=lambda row: row.start)
    hit = rows[int(_SHARE_BEGUN * len(rows))]
    now = hit.start
    changes = MachineDown(hit.machine, now, now + 600), NewOrder("Rush", hit.job, due=now + 9000)
    second = timed(
        "Replan", lambda: client.replan_solution(*first, now=now, shop_changes=changes, **_SEARCH)
    )
    rows = sorted(client.get_solution(*second).schedule, key=lambda row: row.start)
    moved = rows[len(rows) // 2]
    later = next(r.start for r in rows if r.machine == moved.machine and r.start > moved.end)
    timed("Edit", lambda: client.edit_solution(*second, moved.job, moved.operation, start=later))
    # The server would know an export that it has read before.
    export, next_export = (replace(shop, name=f"Day {day}") for day in (2, 3))
    timed(
        "Replan with a new export",
        lambda: client.replan_solution(*second, now=now + 60, shop=export, **_SEARCH),
    )
    saved = client.result(second[0])
    timed(
        "Replan of a saved result",
        lambda: GoingOn(next_export, saved, None, now + 60, 0, (), _SEARCH).start(client),
    )
    return seconds


@click.command()
@click.option("--operations", type=click.IntRange(100), default=50_000, show_default=True)
@click.option("--seeds", type=click.IntRange(1), default=3, show_default=True)
def main(operations: int, seeds: int) -> None:
    """Time replans of generated plants that have every feature. The figures are medians."""
    seconds = defaultdict(list)
    with running() as cluster:
        for seed in range(1, seeds + 1):
            shop = generated_plant(operations, seed, EVERYTHING - {"pins"})
            for name, taken in measure(cluster.client, shop).items():
                seconds[name].append(taken)
    rows = [[name, f"{median(each):.1f}", f"{max(each):.1f}"] for name, each in seconds.items()]
    click.echo(
        table(
            ["Call", "Seconds", "At most"], rows, f"Plants: {seeds}, of {operations:,} operations."
        )
    )


if __name__ == "__main__":
    main()
