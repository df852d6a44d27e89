"""Small plants with every feature, results for them, and the ways to go on from those."""

from dataclasses import replace
from datetime import datetime

from benchmarks.problems.generated import EVERYTHING, generated_plant
from paretoshop import Job, Machine, Operation, Resource, Shifts, Shop, Solution, check
from paretoshop import ScheduledOperation as Row
from paretoshop.client.going_on import GoingOn, Question
from tests.results.samples import result_of

QUICK = {"generations": 2, "width": 4}
# Two mills share one operator by day. The frame is coated outside, and the pump needs the frame.
WORKS = Shop(
    [
        Job(
            "Frame",
            [
                Operation({"Mill 1": 2, "Mill 2": 2}, "Mill", setup=1),
                Operation({"Coater": 0}, "Coat", wait=3),
            ],
            labels={"Quantity": "10"},
            quantity=10,
        ),
        Job("Pump", [Operation({"Bench": 1}, "Build", after=["Frame"])], due=8),
        Job("Shaft", [Operation({"Mill 1": 3, "Mill 2": 3}, "Mill")], due=8),
    ],
    [
        Machine("Mill 1", needs=["Crew"]),
        Machine("Mill 2", needs=["Crew"]),
        Machine("Bench", shifts=Shifts(24, [(0, 16)])),
        Machine("Coater", unlimited=True),
    ],
    resources=[Resource("Crew", 0, period=24, shifts=[(0, 16, 1)])],
    pause_over_breaks=True,
    unit="hours",
    start=datetime(2027, 3, 15, 6),
)


def plant(seed):
    """Odd seeds pause over breaks."""
    return generated_plant(50, seed, EVERYTHING - {"pins"} - (set() if seed % 2 else {"pausing"}))


def planned(shop, schedule):
    """As if `plan` had found this schedule."""
    solution = Solution(1, {"total_tardiness": 0}, schedule)
    return replace(result_of(solution, shop=shop), planning=True)


def first_plan(client, shop):
    return client.result(ended(client, client.create_plan(shop, breaks=_breaks(shop), **QUICK))[0])


def replanned(client, shop, previous, now=None, *changes, freeze=0, **settings):
    """What `paretoshop.replan` does, on the shared server. Every plan is checked."""
    going_on = GoingOn(shop, previous, None, now, freeze, changes, QUICK | settings)
    result = going_on.replan(client)
    assert check(shop, result) == []
    return result, list(going_on.notes)


def assessed(client, result, variation=None, trials=None, *, confidence=None, **more):
    """What `paretoshop.risk` does, on the shared server. By default it seeks no robust plan."""
    now, changes, robust = more.pop("now", None), more.pop("changes", ()), more.pop("robust", False)
    question = Question(result, None, now, 0, changes, more)
    return question.risk(client, variation, trials, confidence, robust=robust)


def stored(client, result):
    """The ids of the result's plan on the server: nothing has changed, so nothing moves."""
    return ended(client, GoingOn(result.shop, result, None, None, 0, (), QUICK).start(client))


def ended(client, run):
    """The run's id and that of the plan that it chooses, once it has ended."""
    list(client.watch(run.id))
    return run.id, client.list_offers(run.id)[0].solution.id


def gone_on(client, plan, *changes, **arguments):
    return ended(client, client.replan_solution(*plan, shop_changes=changes, **QUICK | arguments))


def places_in(client, plan):
    return places(client.get_solution(*plan).schedule)


def faults(shop, replan, schedule):
    """What the checker finds wrong with a replan's schedule, in the shop without its history."""
    result = replace(planned(replan.shop, schedule), previous=replan.before)
    return [fault for fault in check(shop, result) if fault.kind != "objective"]


def _breaks(shop):
    return "pause" if shop.pause_over_breaks else "fit"


def places(schedule):
    return {f"{row.job} {row.operation}": (row.machine, row.start) for row in schedule}


def pins(replan):
    return {
        f"{job.name} {step.name}": (step.pinned_machine, step.pinned_start)
        for job in replan.shop.jobs
        for step in job.operations
        if step.pinned_start is not None
    }


SCHEDULE = [
    Row("Frame", "Mill", "Mill 1", 1, 3, 1, 0),
    Row("Frame", "Coat", "Coater", 3, 3),
    Row("Pump", "Build", "Bench", 6, 7),
    Row("Shaft", "Mill", "Mill 2", 3, 6),
]
MONDAY = planned(WORKS, SCHEDULE)
