"""What storage takes from the search.

    python -m benchmarks.service_costs [SHOP_FILE] [--seconds 30]

It starts `paretoshop up` on a temporary state folder, and exits with 1 if the limit is missed.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.cluster import Cluster, running
from benchmarks.shops import random_shop
from paretoshop import Shop, read

MAX_STORAGE_SHARE = 0.05


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shop", nargs="?", type=Path, help="default: 240 random operations")
    parser.add_argument("--seconds", type=float, default=30, help="length of the storage run")
    arguments = parser.parse_args()
    shop = read(arguments.shop) if arguments.shop else random_shop(240, seed=0)

    with running() as cluster:
        share = storage_share(cluster, shop, arguments.seconds)
    sys.exit(share >= MAX_STORAGE_SHARE)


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


if __name__ == "__main__":
    main()
