"""Figures of the whole system: memory, and the use of cores."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

from benchmarks.cluster import Cluster, running
from benchmarks.methods.method import Method, Rig
from benchmarks.methods.values import solve
from benchmarks.problems.flow_plants import flow_plant
from benchmarks.problems.generated import EVERYTHING, TIMING, generated_plant
from benchmarks.problems.people_plants import people_plant
from benchmarks.problems.problem import Problem
from benchmarks.problems.public import plant
from benchmarks.problems.twins import twin
from benchmarks.shops import random_shop
from benchmarks.trials import Figures, Trial


def large_problem(name: str, seed: int) -> Problem:
    """A public plant, or a generated shop such as "plain-5000", "all-5000" or "flow-5000"."""
    kind, _, size = name.partition("-")
    if kind == "plain":
        return Problem(random_shop(int(size), seed))
    if kind == "flow":
        return Problem(flow_plant(int(size), seed), "total_tardiness")
    if kind in ("people", "shiftless"):
        shop = people_plant(int(size), seed=seed, has_shifts=kind == "people")
        return Problem(shop, "total_tardiness")
    if features := {"shifts": TIMING, "all": EVERYTHING}.get(kind):
        return Problem(generated_plant(int(size), seed, features), "total_tardiness")
    return plant(name)


def memory(trial: Trial, rig: Rig) -> Figures:
    """On services that have done nothing else."""
    problem = large_problem(trial.shop, trial.seed)
    with (
        running(checkout=rig.checkout) as (client, up, _port),
        _sampling_memory(up) as samples,
    ):
        figures, _result = solve(client, problem, seed=trial.seed, time_limit=trial.limit)
    return figures | {"megabytes": max(samples) / 1e6}


def at_width(width: int, share: int = 1) -> Method:
    """Its limit is a count of generations, so the cores at hand do not change its plan."""

    def measure(trial: Trial, rig: Rig) -> Figures:
        problem, cluster = large_problem(trial.shop, trial.seed), rig.cluster
        # Reading the shop costs the same at any width, so the count begins with the first plan.
        before: dict[str, float] = {}
        figures, _ = solve(
            cluster.client,
            problem,
            lambda: before.update(cluster.processor_seconds()),
            seed=trial.seed,
            generations=int(trial.limit),
            width=width,
        )
        used = {role: end - before[role] for role, end in cluster.processor_seconds().items()}
        orchestrator = used.pop("orchestrator")
        return figures | {"orchestrator": orchestrator, "workers": sum(used.values())}

    return Method(f"width-{width}" + f"-x{share}" * (share > 1), measure, share)


def on_cores(workers: int) -> Method:
    """Moves a second, and the share of the workers' cores that each part of the system takes."""

    def measure(trial: Trial, rig: Rig) -> Figures:
        with running(f"--workers={workers}", checkout=rig.checkout) as cluster:
            client, before = cluster.client, _processor_seconds(cluster, workers)
            run = client.create_run(twin(trial.shop).shop, time_limit=trial.limit, seed=trial.seed)
            *_earlier, last = client.watch(run.id)
            after, progress = _processor_seconds(cluster, workers), last.run.progress
        shares = {part: (after[part] - before[part]) / (workers * trial.limit) for part in after}
        return shares | {"moves": progress.evaluations / progress.seconds}

    return Method(f"workers-{workers}", measure)


def _processor_seconds(cluster: Cluster, workers: int) -> dict[str, float]:
    """By service. LocalSearch's busiest threads, which run the kernels, count as "search"."""
    seconds, search = cluster.processor_seconds(), cluster.services()["local-search"]
    pool = [each.user_time + each.system_time for each in search.threads() if each.id != search.pid]
    seconds["search"] = sum(sorted(pool)[-workers:])
    seconds["local-search"] -= seconds["search"]
    return seconds


@contextmanager
def _sampling_memory(up: psutil.Process) -> Iterator[list[int]]:
    """The resident bytes of all the services, ten times a second."""
    processes, done = [up, *up.children()], threading.Event()
    samples: list[int] = []

    def sample() -> None:
        while not samples or not done.wait(0.1):
            samples.append(sum(process.memory_info().rss for process in processes))

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples
    finally:
        done.set()
        sampler.join()
