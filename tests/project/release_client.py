"""Makes every call of a released client, on the server at argv[1].

test_releases.py runs it with the release installed at argv[2], in a folder with its examples.
"""

import asyncio
import sys
from datetime import timedelta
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


def finished(client, run):
    """A run's checked result, and the ids of the run and of the plan that it recommends."""
    *_, last = client.watch(run.id)
    assert last.run.state == "finished", last.run.message
    result = client.result(run.id)
    assert result.solutions
    assert paretoshop.check(client.get_shop(run.id), result) == []
    [chosen] = (offer.solution.id for offer in client.list_offers(run.id) if offer.is_chosen)
    return result, (run.id, chosen)


def go_through_a_planners_day(client):
    from paretoshop.runs import shop_changes
    from paretoshop.runs.lineage import Source

    tables = ("routings", "work_centres", "crews", "shifts")
    plant = paretoshop.read(
        "examples/plant/orders.csv",
        start="2027-03-01 06:00",
        downtime="examples/plant/holidays.csv",
        **{name: f"examples/plant/{name}.csv" for name in tables},
    )
    quick, day = {"generations": 1, "width": 2}, plant.time_of(plant.start + timedelta(days=1))
    sources = [Source("orders.csv", Path("examples/plant/orders.csv").read_bytes())]
    result, first = finished(client, client.create_plan(plant, sources=sources, **quick))
    assert client.get_sources(first[0]) == sources
    assert client.explain(*first).loads
    assert client.dispatch_lists(*first)

    changes = [
        shop_changes.MachineDown("LATHE-1", day, 2 * day),
        shop_changes.NewOrder("Rush", like="WO-102", due=4 * day, quantity=10),
        shop_changes.CancelledOrder("WO-103"),
        shop_changes.NewDueDate("WO-101", 9 * day),
        shop_changes.ExtraShift(5 * day, 5.25 * day),
        shop_changes.ExtraMachine("LATHE-2"),
        shop_changes.ExtraCapacity("Machinists", 1, day, 3 * day),
    ]
    plans = [first]
    # Each goes on from the last, so the server must also hand back what earlier changes left.
    for change in changes:
        run = client.replan_solution(*plans[-1], shop_changes=[change], **quick)
        assert (run.origin.run_id, run.origin.solution_id) == plans[-1]
        plans.append(finished(client, run)[1])
    later = {"now": day / 4, "freeze": day / 12, **quick}
    for more in ({"shop_changes": changes, "what_if": True}, {"shop": plant, "sources": sources}):
        plans.append(finished(client, client.replan_solution(*first, **more, **later))[1])

    row = max(result.pick(first[1]).schedule, key=lambda row: row.start)
    edited = first
    for edit in ({}, {"machine": row.machine, "start": row.start + 7 * day}, {"unpin": True}):
        _, edited = finished(client, client.edit_solution(*edited, row.job, row.operation, **edit))
        plans.append(edited)

    orders = {order.job: order for order in client.compare_solutions(first, plans[3]).orders}
    assert orders["Rush"].finish_before is orders["WO-103"].finish_after is None
    adoption = client.adopt_solution(*edited)
    assert adoption.in_force
    assert client.list_adoptions(first[0]) == [adoption]
    assert {run.id for run in client.list_runs()} >= {run_id for run_id, _ in plans}


if hasattr(paretoshop.Client, "create_plan"):
    with paretoshop.Client(address) as client:
        go_through_a_planners_day(client)
