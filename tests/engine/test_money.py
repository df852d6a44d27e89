"""The engine on shops with prices: its calendars, its searches, its idle time and its trials."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from benchmarks.problems.flow_plants import FLOW
from benchmarks.problems.generated import EVERYTHING
from benchmarks.problems.money import priced_plant
from paretoshop import (
    InputError,
    Job,
    Machine,
    Need,
    Operation,
    Predecessor,
    Resource,
    Shifts,
    Shop,
    Solution,
)
from paretoshop.checking.exact import ExactShop
from paretoshop.checking.schedule import Inspection
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.history import Planned, with_history
from paretoshop.shop.overtime import on_offer, with_purchases
from paretoshop.v1.decoder_pb2 import SimulateRequest
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.codec.schedules import ScheduleCodec, pack_member
from paretoshop_services.engine.constraints.calendar import working_times
from paretoshop_services.engine.constraints.overtime import with_own_calendars
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.idle_time import cheapest_starts
from paretoshop_services.engine.ranking import is_feasible
from paretoshop_services.engine.scores import EXTRA_COST, TOTAL_COST
from paretoshop_services.engine.search.compaction import compact
from paretoshop_services.engine.search.running import run_task
from paretoshop_services.engine.search.task import Method
from paretoshop_services.workers.trials import pack_plan, simulate
from tests.engine.plants import (
    GO_ON,
    drawn_once,
    empty_front,
    first_schedule,
    marks,
    plant_with_flow,
    task,
    timed,
)
from tests.engine.test_people import staffed
from tests.planning.tiny_money import tiny_shop_with_money, with_money
from tests.planning.tiny_people import tiny_flow_with_people


def with_evenings(shop):
    """A plant in minutes, in which lateness is dear and every machine offers ten evenings."""
    evenings = [(1440 * day + 960, 1440 * day + 1400, 20) for day in range(10)]
    return replace(
        shop,
        jobs=[replace(job, late_rate=1, early_rate=0.25) for job in shop.jobs],
        machines=[replace(machine, overtime=evenings) for machine in shop.machines],
    )


@drawn_once
def shops():
    for seed in range(40):
        yield seed, tiny_shop_with_money(seed)
        with suppress(InputError):
            yield seed, with_money(tiny_flow_with_people(seed)[0].shop(), seed)
    for seed in range(3):
        yield seed, priced_plant(100, seed, people=seed > 0)
        with suppress(InputError):
            flow = plant_with_flow(120, seed, EVERYTHING - {"pins"} | FLOW)
            yield seed, with_evenings(staffed(flow, seed))


def solution_of(shop, packed, found):
    codec, member = ScheduleCodec(shop, packed), pack_member(*(each[0] for each in found.layouts))
    costs = packed.named(found.scores[0], [EXTRA_COST, TOTAL_COST])
    return Solution(1, costs, codec.schedule(member), codec.purchases(member))


def test_a_machine_has_the_calendar_of_the_overtime_that_is_bought():
    changed, times = 0, np.arange(60)
    for seed, shop in shops():
        arrays, offers = pack_shop(shop).arrays, on_offer(shop)
        staff, chance = arrays.planned_staff.copy(), random.Random(seed)
        staff[arrays.overtime_posts] = posts = [chance.random() < 0.5 for _ in offers]
        own = with_own_calendars(arrays._replace(planned_staff=staff))
        bought = [offer for offer, is_bought in zip(offers, posts, strict=True) if is_bought]
        calendar = ShopCalendar(with_purchases(shop, bought))
        ticks = times * max(1, calendar.ticks(max((each.end for each in offers), default=0)) // 40)
        for machine, (name, time) in enumerate(calendar.working_time.items()):
            assert working_times(own, machine, ticks).tolist() == list(map(time.worked, ticks)), (
                seed
            )
            changed += time != ShopCalendar(shop).working_time[name]
    assert changed >= 30


@pytest.mark.parametrize("method", [Method.REDISPATCHING, Method.SIMULATED_ANNEALING])
def test_a_task_brings_back_a_valid_plan_that_is_no_dearer_and_often_buys(method):
    checked = buying = 0
    for seed, shop in shops():
        arrays = with_own_calendars((packed := pack_shop(shop)).arrays)
        start = first_schedule(arrays, seed)
        before, work = timed(arrays, start), task(arrays, EXTRA_COST, 800, method, seed)
        found = run_task(arrays, start, work, empty_front(EXTRA_COST), GO_ON).rows
        after = timed(arrays, found)
        if is_feasible(before.scores[0]):
            solution = solution_of(shop, packed, after)
            assert list(Inspection(ExactShop(shop), solution).faults()) == [], seed
            assert after.scores[0, EXTRA_COST] <= before.scores[0, EXTRA_COST], seed
            checked, buying = checked + 1, buying + after.staff[0, arrays.overtime_posts].any()
    assert checked >= 50
    assert buying >= 15


def test_the_last_touch_sells_idle_overtime_and_lets_early_work_wait():
    job = Job("A", [Operation({"M": 2})], due=30, deliver_from=21, early_rate=1)
    machine = Machine("M", holidays=[(6, 10)], overtime=[(7, 9, 5)])
    arrays = with_own_calendars(pack_shop(Shop([job], [machine])).arrays)
    rows = first_schedule(arrays)
    rows.staff[:] = 1
    assert timed(arrays, rows).scores[0, EXTRA_COST] == 5 + 19
    compact(arrays, rows, marks(EXTRA_COST))
    assert timed(arrays, rows).starts.tolist() == [[19]]
    assert timed(arrays, rows).scores[0, EXTRA_COST] == 0


def job_shop_with_dates(seed):
    """Each of its eight operations is a job, and most follow another."""
    chance, jobs = random.Random(seed), []
    for number in range(8):
        after = [Predecessor(str(chance.randrange(number)))] if number % 3 else []
        options = {chance.choice("MN"): chance.randint(1, 6)}
        step = Operation(
            options, after=after, setup=chance.randint(0, 1), wait=chance.randint(0, 1)
        )
        due, rates = chance.randint(5, 45), {"early_rate": chance.randint(0, 6)}
        dates = {"due": due, "deliver_from": due - chance.choice([0, 0, 3, -2])}
        jobs.append(Job(str(number), [step], **dates, **rates, late_rate=chance.randint(0, 6)))
    return pack_shop(Shop(jobs)).arrays


def test_no_set_of_operations_gains_by_moving_a_tick_from_its_cheapest_starts():
    """The cost is L-convex in the starts, so that proves them optimal."""
    subsets, waits = np.array(list(product((0, 1), repeat=8))), 0
    for seed in range(150):
        shop = job_shop_with_dates(seed)
        earliest = schedule_of(shop, *first_schedule(shop, seed).row(0))
        nodes, jobs, starts = earliest.operations, shop.jobs, cheapest_starts(shop, earliest)
        trials = starts + np.concatenate([subsets, -subsets])
        ends = trials + nodes["end"] - nodes["start"]
        fits = (trials >= nodes["start"]).all(axis=1)
        for lag, tail, head in shop.edges[shop.edges["tail"] < 8].tolist():
            fits &= ends[:, tail] + lag <= trials[:, head]
        for queue in range(len(shop.machines)):
            for a, b in pairwise(n for n in earliest.order if nodes["queue"][n] == queue):
                fits &= ends[:, a] + nodes["setup"][b] <= trials[:, b]
        costs = (ends + jobs["wait"] - jobs["due"]).clip(0) @ jobs["late_rate"]
        costs += (jobs["stored_until"] - ends - jobs["wait"]).clip(0) @ jobs["early_rate"]
        assert fits[0], seed
        assert costs[0] == costs[fits].min(), seed
        waits += (starts > nodes["start"]).any()
    assert waits > 100


def test_trials_have_room_for_wild_variation_and_do_not_depend_on_their_batch():
    played = 0
    for seed, shop in shops():
        arrays = with_own_calendars((packed := pack_shop(shop)).arrays)
        if seed > 15 or not is_feasible((found := timed(arrays, first_schedule(arrays))).scores[0]):
            continue
        rows = solution_of(shop, packed, found).schedule
        starts = {row[:2]: (row.machine, row.start, row.option) for row in rows}
        typical = arrays.typical_duration / packed.ticks_per_unit
        machines = [
            replace(m, variation=0.8, mtbf=3 * typical, mttr=typical) for m in shop.machines
        ]
        planned = Planned(starts, {}, {row[:2]: row.staff for row in rows})
        plan = pack_plan(
            with_history(replace(shop, machines=machines), shop, {}, shop.now, planned)
        )
        whole = simulate(plan, SimulateRequest(seed=seed, count=6))
        assert (whole[4:] == simulate(plan, SimulateRequest(seed=seed, first=4, count=2))).all()
        played += (whole[0] != whole[1]).any()
    assert played >= 20


def test_in_a_trial_work_that_just_misses_its_gap_loses_only_that_much():
    """W has 2 hours for Short, between First and the rest of Long, which resumes at 10."""

    def planned(name, start, duration):
        step = Operation(
            {name: duration}, needs=[Need(skill="a")], planned_machine=name, planned_start=start
        )
        return Job(name, [step])

    machines = [
        Machine("Long", shifts=Shifts(100, [(0, 1), (10, 90)])),
        Machine("First", variation=0.001),
        Machine("Short", variation=0.001),
        Machine("Next", shifts=Shifts(100, [(0, 90)])),
    ]
    jobs = [planned("Long", 0, 2), planned("First", 1, 7), planned("Short", 8, 2)]
    jobs.append(planned("Next", 11, 5))
    shop = Shop(jobs, machines, resources=[Resource("W", skills="a")], pause_over_breaks=True)
    ends = simulate(pack_plan(shop), SimulateRequest(count=40))
    assert (ends[:, 2] > 11).any()
    assert ends[:, 3] == pytest.approx(16, abs=0.05)
