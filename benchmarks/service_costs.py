"""What storage takes from the search, and whether memory stays flat over many short runs.

    python benchmarks/service_costs.py [SHOP_FILE] [--seconds 30] [--runs 500]

It starts `paretoshop up` on a temporary state folder, and exits with 1 if a limit is missed.
"""

import argparse
import random
import socket
import subprocess
import sys
import tempfile
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from prometheus_client.parser import text_string_to_metric_families

from paretoshop import Client, Job, Operation, Shop, read

MAX_STORAGE_SHARE = 0.05
# Caches and the allocator fill during the first runs, so growth is counted after these.
SETTLING_SHARE = 0.4
MAX_GROWTH_MB = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shop", nargs="?", type=Path, help="default: random, 20 jobs of 12 steps")
    parser.add_argument("--seconds", type=float, default=30, help="length of the storage run")
    parser.add_argument("--runs", type=int, default=500, help="short runs for the memory figure")
    arguments = parser.parse_args()
    shop = read(arguments.shop) if arguments.shop else random_shop(20, 12, 15, seed=0)

    with server() as (client, metrics_port, _):
        share = storage_share(client, metrics_port, shop, arguments.seconds)
    with server() as (client, _, process):
        growth = memory_growth(client, process, arguments.runs)
    sys.exit(share >= MAX_STORAGE_SHARE or growth >= MAX_GROWTH_MB)


def storage_share(client: Client, metrics_port: int, shop: Shop, seconds: float) -> float:
    """The share of a run in which its loop waits for storage, checkpoints included.

    Throughput loses no more than this, as workers go on with the calls that they already have.
    """
    result = client.solve(shop, time_limit=seconds)
    storing = metric(metrics_port, "paretoshop_storage_seconds_sum")
    print(
        f"storage: {storing / result.seconds:.2%} of {result.seconds:.1f} s,"
        f" {1000 * storing / result.generations:.2f} ms in each of {result.generations} generations"
    )
    return storing / result.seconds


def memory_growth(client: Client, up: psutil.Process, runs: int) -> float:
    """The most that any service grows once it has settled, in MB. Each run has a new shop."""
    services = {child.cmdline()[-1]: child for child in up.children()}
    marks = {max(1, runs * fifth // 5) for fifth in range(1, 6)}
    samples = {}
    print("\nresident MB\n" + "".join(f"{name:>14}" for name in ("runs", *services)))
    for done in range(1, runs + 1):
        client.solve(random_shop(8, 5, 5, seed=done), generations=2, width=2)
        if done in marks:
            samples[done] = [service.memory_info().rss / 1e6 for service in services.values()]
            print(f"{done:>14}" + "".join(f"{size:>14.1f}" for size in samples[done]), flush=True)
    settled = min(done for done in samples if done >= runs * SETTLING_SHARE)
    growth = max(last - first for first, last in zip(samples[settled], samples[runs], strict=True))
    print(f"largest growth from run {settled} to run {runs}: {growth:.1f} MB")
    return float(growth)


@contextmanager
def server() -> Iterator[tuple[Client, int, psutil.Process]]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        metrics_port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as state:
        command = [str(Path(sys.executable).with_name("paretoshop")), "up", "--state", state]
        command += ["--port=0", f"--metrics-port={metrics_port}", "--log-level=warning"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as up:
            try:
                assert up.stdout
                with Client(up.stdout.readline().split()[-1]) as client:
                    yield client, metrics_port, psutil.Process(up.pid)
            finally:
                up.terminate()


def metric(port: int, name: str) -> float:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://127.0.0.1:{port}/metrics") as page:
        families = text_string_to_metric_families(page.read().decode())
    return next(s.value for family in families for s in family.samples if s.name == name)


def random_shop(jobs: int, steps: int, machines: int, seed: int) -> Shop:
    chance = random.Random(seed)

    def operation() -> Operation:
        return Operation(
            {f"M{m}": chance.randint(5, 20) for m in chance.sample(range(machines), 3)}
        )

    return Shop([Job(f"J{job}", [operation() for _ in range(steps)]) for job in range(jobs)])


if __name__ == "__main__":
    main()
