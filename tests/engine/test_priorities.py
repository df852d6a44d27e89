"""The searches over priorities, and the mirror image and the bundles that they work with."""

import random

import numpy as np
import pytest

from benchmarks.problems.lines import generated_line, line_of
from paretoshop import Job, Machine, Need, Operation, Predecessor, Resource, Shop
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.bundling import bundled
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.decoding import decode, schedule_of
from paretoshop_services.engine.mirror import mirrored
from paretoshop_services.engine.schedule import new_schedule
from paretoshop_services.engine.scores import MAKESPAN, TOTAL_TARDINESS
from paretoshop_services.engine.search.priorities import forecast, job_order
from paretoshop_services.engine.search.running import run_task
from paretoshop_services.engine.search.task import BY_JOB_ORDER, Method
from tests.engine.plants import (
    GO_ON,
    empty_front,
    first_schedule,
    is_in_order,
    plant,
    shops,
    task,
    timed,
)


def random_line(seed, machines, jobs):
    chance = random.Random(seed)
    times = [[chance.randint(1, 999) for _ in machines] for _ in range(jobs)]
    return times, pack_shop(line_of(machines, times)).arrays


def random_project(seed, activities=30):
    chance, crews = random.Random(seed), {"a": 4, "b": 7, "c": 16}

    def activity(number):
        needs = [Need(crew, chance.randint(1, most)) for crew, most in crews.items()]
        after = [Predecessor(str(each)) for each in range(number) if chance.random() < 0.05]
        step = Operation({"site": chance.randint(1, 9)}, needs=needs[seed % 2 :], after=after)
        return Job(str(number), [step])

    resources = [Resource(*each) for each in crews.items()]
    jobs = list(map(activity, range(activities)))
    return pack_shop(Shop(jobs, [Machine("site", unlimited=True)], resources=resources)).arrays


def searched(shop, method, moves, objective=MAKESPAN, seed=1, heat=0.05, **more):
    work = task(shop, objective, moves, method, seed)
    work = work._replace(temperature=heat * shop.typical_duration, **more)
    return run_task(shop, first_schedule(shop), work, empty_front(objective), GO_ON)


@pytest.fixture
def schedules(monkeypatch):
    """Those that the searches of job orders have worked on."""
    made = []
    monkeypatch.setattr(
        job_order, "new_schedule", lambda s: made.append(new_schedule(s)) or made[-1]
    )
    return made


def dispatched(shop, method, order):
    work = task(shop, MAKESPAN, 0, method)._replace(job_order=order)
    return job_order.anneal_job_order(shop, None, work, empty_front(MAKESPAN), GO_ON)


@pytest.mark.parametrize("seed", range(5))
def test_on_a_line_each_stage_serves_the_jobs_as_they_arrive(seed, schedules):
    machines = [2, 3, 1, 2]
    times, shop = random_line(seed, machines, 12)
    order = np.random.default_rng(seed).permutation(12)
    ready = dict.fromkeys(order.tolist(), 0)
    for stage, count in enumerate(machines):
        free = [0] * count
        for job in sorted(ready, key=ready.get):
            ready[job] = free[0] = max(free[0], ready[job]) + times[job][stage]
            free.sort()
    dispatched(shop, Method.FIRST_COME_FIRST_SERVED, order)
    assert dict(enumerate(shop.completions(schedules[0].operations["end"]))) == ready


@pytest.mark.parametrize("method", BY_JOB_ORDER)
def test_to_dispatch_only_what_has_changed_gives_what_dispatching_all_gives(method, schedules):
    for seed, shop in shops():
        # So hot that every move stays, and the last schedule is that of the last order.
        found = searched(shop, method, 40, TOTAL_TARDINESS, seed, heat=1e15)
        dispatched(shop, method, found.job_order)
        moved, anew = schedules[-2:]
        fields = ["start", "end", "mode", "prev", "setup"]
        assert moved.operations[fields].tolist() == anew.operations[fields].tolist(), seed
        assert moved.scores.tolist() == anew.scores.tolist(), seed


@pytest.mark.parametrize("method", BY_JOB_ORDER)
def test_moves_that_are_given_up_leave_no_trace(method):
    for seed, shop in shops():
        if not shop.has_pinned_starts:
            # Without heat, the walk stands on its best.
            found = searched(shop, method, 60, TOTAL_TARDINESS, seed, heat=0)
            anew = dispatched(shop, method, found.job_order)
            scores = timed(shop, Chromosomes.join(found.rows.take([0]), anew.rows.take([0]))).scores
            assert sorted(found.job_order) == list(range(len(shop.jobs))), seed
            assert all(is_in_order(shop, order) for order in found.rows.orders), seed
            if not (shop.has_needs or shop.has_setups or shop.has_promises):
                assert scores[0, TOTAL_TARDINESS] <= scores[1, TOTAL_TARDINESS], seed


