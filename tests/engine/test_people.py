"""The searches on shops with people: what they believe is what decoding and `check` find."""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.problems.flow_plants import FLOW
from benchmarks.problems.generated import EVERYTHING
from benchmarks.problems.people_plants import people_plant
from paretoshop import InputError, Job, Need, Operation, Option, Resource, Shop, Solution
from paretoshop.checking.exact import ExactShop
from paretoshop.checking.schedule import Inspection
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.codec.schedules import ScheduleCodec, pack_member
from paretoshop_services.engine.construct.in_time import dispatch_without_delay
from paretoshop_services.engine.holds import with_needed_holds
from paretoshop_services.engine.ranking import is_feasible
from paretoshop_services.engine.scores import MAKESPAN, TOTAL_TARDINESS
from paretoshop_services.engine.search.redispatching.search import redispatch
from paretoshop_services.engine.search.running import run_task
from paretoshop_services.engine.search.task import Method
from tests.engine.plants import (
    GO_ON,
    drawn_once,
    empty_front,
    first_schedule,
    is_in_order,
    plant_with_flow,
    task,
    timed,
)
from tests.planning.tiny_people import tiny_flow_with_people


def staffed(shop, seed):
    """Each machine needs an operator and a setter, of a few who work all hours or by day."""
    chance, day = random.Random(seed), 24 * 60
    people = [
        Resource(f"W{n}", skills=chance.sample("abc", 2))
        if n % 2
        else Resource(
            f"W{n}", 0, period=day, shifts=[(0, day // 2, 2)], skills=chance.choice("abc")
        )
        for n in range(8)
    ]
    machines = [
        replace(
            machine,
            needs=[*machine.needs, Need(skill=chance.choice(people[1].skills))],
            setup_needs=[Need(skill=chance.choice(people[3].skills))],
            unattended=chance.random() < 0.2,
        )
        for machine in shop.machines
    ]
    return replace(shop, machines=machines, resources=[*shop.resources, *people])


@drawn_once
def shops():
    for seed in range(60):
        with suppress(InputError):
            yield seed, tiny_flow_with_people(seed)[0].shop()
    for seed in range(4):
        yield seed, people_plant(150, 16, 4, seed, has_shifts=seed > 0)
        with suppress(InputError):
            yield seed, staffed(plant_with_flow(120, seed, EVERYTHING - {"pins"} | FLOW), seed)


def faults_in(shop, packed, found):
    rows = ScheduleCodec(shop, packed).schedule(pack_member(*(each[0] for each in found.layouts)))
    return list(Inspection(ExactShop(shop), Solution(1, {}, rows)).faults())


@pytest.mark.parametrize("method", [Method.REDISPATCHING, Method.SIMULATED_ANNEALING])
def test_a_task_brings_back_a_valid_schedule_that_is_no_worse(method):
    checked = gains = 0
    for seed, shop in shops():
        arrays = (packed := pack_shop(shop)).arrays
        start = dispatch_without_delay(arrays, 1, True, seed)
        before, work = (
            timed(arrays, start, in_place=True),
            task(arrays, MAKESPAN, 600, method, seed),
        )
        found = run_task(arrays, start, work, empty_front(MAKESPAN), GO_ON).rows
        after = timed(arrays, found)
        assert is_in_order(arrays, found.orders[0]), seed
        if is_feasible(before.scores[0]):
            assert is_feasible(after.scores[0]), seed
            assert faults_in(shop, packed, before) == faults_in(shop, packed, after) == [], seed
            gain = before.scores[0, MAKESPAN] - after.scores[0, MAKESPAN]
            assert gain >= 0, seed
            checked, gains = checked + 1, gains + (gain > 0)
    assert checked >= 20
    assert gains >= 4


@pytest.mark.parametrize("seed", range(3))
def test_what_redispatching_finds_is_decoded_to_the_same_starts_and_staff(seed):
    shop = pack_shop(people_plant(200, 16, 4, seed)).arrays
    start = dispatch_without_delay(shop, 1, True, seed)
    work = task(shop, TOTAL_TARDINESS, 1500, Method.REDISPATCHING, seed)
    found = redispatch(shop, start, work, empty_front(TOTAL_TARDINESS), GO_ON).rows
    decoded = timed(shop, found._replace(staff=found.staff.copy()))
    assert (found.holds != start.holds).any()
    assert decoded.starts.tolist() == found.holds.tolist()
    for first, running, stop in shop.posts[["first", "first_running", "stop"]].tolist():
        assert (decoded.staff[:, running:stop] == found.staff[:, running:stop]).all()
        # A setup that a new neighbour has shortened may do without its first setter.
        for own, held in zip(decoded.staff, found.staff, strict=True):
            assert set(own[first:running]) <= set(held[first:running])


def test_a_replan_first_leaves_all_work_where_it_can_still_be():
    def planned(name, machine, start):
        step = Operation(
            {machine: 2}, needs=[Need(skill="a")], planned_machine=machine, planned_start=start
        )
        return Job(name, [step])

    away = Resource("W", skills="a", overrides=[(0, 1, 0)])
    shop = Shop(
        [planned("A", "M", 0), planned("B", "M", 2), planned("C", "N", 4)], resources=[away]
    )
    assert dispatch_without_delay(pack_shop(shop).arrays, 1, True, 1).holds.tolist() == [[6, 2, 4]]


def test_few_holds_keep_a_schedule_as_it_is():
    shop = pack_shop(people_plant(400, 16, 4)).arrays
    rows = first_schedule(shop)
    starts = timed(shop, rows).starts
    loose = rows._replace(holds=np.zeros_like(starts), staff=rows.staff.copy())
    held = with_needed_holds(shop, loose, starts)
    assert timed(shop, held).starts.tolist() == starts.tolist()
    assert 0 < np.count_nonzero(held.holds) < 0.2 * starts.size


def test_people_add_no_modes():
    shop = people_plant(300)
    options = sum(len(step.options) for job in shop.jobs for step in job.operations)
    assert len(pack_shop(shop).arrays.modes) == options


def test_a_seat_is_freed_by_moving_its_person_to_another():
    """Only W1 can weld, and is the first choice for the crane."""
    people = [Resource("W1", skills=["crane", "weld"]), Resource("W2", skills=["crane", "saw"])]
    lift = Operation({"Bay": 1}, needs=[Need(skill="crane"), Need(skill="weld")])
    cut = Operation({"Saw": 50}, needs=[Need(skill="saw")])
    shop = Shop([Job("Lift", [lift]), Job("Cut", [cut], release=1)], resources=people)
    packed = pack_shop(shop)
    found = timed(packed.arrays, first_schedule(packed.arrays))
    assert found.starts.tolist() == [[0, 1]]
    assert faults_in(shop, packed, found) == []


def with_named_workers(seed):
    chance = random.Random(seed)

    def step():
        ways = [(machine, worker) for machine in "ABCD" for worker in ("", "W1", "W2", "W3")]
        return Operation(
            [Option(m, chance.randint(1, 9), needs=w) for m, w in chance.sample(ways, 3)]
        )

    jobs = [
        Job(f"J{n}", [step() for _ in range(5)], release=chance.randint(0, 9)) for n in range(8)
    ]
    return Shop(jobs, resources=[Resource(f"W{n}") for n in (1, 2, 3)])


@pytest.mark.parametrize("seed", range(6))
def test_the_tabu_search_minds_named_workers(seed):
    """It does as well as a far longer annealing, which a search that is blind to them cannot."""
    shop = pack_shop(with_named_workers(seed)).arrays
    start, makespans = first_schedule(shop), []
    assert shop.is_plain_but_for_workers
    for moves, method in ((4000, Method.TABU_SEARCH), (20_000, Method.SIMULATED_ANNEALING)):
        work = task(shop, MAKESPAN, moves, method, seed)
        found = run_task(shop, start, work, empty_front(MAKESPAN), GO_ON).rows
        assert is_in_order(shop, found.orders[0])
        makespans.append(timed(shop, found).scores[0, MAKESPAN])
    assert makespans[0] <= makespans[1] + 1
    assert makespans[0] < timed(shop, start).scores[0, MAKESPAN]
