"""What storage takes from the search, and whether memory stays flat over many short runs.

    python -m benchmarks.service_costs [SHOP_FILE] [--seconds 30] [--runs 500]

It starts `paretoshop up` on a temporary state folder, and exits with 1 if a limit is missed.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.cluster import Cluster, running
from benchmarks.shops import random_shop
from paretoshop import Shop, read

MAX_STORAGE_SHARE = 0.05
# Caches and the allocator fill during the first runs, so growth is counted after these.
SETTLING_SHARE = 0.4
MAX_GROWTH_MB = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shop", nargs="?", type=Path, help="default: 240 random operations")
    parser.add_argument("--seconds", type=float, default=30, help="length of the storage run")
    parser.add_argument("--runs", type=int, default=500, help="short runs for the memory figure")
    arguments = parser.parse_args()
    shop = read(arguments.shop) if arguments.shop else random_shop(240, seed=0)

    with running() as cluster:
        share = storage_share(cluster, shop, arguments.seconds)
    with running() as cluster:
        growth = memory_growth(cluster, arguments.runs)
    sys.exit(share >= MAX_STORAGE_SHARE or growth >= MAX_GROWTH_MB)


def storage_share(cluster: Cluster, shop: Shop, seconds: float) -> float:
    """The share of a run in which its loop waits for storage, checkpoints included.

    Throughput loses no more than this, as workers go on with the calls that they already have.
    """
    result = cluster.client.solve(shop, time_limit=seconds)
    storing = cluster.metric("paretoshop_storage_seconds_sum")[0].value
    print(
        f"storage: {storing / result.seconds:.2%} of {result.seconds:.1f} s,"
        f" {1000 * storing / result.generations:.2f} ms in each of {result.generations} generations"
    )
    return storing / result.seconds


def memory_growth(cluster: Cluster, runs: int) -> float:
    """The most that any service grows once it has settled, in MB. Each run has a new shop."""
    services = cluster.services()
    marks = {max(1, runs * fifth // 5) for fifth in range(1, 6)}
    samples = {}
    print("\nresident MB\n" + "".join(f"{name:>14}" for name in ("runs", *services)))
    for done in range(1, runs + 1):
        cluster.client.solve(random_shop(40, seed=done), generations=2, width=2)
        if done in marks:
            samples[done] = [service.memory_info().rss / 1e6 for service in services.values()]
            print(f"{done:>14}" + "".join(f"{size:>14.1f}" for size in samples[done]), flush=True)
    settled = min(done for done in samples if done >= runs * SETTLING_SHARE)
    growth = max(last - first for first, last in zip(samples[settled], samples[runs], strict=True))
    print(f"largest growth from run {settled} to run {runs}: {growth:.1f} MB")
    return float(growth)


if __name__ == "__main__":
    main()
