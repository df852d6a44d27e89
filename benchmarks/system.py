"""Figures of the whole system: large shops, start-up, and the use of cores."""

import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from benchmarks.cluster import PARETOSHOP, Cluster, running
from benchmarks.shops import random_shop
from benchmarks.solvers import require_valid
from benchmarks.trials import Trial
from paretoshop import Shop


def scale(trial: Trial) -> dict[str, float]:
    """A random shop, on services that have done nothing else."""
    shop = random_shop(int(trial.shop), trial.seed)
    least_work = sum(min(step.options.values()) for job in shop.jobs for step in job.operations)
    with running() as (client, up, _), _sampling_memory(up) as samples:
        started, first_front = time.perf_counter(), 0.0
        run = client.create_run(shop, time_limit=trial.seconds, seed=trial.seed)
        for update in client.watch(run.id, replay=True):
            if update.front and not first_front:
                first_front = time.perf_counter() - started
        result = client.result(run.id)
    require_valid(shop, result)
    return {
        "first_front": first_front,
        "makespan": min(solution.objectives["makespan"] for solution in result.solutions),
        "load_bound": -(-least_work // len(shop.machines)),
        "peak_megabytes": max(samples) / 1e6,
        "overrun": result.seconds - trial.seconds,
    }


def startup(trial: Trial, path: Path) -> dict[str, float]:
    """The whole of a `solve` of one generation, from the command to its exit."""
    command = [*PARETOSHOP, "solve", str(path), "--generations=1"]
    with tempfile.TemporaryDirectory() as empty:
        cache = {"PARETOSHOP_CACHE": empty} if trial.solver == "cold" else {}
        if not cache:
            subprocess.run(command, check=True, capture_output=True)
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, env=os.environ | cache)
        return {"seconds": time.perf_counter() - started}


def cores(trial: Trial, shop: Shop) -> dict[str, float]:
    """Moves a second, and the share of the workers' cores that each part of the system takes."""
    workers = int(trial.solver.partition("-")[0])
    with running(f"--workers={workers}") as cluster:
        client, before = cluster.client, _processor_seconds(cluster, workers)
        run = client.create_run(shop, time_limit=trial.seconds, seed=trial.seed)
        *_, last = client.watch(run.id)
        after, progress = _processor_seconds(cluster, workers), last.run.progress
    shares = {part: (after[part] - before[part]) / (workers * trial.seconds) for part in after}
    return shares | {"moves": progress.evaluations / progress.seconds}


def _processor_seconds(cluster: Cluster, workers: int) -> dict[str, float]:
    """By service. LocalSearch's busiest threads, which run the kernels, count as "search"."""
    seconds, search = cluster.processor_seconds(), cluster.services()["local-search"]
    pool = [each.user_time + each.system_time for each in search.threads() if each.id != search.pid]
    seconds["search"] = sum(sorted(pool)[-workers:])
    seconds["local-search"] -= seconds["search"]
    return seconds


@contextmanager
def _sampling_memory(up: psutil.Process) -> Iterator[list[int]]:
    """The resident bytes of all the services, five times a second."""
    processes, samples, done = [up, *up.children()], [], threading.Event()

    def sample() -> None:
        while not done.wait(0.2):
            samples.append(sum(process.memory_info().rss for process in processes))

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples
    finally:
        done.set()
        sampler.join()
