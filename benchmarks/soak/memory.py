"""Whether each service's memory stays flat over many short runs, each of a new shop."""

from benchmarks.cluster import running
from benchmarks.problems.generated import generated_plant

MAX_GROWTH_MB = 2

_SAMPLES = 5
_OPERATIONS = 12


def stays_flat(runs: int) -> bool:
    """Caches and the allocator fill at first, so growth is counted from the first sample."""
    marks = sorted({max(1, runs * part // _SAMPLES) for part in range(1, _SAMPLES + 1)})
    samples = []
    with running() as cluster:
        services = cluster.services()
        print("resident MB\n" + "".join(f"{name:>14}" for name in ("runs", *services)))
        for done in range(1, runs + 1):
            cluster.client.solve(generated_plant(_OPERATIONS, seed=done), generations=2, width=1)
            if done in marks:
                samples.append([each.memory_info().rss / 1e6 for each in services.values()])
                print(f"{done:>14}" + "".join(f"{mb:>14.1f}" for mb in samples[-1]), flush=True)
    growth = max(last - first for first, last in zip(samples[0], samples[-1], strict=True))
    print(f"memory: the largest growth from run {marks[0]} to run {runs} is {growth:.1f} MB")
    return bool(growth < MAX_GROWTH_MB)
