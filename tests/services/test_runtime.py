"""How a worker sizes and shares its threads."""

import asyncio
import os
import subprocess
import sys

import pytest

from paretoshop.rpc.cpus import available_cpus
from paretoshop_services.runtime.fair_share import FairShare


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/pod/app", {"pod/cpu.max": "50000 100000", "pod/app/cpu.max": "max 100000"}, 1),
        (
            "3:cpuset:/\n2:cpu,cpuacct:/docker/abc",
            {"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"},
            2,
        ),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_threads_follow_the_tightest_cpu_limit(membership, files, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    paths = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": membership, **paths}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    assert available_cpus(tmp_path) == expected


def test_a_narrow_run_is_not_stuck_behind_a_wide_one():
    share, order = FairShare(threads=2), []

    async def call(run):
        async with share.turn(run):
            order.append(run)
            await asyncio.sleep(0.001)

    async def contend():
        await asyncio.gather(*map(call, ["wide"] * 50 + ["narrow"] * 3))

    asyncio.run(contend())
    assert order[:12].count("narrow") == 3


def test_calls_that_are_cancelled_give_their_thread_back():
    share = FairShare(threads=1)

    async def call(run, seconds):
        async with share.turn(run):
            return await asyncio.sleep(seconds, run)

    async def cancel_then_call():
        doomed = [asyncio.create_task(call(run, 3600)) for run in "aab"]
        last = asyncio.create_task(call("c", 0))
        await asyncio.sleep(0)
        assert not last.done()
        for task in doomed:
            task.cancel()
        return await asyncio.wait_for(last, 60)

    assert asyncio.run(cancel_then_call()) == "c"


def test_the_orchestrator_starts_without_the_heavy_libraries():
    script = (
        "import sys, paretoshop_services.__main__, paretoshop_services.orchestrator.service\n"
        "print(*{'numba', 'click', 'rich', 'prometheus_client'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "\n"
