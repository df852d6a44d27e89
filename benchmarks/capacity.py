"""What a generation costs each service, and so how many workers one orchestrator can feed.

Costs are the CPU time of the real processes, so they include gRPC, storage and one watcher, and
depend little on the number of cores. The output is Markdown, for docs/deployment.md.
"""

import argparse
import time
from typing import NamedTuple

from benchmarks.cluster import Cluster, running
from benchmarks.markdown import table
from benchmarks.shops import random_shop
from paretoshop.rpc.config import ORCHESTRATOR, WORKERS

_ENDLESS = 1_000_000
# The first generations also send the shop, and their tabu tasks are short.
_SKIPPED_GENERATIONS = {"tabu": 45, "nsga2": 2}
# Calls can span generations, so a few must be averaged however long they take.
_MIN_GENERATIONS = 5
_SIZES = 200, 1000, 5000
_ROWS = [
    *(("tabu", size, 16) for size in _SIZES),
    ("tabu", 200, 128),
    *(("nsga2", size, 16) for size in _SIZES),
]
_HEADER = (
    "Algorithm",
    "Operations",
    "Width",
    "Orchestrator, ms",
    "Decoder, calls x ms",
    "Evolution, calls x ms",
    "LocalSearch, calls x ms",
    "Worker cores fed",
    "Decoder cores fed",
)


class Usage(NamedTuple):
    """CPU seconds and calls served, by role."""

    seconds: dict[str, float]
    calls: dict[str, float]

    def cores_fed(self, *roles: str) -> float:
        """The cores that these roles keep busy when the orchestrator has filled its one."""
        return sum(self.seconds[role] for role in roles) / self.seconds[ORCHESTRATOR]


def usage_of(cluster: Cluster) -> Usage:
    counts = cluster.metric("paretoshop_worker_call_seconds_count")
    calls = {sample.labels["worker"]: sample.value for sample in counts}
    return Usage(cluster.processor_seconds(), dict.fromkeys(WORKERS, 0.0) | calls)


def generation_cost(
    cluster: Cluster, algorithm: str, operations: int, width: int, seconds: float
) -> Usage:
    client, shop = cluster.client, random_shop(operations, seed=1)
    run_id = client.create_run(shop, algorithm=algorithm, width=width, generations=_ENDLESS).id
    generations = (update.run.progress.generation for update in client.watch(run_id))
    first = next(number for number in generations if number >= _SKIPPED_GENERATIONS[algorithm])
    before, deadline = usage_of(cluster), time.monotonic() + seconds
    enough = first + _MIN_GENERATIONS
    last = next(n for n in generations if n >= enough and time.monotonic() >= deadline)
    after = usage_of(cluster)
    client.stop(run_id)

    def mean(start: dict[str, float], end: dict[str, float]) -> dict[str, float]:
        return {role: (end[role] - start[role]) / (last - first) for role in end}

    return Usage(mean(before.seconds, after.seconds), mean(before.calls, after.calls))


def describe(cost: Usage) -> list[str]:
    def per_call(role: str) -> str:
        calls = cost.calls[role]
        return f"{calls:.1f} x {1000 * cost.seconds[role] / calls:.1f}" if calls else "none"

    fed = (f"{cost.cores_fed(*roles):.1f}" for roles in (WORKERS, ["decoder"]))
    return [f"{1000 * cost.seconds[ORCHESTRATOR]:.1f}", *map(per_call, WORKERS), *fed]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=6, help="how long to measure each row")
    seconds = parser.parse_args().seconds
    rows = []
    with running() as cluster:
        for algorithm, operations, width in _ROWS:
            cost = generation_cost(cluster, algorithm, operations, width, seconds)
            rows.append([f"`{algorithm}`", f"{operations:,}", width, *describe(cost)])
    print(table(_HEADER, rows))


if __name__ == "__main__":
    main()
