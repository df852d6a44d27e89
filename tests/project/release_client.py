"""Makes every call of a released client, on the server at argv[1].

test_releases.py runs it with the release installed at argv[2], in a folder with its examples.
"""

import asyncio
import sys
from pathlib import Path

import paretoshop
from paretoshop import Job, Operation, Shop

address, installation = sys.argv[1:]
assert Path(paretoshop.__file__).is_relative_to(installation)

week = paretoshop.read(
    "examples/week/orders.csv",
    start="2027-01-04 06:00",
    setups="examples/week/setups.csv",
    shifts="examples/week/shifts.csv",
    breaks="pause",
)
objectives = ["makespan", "total_tardiness", "total_setup"]

with paretoshop.Client(address) as client:
    result = client.solve(week, objectives=objectives, generations=2, width=4)
    assert paretoshop.check(week, result) == []

    schedule = result.pick().schedule
    run = client.create_run(week, objectives=objectives, generations=10**9, warm_start=schedule)
    next(update for update in client.watch(run.id) if update.front)
    assert client.stop(run.id).stop_reason == "stopped"
    *_, last = client.watch(run.id, replay=True)
    assert last.front == client.result(run.id, schedules=False).solutions
    assert client.get_solution(run.id, last.front[0].id).schedule
    assert client.get_shop(run.id) == week
    assert client.get_history(run.id)
    assert client.list_runs(limit=1) == [client.get_run(run.id)]
    client.delete(run.id)
    try:
        client.get_run(run.id)
    except paretoshop.NotFoundError:
        pass
    else:
        raise AssertionError("a deleted run was found")


async def solve_by_the_default_rules():
    async with paretoshop.AsyncClient(address) as client:
        return await client.solve(Shop([Job("A", [Operation({"M": 2})])]), width=1)


# The server's own rules end this run, and the client must understand the reason that it gives.
result = asyncio.run(solve_by_the_default_rules())
assert result.stop_reason
assert [solution.objectives["makespan"] for solution in result.solutions] == [2]
