"""Tiny shops through two upsets in a row, on the real services."""

import random
from dataclasses import replace

import pytest

from paretoshop import Job, Machine, Operation, Result, Shop, changes, check
from paretoshop.replanning import prepare
from paretoshop.result import ScheduledOperation, Solution
from tests.planning.tiny import sketch
from tests.planning.tiny_plants import with_detailed_options
from tests.support import seeds

SEARCH = {
    "objectives": ["makespan", "total_tardiness", "total_setup"],
    "generations": 2,
    "width": 2,
}


def upset(drawn, now, rng):
    """A machine fails, perhaps a while ago. One job is cancelled and another arrives."""
    failed, start = rng.choice(drawn.machines), now - rng.choice([0, 0, 2])
    repaired = replace(failed, downtime=[*failed.downtime, (start, now + rng.randint(1, 6))])
    rush = Job(
        f"Rush {now}", [Operation({m.name: 2 for m in drawn.machines})], due=now, family="red"
    )
    return replace(
        drawn,
        jobs=[*rng.sample(drawn.jobs, len(drawn.jobs) - 1), rush],
        machines=[repaired if machine is failed else machine for machine in drawn.machines],
    )


def solvable(seed):
    """Without pins, a shop that pauses over breaks always has a schedule."""
    drawn = sketch(seed, pins=False)
    return (
        drawn
        if drawn.pauses
        else replace(drawn, machines=[replace(m, shifts=None) for m in drawn.machines])
    )


@pytest.mark.parametrize("has_options", [False, True])
@pytest.mark.parametrize("seed", seeds(20, quick=5))
def test_every_replan_is_valid_and_moves_only_the_future_or_what_it_names(
    client, seed, has_options
):
    seed += 1000
    rng, drawn = random.Random(seed), solvable(seed)
    if has_options:
        drawn = with_detailed_options(drawn, seed)
    result, now = client.solve(drawn.shop(), **SEARCH), drawn.now
    for _ in range(2):
        now += rng.randint(1, 6)
        drawn = upset(drawn, now, rng)
        plan = prepare(drawn.shop(), result, drawn.time(now))
        result = client.solve(plan.shop, warm_start=plan.before.schedule, **SEARCH)

        assert check(drawn.shop(), result) == []
        for change in changes(plan.before, result.pick()):
            if change.kind != "extended" and change.before and change.before.start < plan.shop.now:
                place = f"job {change.job!r}, operation {change.operation!r}"
                assert any(note.startswith(place) for note in plan.notes)


@pytest.mark.parametrize("seed", range(1000, 1010))
def test_with_nothing_changed_the_earlier_schedule_stays_valid_at_any_time(client, seed):
    drawn = solvable(seed)
    result = client.solve(drawn.shop(), **SEARCH)
    kept = replace(result, solutions=[result.pick()])
    for now in range(drawn.now, drawn.now + 25):
        plan = prepare(drawn.shop(), kept, drawn.time(now))

        assert plan.notes == []
        # A setup that began before its job's earlier operations did has to be done again.
        assert {fault.kind for fault in check(plan.shop, kept)} <= {"setup"}


def test_a_pin_that_frozen_work_puts_out_of_reach_is_let_go():
    steps = [Operation({"A": 1}), Operation({"B": 2}), Operation({"C": 1}, pinned_start=7)]
    shop = Shop([Job("J", steps)])
    times = ("O1", "A", 4, 5), ("O2", "B", 5, 7), ("O3", "C", 7, 8)
    plan = Solution(1, {"makespan": 8}, [ScheduledOperation("J", *row) for row in times])
    run = {"algorithm": "tabu", "seed": 1, "generations": 1, "seconds": 0, "stop_reason": "stall"}
    result = Result(solutions=[plan], objectives=["makespan"], shop=shop, **run)
    broken = replace(shop, machines=[Machine("A"), Machine("B", downtime=[(5, 6)]), Machine("C")])

    assert not prepare(broken, result, 0).notes
    assert prepare(broken, result, 0, freeze=5).notes == [
        "the pin of job 'J', operation 'O3' to 7 is let go: it follows job 'J', operation 'O2',"
        " which cannot be done before 8"
    ]
