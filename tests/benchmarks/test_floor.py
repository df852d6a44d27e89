import pytest

from benchmarks.floor import Floor
from benchmarks.problems.gear_works import Erp, with_nothing_to_buy
from paretoshop import Job, Machine, Need, Operation, Resource, Shop, Solution
from paretoshop import ScheduledOperation as Row

DAY = 1440


@pytest.fixture(scope="module")
def plan(client):
    shop = with_nothing_to_buy()
    return client.solve(shop, objectives=["total_tardiness"], generations=1, width=2).pick()


def test_one_person_does_one_thing_and_only_on_shift():
    jobs = [Job(name, [Operation({name: 4}, needs=[Need(skill="saw")])]) for name in "AB"]
    ann = Resource("Ann", skills="saw", overrides=[(6, 9, 0)])
    shop = Shop(jobs, [Machine("A"), Machine("B")], resources=[ann], pause_over_breaks=True)
    floor = Floor(shop, seed=1, spread=0)
    floor.follow(Solution(1, {}, [Row(name, "O1", name, 0, 4) for name in "AB"]), 20)
    assert [(each.started, each.finished) for each in floor.progress.values()] == [(0, 4), (4, 11)]


@pytest.mark.slow
def test_at_the_standard_times_the_floor_keeps_to_the_plan(plan):
    floor = Floor(with_nothing_to_buy(), seed=1, spread=0)
    floor.follow(plan, 2 * DAY)
    done = {key for key, each in floor.progress.items() if each.finished}
    planned = {row[:2] for row in plan.schedule if row.end <= 2 * DAY}
    assert len(done ^ planned) < len(planned) / 5


@pytest.mark.slow
def test_the_next_export_has_the_floor_s_progress_and_the_new_orders(plan, tmp_path):
    erp = Erp(tmp_path, seed=1)
    floor, now = Floor(erp.whole, seed=1, spread=0.15), erp.whole.date_of(DAY)
    floor.follow(plan, DAY)
    erp.take_orders(2, now)
    floor.take_orders(erp.whole)

    shop = erp.export(floor)

    steps = {(job.name, step.name): step for job in shop.jobs for step in job.operations}
    left = {key: each for key, each in floor.progress.items() if not each.finished}
    running = {key: each.machine for key, each in left.items() if each.started is not None}
    assert (shop.start, steps.keys(), shop.jobs[-1].name) == (now, left.keys(), "NEW122")
    assert {key: s.pinned_machine for key, s in steps.items() if s.progress} == running != {}
