"""`paretoshop.solve`, which starts its own services."""

import asyncio
import pydoc
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import paretoshop
from tests.support.shops import ENDLESS, TWO_JOBS, TWO_JOBS_FRONT, values


def solve_two_jobs():
    return values(paretoshop.solve(TWO_JOBS, generations=3, workers=1).solutions)


def test_it_works_in_a_thread_and_leaves_no_process():
    before = set(psutil.Process().children())
    with ThreadPoolExecutor() as pool:
        assert pool.submit(solve_two_jobs).result() == TWO_JOBS_FRONT

    assert set(psutil.Process().children()) <= before


@pytest.mark.slow
def test_it_works_in_a_running_event_loop_as_in_a_notebook():
    async def cell():
        return solve_two_jobs()

    assert asyncio.run(cell()) == TWO_JOBS_FRONT


def test_an_interrupt_returns_the_best_so_far():
    def interrupt(update):
        if update.front:
            signal.default_int_handler(signal.SIGINT, None)

    result = paretoshop.solve(TWO_JOBS, generations=ENDLESS, workers=1, on_update=interrupt)

    assert result.stop_reason == "stopped"
    assert len(result.solutions[0].schedule) == 2


def test_an_interrupt_with_nothing_to_return_is_passed_on(server):
    def interrupt(_):
        raise KeyboardInterrupt

    caps = {"makespan": 3, "total_workload": 4}
    with paretoshop.Client(server) as client:
        with pytest.raises(KeyboardInterrupt):
            client.solve(TWO_JOBS, generations=ENDLESS, max=caps, on_update=interrupt)

        assert client.list_runs(limit=1)[0].stop_reason == "stopped"


@pytest.mark.parametrize("wrong", [{"workers": 0}, {"objectives": ["speed"]}])
def test_a_wrong_argument_is_an_input_error(wrong):
    with pytest.raises(paretoshop.InputError) as caught:
        paretoshop.solve(TWO_JOBS, **wrong)

    assert caught.value.field in wrong


def test_help_names_and_explains_every_argument():
    signature, _, explanation = pydoc.plain(pydoc.render_doc(paretoshop.solve)).partition("Args:")

    for name in ("workers", "warm_start", "time_limit", "objectives", "max", "width"):
        assert f"{name}: " in signature
        assert f"{name}: " in explanation


@pytest.mark.parametrize("module", ["paretoshop", "paretoshop.cli._solve"])
def test_nothing_heavy_is_imported_until_it_is_needed(module):
    script = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()

    assert {"grpc", "google.protobuf", "numba", "numpy", "openpyxl", "rich"}.isdisjoint(loaded)
