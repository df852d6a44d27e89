"""What a generation costs each service, and so how many workers one orchestrator can feed.

Costs are the CPU time of the real processes, so they include gRPC, storage and one watcher, and
depend little on the number of cores. The output is Markdown, for docs/deployment.md.
"""

import argparse
import random
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from typing import NamedTuple

import psutil
from prometheus_client.parser import text_string_to_metric_families

from paretoshop import Client, Job, Operation, Shop
from paretoshop._cluster.config import ORCHESTRATOR, ROLES, WORKERS

_OPERATIONS_PER_JOB = 10
_ENDLESS = 1_000_000
# The first generations also send the shop and build the population.
_SKIPPED_GENERATIONS = 2
# Calls can span generations, so a few must be averaged however long they take.
_MIN_GENERATIONS = 5
_HEADER = (
    "Algorithm",
    "Operations",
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


class Server(NamedTuple):
    address: str
    process: psutil.Process
    metrics_port: int

    def usage(self) -> Usage:
        seconds = dict.fromkeys(ROLES, 0.0)
        for child in self.process.children():
            times = child.cpu_times()
            seconds[child.cmdline()[-1]] += times.user + times.system
        connection = HTTPConnection("127.0.0.1", self.metrics_port)
        connection.request("GET", "/metrics")
        with connection.getresponse() as response:
            families = text_string_to_metric_families(response.read().decode())
        calls = {
            sample.labels["worker"]: sample.value
            for family in families
            for sample in family.samples
            if sample.name == "paretoshop_worker_call_seconds_count"
        }
        return Usage(seconds, dict.fromkeys(WORKERS, 0.0) | calls)


@contextmanager
def serve() -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as unused:
        metrics_port = unused.getsockname()[1]
    with tempfile.TemporaryDirectory() as state:
        command = [sys.executable, "-m", "paretoshop", "up", "--log-level=error"]
        command += ["--port=0", "--workers=1", f"--state={state}", f"--metrics-port={metrics_port}"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout is not None
            try:
                address = process.stdout.readline().split()[-1]
                yield Server(address, psutil.Process(process.pid), metrics_port)
            finally:
                process.terminate()


def random_shop(operations: int) -> Shop:
    rng = random.Random(operations)
    jobs = operations // _OPERATIONS_PER_JOB
    machines = [f"M{number}" for number in range(max(5, min(jobs // 2, 50)))]

    def operation() -> Operation:
        return Operation({machine: rng.randint(1, 99) for machine in rng.sample(machines, 3)})

    steps = range(_OPERATIONS_PER_JOB)
    return Shop([Job(f"J{number}", [operation() for _ in steps]) for number in range(jobs)])


def generation_cost(server: Server, shop: Shop, algorithm: str, seconds: float) -> Usage:
    with Client(server.address) as client:
        run_id = client.create_run(shop, algorithm=algorithm, generations=_ENDLESS).id
        generations = (update.run.progress.generation for update in client.watch(run_id))
        first = next(number for number in generations if number >= _SKIPPED_GENERATIONS)
        before, deadline = server.usage(), time.monotonic() + seconds
        enough = first + _MIN_GENERATIONS
        last = next(n for n in generations if n >= enough and time.monotonic() >= deadline)
        after = server.usage()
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


def verdict(algorithm: str, costs: dict[int, Usage]) -> str:
    paying = [size for size, cost in costs.items() if cost.cores_fed("decoder") > 1]
    if not paying:
        return f"With `{algorithm}`, one Decoder core is enough at each of these sizes."
    return f"With `{algorithm}`, more Decoder replicas first pay at {min(paying):,} operations."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, nargs="+", default=[50, 200, 1000, 5000])
    parser.add_argument("--algorithms", nargs="+", default=["tabu", "nsga2"])
    parser.add_argument("--seconds", type=float, default=8, help="how long to measure each row")
    options = parser.parse_args()

    print("|", " | ".join(_HEADER), "|")
    print("|---" + "|---:" * (len(_HEADER) - 1) + "|")
    verdicts = []
    with serve() as server:
        for algorithm in options.algorithms:
            costs = {}
            for size in options.operations:
                costs[size] = generation_cost(server, random_shop(size), algorithm, options.seconds)
                cells = [f"`{algorithm}`", f"{size:,}", *describe(costs[size])]
                print("|", " | ".join(cells), "|", flush=True)
            verdicts.append(verdict(algorithm, costs))
    print("", *verdicts, sep="\n")


if __name__ == "__main__":
    main()
