"""A warm-up reaches the kernels that its run will use, and none of another algorithm's."""

import asyncio
import sys

import pytest
from numba.extending import is_jitted

from benchmarks.problems.generated import EVERYTHING, TIMING, generated_plant
from benchmarks.shops import random_shop
from paretoshop import Settings
from paretoshop_services.orchestrator.search.search import Instance, Search
from paretoshop_services.workers.service import warm_up_all
from tests.support.servicers import Servicers

PLAIN = generated_plant(24, features=())
CASES = {
    "plain": (PLAIN, {}),
    "calendars": (generated_plant(24, features=TIMING), {"objectives": ["makespan", "late_jobs"]}),
    "everything": (generated_plant(24, features=EVERYTHING), {"objectives": ["total_tardiness"]}),
    "windows": (generated_plant(700, features=EVERYTHING), {"objectives": ["total_tardiness"]}),
    "segments": (random_shop(5000, 1), {"objectives": ["makespan"]}),
    "crews": (generated_plant(24, features=EVERYTHING), {"objectives": ["makespan"]}),
    "nsga2": (PLAIN, {"algorithm": "nsga2"}),
    "paper": (PLAIN, {"algorithm": "paper"}),
}
# LS-II takes one or the other by the schedule at hand. Both are small.
BY_CHANCE = {"paper.critical_search._shift", "paper.critical_search._reassign"}


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    """A kernel that has been replaced by a spy could no longer be compiled into another."""
    warm_up_all()


def kernels():
    """Each with a module that holds it, and its name there."""
    for module in [each for name, each in sys.modules.items() if "paretoshop_services." in name]:
        for name, value in list(vars(module).items()):
            if is_jitted(value):
                yield module, name, value


@pytest.fixture
def called(monkeypatch):
    """The names of the kernels that Python has called."""
    names = set()

    def spy_on(kernel):
        name = f"{kernel.__module__.partition('.engine.')[2]}.{kernel.__name__}"
        return lambda *arguments: names.add(name) or kernel(*arguments)

    for module, name, kernel in kernels():
        monkeypatch.setattr(module, name, spy_on(kernel))
    return names


@pytest.mark.slow
def test_a_server_warms_up_every_kernel():
    is_ready = {kernel.py_func: bool(kernel.signatures) for _, _, kernel in kernels()}

    assert set(is_ready.values()) == {True}, is_ready


@pytest.mark.slow
@pytest.mark.parametrize(("shop", "settings"), CASES.values(), ids=CASES)
def test_a_warm_up_reaches_every_kernel_of_its_run_and_changes_nothing(shop, settings, called):
    settings = Settings(width=4, **settings)

    async def run(search):
        changes = [await search.advance() for _ in range(4)]
        await search.close()
        return changes, search.evaluations

    warm, cold = (Search(Instance.of(shop), settings, Servicers(shop)) for _ in range(2))
    asyncio.run(warm.warm_up())
    ready = set(called)

    assert asyncio.run(run(warm)) == asyncio.run(run(cold))
    assert called - ready <= BY_CHANCE
    if settings.algorithm == "tabu":
        assert not any(name.startswith("paper.") for name in ready)
    else:
        assert not any(name.startswith(("search.tabu.", "search.annealing.")) for name in ready)