@pytest.mark.parametrize("is_mirrored", [False, True])
@pytest.mark.parametrize("method", BY_JOB_ORDER)
def test_two_machines_in_line_get_the_makespan_of_johnson_s_rule(method, is_mirrored):
    times, shop = random_line(1, [1, 1], 15)
    first = second = 0
    for one, other in sorted(times, key=lambda t: (0, t[0]) if t[0] < t[1] else (1, -t[1])):
        first += one
        second = max(first, second) + other
    found = searched(shop, method, 3000, is_mirrored=is_mirrored)
    assert timed(shop, found.rows).scores[0, MAKESPAN] == second


def test_the_forecast_is_exact_for_its_own_order_and_ranks_others_as_dispatching_does(schedules):
    shop, rng = pack_shop(generated_line("40x4").shop).arrays, np.random.default_rng(1)
    orders = [rng.permutation(40).astype(np.uint32) for _ in range(30)]
    for order in orders:
        dispatched(shop, Method.FIRST_COME_FIRST_SERVED, order)
    jobs, schedule = forecast.new_forecast(shop, 1).view(np.recarray), schedules[0]
    records = {name: getattr(schedule, name).view(np.recarray) for name in ("status", "nodes")}
    shop = shop._replace(jobs=shop.jobs.view(np.recarray))
    forecast.renew_forecast(shop, schedule._replace(**records), orders[0], jobs)
    expected = [forecast.expected_tardiness(order, jobs) for order in orders]
    real = [each.scores[TOTAL_TARDINESS] for each in schedules]
    assert expected[0] == pytest.approx(real[0])
    assert np.corrcoef(expected, real)[0, 1] > 0.8


def test_all_that_comes_back_from_the_mirror_image_is_a_schedule():
    for seed, shop in shops():
        both = [
            searched(shop, Method.FIRST_COME_FIRST_SERVED, 10, seed=seed, is_mirrored=True),
            searched(
                shop, Method.FORWARD_BACKWARD, 10, [MAKESPAN, TOTAL_TARDINESS][seed % 2], seed
            ),
        ]
        for rows, *_ in both:
            assert all(is_in_order(shop, order) for order in rows.orders), seed
            assert (shop.owners()[rows.choices] == np.arange(len(shop.operations))).all(), seed


@pytest.mark.parametrize("pausing", [set(), {"pausing"}])
@pytest.mark.parametrize("seed", range(4))
def test_a_schedule_read_backward_is_one_of_the_mirror_image(seed, pausing):
    features = {"shifts", "downtime", "setups", "releases", "assemblies", "waits", "crews", "tools"}
    shop = plant(120, seed, features | pausing)
    schedule = schedule_of(shop, *first_schedule(shop).row(0))
    horizon, nodes = int(schedule.scores[MAKESPAN]) + 7, schedule.operations[::-1]
    order = np.argsort(-nodes["end"]).astype(np.uint32)
    image = schedule_of(
        mirrored(shop, horizon),
        order,
        nodes["mode"].copy(),
        horizon - nodes["end"],
        shop.planned_staff,
    )
    assert (horizon - image.operations["end"]).tolist() == nodes["start"].tolist()
    assert image.scores[MAKESPAN] <= horizon


def test_the_two_passes_alone_shorten_projects_and_lengthen_none():
    gains = []
    for shop in map(random_project, range(30)):
        after = searched(shop, Method.FORWARD_BACKWARD, 1).rows
        before = searched(shop, None, 0).rows
        gains.append((timed(shop, before).scores - timed(shop, after).scores[:1])[0, MAKESPAN])
    assert min(gains) >= 0
    assert np.count_nonzero(gains) >= 3


def test_the_mirror_image_of_a_bundle_has_the_bundle():
    shop = bundled(random_project(1))
    image = mirrored(shop, 100)
    capacities = [
        each.windows["capacity"][each.resources["first_window"]] for each in (shop, image)
    ]
    assert shop.resources["guards"].min() < 2**62
    assert image.resources["guards"].tolist() == shop.resources["guards"].tolist()
    assert capacities[0].tolist() == capacities[1].tolist()


def test_a_bundle_of_resources_times_all_work_as_they_do():
    for seed in range(20):
        shop = random_project(seed)
        orders = np.random.default_rng(seed).permuted(np.tile(np.arange(30), (8, 1)), axis=1)
        rows = Chromosomes.unheld(shop, orders.astype(np.uint32), np.sort(orders).astype(np.uint32))
        apart, together = (
            decode(each, rows.take(list(range(8)))) for each in (shop, bundled(shop))
        )
        assert len(bundled(shop).needs) == 30
        assert apart.starts.tolist() == together.starts.tolist(), seed
