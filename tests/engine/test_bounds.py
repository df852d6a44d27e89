import json
from dataclasses import replace

import pytest

from benchmarks.problems import public
from paretoshop import InputError, Job, Machine, Operation, Resource, Setup, Shifts, Shop, read
from paretoshop.runs.objectives import OBJECTIVE_TABLE
from paretoshop.shop.calendar import ShopCalendar
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.orchestrator.search.bounds import floors_of
from tests.paper.shops import shop_of
from tests.planning.enumeration import PATIENT, true_front
from tests.planning.tiny import sketch
from tests.planning.tiny_plants import tiny_plant
from tests.support import seeds

CLASSIC = "makespan", "critical_workload", "total_workload"
LATENESS = "total_tardiness", "late_jobs", "max_tardiness"
EAGER = [name for name in OBJECTIVE_TABLE if name not in PATIENT]
DAYS = Shifts(24, [(0, 8)])


def bounds_of(shop, *names):
    packed = pack_shop(shop)
    floors, scales = (
        floors_of(shop, ShopCalendar(shop), packed.arrays),
        (packed.ticks_per_unit, packed.weight_scale),
    )
    return [row.bound(floors) / row.scale(*scales) for row in map(OBJECTIVE_TABLE.get, names)]


def orders(*operations, **facts):
    return [Job(f"J{number}", [step], **facts) for number, step in enumerate(operations)]


def test_a_bottleneck_waits_for_its_first_operation_and_leaves_a_last_one():
    shop = shop_of([{0: 1}, {1: 5}, {2: 3}], [{0: 2}, {1: 5}, {2: 2}])
    assert bounds_of(shop, *CLASSIC) == [1 + 10 + 2, 10, 18]


def test_a_slow_machine_counts_for_less_than_a_fast_one():
    # Nine jobs on the fast machine and three on the slow one take 9, not 12 / 2.
    assert bounds_of(shop_of(*[[{0: 1, 1: 3}]] * 12), *CLASSIC) == [9, 9, 12]


def test_jobs_that_are_on_time_alone_are_late_in_a_queue():
    jobs = orders(*[Operation({"saw": 4})] * 3, due=8, weight=2)
    assert bounds_of(Shop(jobs), *LATENESS) == [2 * 4, 1, 4]
    by_day = Shop(jobs, [Machine("saw", shifts=DAYS)])
    assert bounds_of(by_day, "makespan", *LATENESS) == [28, 2 * 20, 1, 20]


def test_work_that_may_not_pause_waits_for_a_whole_shift():
    shop = Shop(orders(Operation({"saw": 6}), release=4), [Machine("saw", shifts=DAYS)])
    assert bounds_of(shop, "makespan") == [24 + 6]
    assert bounds_of(replace(shop, pause_over_breaks=True), "makespan") == [24 + 2]


def test_every_family_but_the_first_needs_a_changeover():
    jobs = orders(*(Operation({"press": 1}, family=family, setup=1) for family in "aabbcc"))
    setups = [Setup(before, after, 5) for before in "abc" for after in "abc" if before != after]
    assert bounds_of(Shop(jobs, setups=setups), "total_setup", "makespan") == [6 + 10, 6 + 16]


def test_an_unlimited_machine_is_no_bottleneck_and_has_no_load():
    shop = Shop(
        orders(*[Operation({"coater": 5}, setup=2)] * 4), [Machine("coater", unlimited=True)]
    )
    assert bounds_of(shop, *CLASSIC, "total_setup") == [5, 0, 0, 0]


def test_a_part_is_as_urgent_as_its_assembly():
    parts = orders(*[Operation({"lathe": 3}, wait=2)] * 2)
    assembly = Job("pump", [Operation({"bench": 1}, after=["J0", "J1"], wait=4)], due=10)
    shop = Shop([*parts, assembly])
    assert bounds_of(shop, "makespan", *LATENESS, "total_flow_time") == [13, 3, 1, 3, 15]


def test_a_crew_cannot_give_more_than_its_roster():
    jobs = orders(*(Operation({machine: 8}, needs={"crew": 0.5}) for machine in "ABC"))
    crew = Resource("crew", 0, period=24, shifts=[(0, 8, 1)])
    assert bounds_of(Shop(jobs, resources=[crew]), "makespan") == [24 + 4]


def test_an_operation_planned_in_a_break_must_move():
    steps = (Operation({"saw": 2}, planned_machine="saw", planned_start=t) for t in (0, 7, 10))
    shop = Shop(orders(*steps), [Machine("saw", shifts=DAYS)])
    assert bounds_of(shop, "moved_operations") == [2]


def assert_valid_bounds(drawn, names):
    try:
        bounds = bounds_of(drawn.shop(), *names)
    except InputError:
        return
    for name, bound in zip(names, bounds, strict=True):
        assert all(bound <= optimum for (optimum,) in true_front(drawn, [name])), name


@pytest.mark.parametrize("seed", seeds(40, quick=15))
def test_no_schedule_of_a_tiny_shop_beats_a_bound(seed):
    assert_valid_bounds(sketch(seed), EAGER)
    drawn, objectives = tiny_plant(seed)
    assert_valid_bounds(drawn, sorted({*EAGER, *objectives}))


@pytest.mark.slow
def test_no_known_schedule_beats_a_bound(data):
    for name, known in json.loads((data / "reference.json").read_text()).items():
        bounds = bounds_of(read(data / "instances" / known["path"]), *CLASSIC)
        assert all(
            b <= v for point in known["front"] for b, v in zip(bounds, point, strict=True)
        ), name


@pytest.mark.parametrize(
    ("problem_of", "arguments", "share"),
    [
        (public.plant, ("plant600", "makespan"), 0.95),
        (public.plant, ("plant600", "total_tardiness"), 0.9),
        (public.lawrence, ("la31",), 0.6),
        (public.single, ("wt_sds_101",), 0.85),
        (public.operators, ("la21", 5), 1),
        (public.assembly, ("DAFJS13",), 0.9),
    ],
)
def test_a_bound_comes_close_where_there_is_a_bottleneck(data, problem_of, arguments, share):
    problem = problem_of(*arguments)
    (bound,) = bounds_of(problem.shop, problem.objective)
    assert share * problem.best <= bound <= problem.best
