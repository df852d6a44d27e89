"""Each search keeps its own times as it moves. They must be those that the decoder finds anew."""

import numpy as np
import pytest

from paretoshop import Job, Machine, Operation, Shifts, Shop
from paretoshop.runs.objectives import OBJECTIVE_TABLE
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.decoding import schedule_of
from paretoshop_services.engine.ranking import UNBOUNDED, is_feasible
from paretoshop_services.engine.scores import (
    BREACH,
    CRITICAL_WORKLOAD,
    LATE_JOBS,
    MAKESPAN,
    MOVED_OPERATIONS,
    RESHUFFLED_OPERATIONS,
    RUNNING_COST,
    SCORE_NAMES,
    TOTAL_COST,
    TOTAL_FLOW_TIME,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    TOTAL_WORKLOAD,
)
from paretoshop_services.engine.search.annealing.search import make_moves
from paretoshop_services.engine.search.annealing.state import new_annealing
from paretoshop_services.engine.search.joining import join
from paretoshop_services.engine.search.local_archive import new_local_archive
from paretoshop_services.engine.search.running import run_task
from paretoshop_services.engine.search.tabu.exact_times import new_exact_times
from paretoshop_services.engine.search.tabu.graph import new_graph
from paretoshop_services.engine.search.tabu.kicks import new_kicks
from paretoshop_services.engine.search.tabu.search import make_tabu_moves
from paretoshop_services.engine.search.tabu.state import new_tabu_state
from paretoshop_services.engine.search.task import Method, can_search
from tests.engine.plants import (
    GO_ON,
    WITHOUT_RESOURCES,
    empty_front,
    first_schedule,
    flow_shops,
    is_in_order,
    marks,
    plant,
    shops,
    task,
    timed,
)

OBJECTIVES = list(map(SCORE_NAMES.index, OBJECTIVE_TABLE))


@pytest.mark.parametrize("drawn", [shops, flow_shops])
def test_annealing_ends_on_the_times_and_scores_of_its_list(drawn):
    for seed, shop in drawn():
        objective = OBJECTIVES[seed % len(OBJECTIVES)]
        # These are counted only where they are wanted.
        optional = [RESHUFFLED_OPERATIONS, TOTAL_COST, RUNNING_COST]
        front = empty_front(objective, TOTAL_TARDINESS, *optional * (seed % 2))
        work = task(shop, objective, 1500, None, seed)
        state = new_annealing(shop, first_schedule(shop), work, front)
        make_moves(shop, state, work.moves, work.temperature, GO_ON)
        schedule, nodes = state.schedule, state.schedule.operations
        assert is_in_order(shop, schedule.order), seed
        if shop.is_tied and not is_feasible(schedule.scores):
            # Timing it anew would hold more back. The search keeps no such schedule.
            continue
        # A resource may have come free sooner, which the annealing is allowed to miss.
        holds = nodes["start"] if shop.has_needs or shop.has_stock else nodes["hold"]
        anew = schedule_of(
            shop, schedule.order, nodes["mode"].copy(), holds.copy(), schedule.staffing.staff
        )
        links = ["start", "end", "setup", "prev", "next"]
        assert anew.nodes[links].tolist() == schedule.nodes[links].tolist(), seed
        assert anew.queues["load"].tolist() == schedule.queues["load"].tolist(), seed
        wrong = set(np.flatnonzero(anew.scores != schedule.scores))
        assert wrong <= set(optional) - set(np.flatnonzero(front.wanted)), seed


@pytest.mark.parametrize("objective", [MAKESPAN, TOTAL_TARDINESS])
def test_the_tabu_search_with_exact_times_ends_on_the_times_and_scores_of_its_graph(objective):
    searchable = (pair for pair in flow_shops() if can_search(pair[1], Method.TABU_SEARCH))
    for seed, shop in (*shops(), *searchable):
        start, count = first_schedule(shop), len(shop.operations)
        graph, state = new_graph(shop, *start.row(0)[:2]), new_tabu_state(shop, 0.1, seed)
        exact = new_exact_times(shop, graph.nodes, shop.jobs["due"] * (objective != MAKESPAN))
        work = task(shop, objective, 0, None)
        rest = new_kicks(graph, work), new_local_archive(shop, work, empty_front(objective))
        make_tabu_moves(shop.operations, shop.modes, graph, exact, state, *rest, 300, GO_ON)
        assert is_in_order(shop, graph.order), seed
        if not shop.has_needs:
            anew = schedule_of(
                shop, graph.order, graph.nodes["mode"][:count].copy(), *start.row(0)[2:]
            )
            starts = exact.schedule.operations["start"]
            assert anew.operations["start"].tolist() == starts.tolist(), seed
            columns = [MAKESPAN, TOTAL_WORKLOAD, TOTAL_TARDINESS, TOTAL_SETUP, BREACH]
            assert anew.scores[columns].tolist() == state.scores[columns].tolist(), seed


def test_the_tabu_search_is_not_lulled_by_the_slack_of_a_night():
    # The last operation runs into the second day, so all else seems to have a night to spare.
    jobs = [
        Job("long first", [Operation({"a": 5}), Operation({"b": 1})]),
        Job("short first", [Operation({"a": 1}), Operation({"b": 5})]),
    ]
    machines = [
        Machine("a", shifts=Shifts(100, [(0, 9)])),
        Machine("b", shifts=Shifts(100, [(0, 8)])),
    ]
    shop = pack_shop(Shop(jobs, machines, pause_over_breaks=True)).arrays
    start = Chromosomes.unheld(shop, *np.array([[[0, 1, 2, 3]]] * 2, np.uint32))
    found, *_ = run_task(
        shop, start, task(shop, MAKESPAN, 4, Method.TABU_SEARCH), empty_front(MAKESPAN), GO_ON
    )
    assert [timed(shop, rows).scores[0, MAKESPAN] for rows in (start, found)] == [103, 7]


@pytest.mark.parametrize("features", [{"shifts", "pausing", "setups"}, WITHOUT_RESOURCES, None])
def test_segments_change_only_their_own_and_are_worth_more_joined(features):
    shop = plant(600, 1, features) if features else plant(600, 1)
    start, front, count = first_schedule(shop), empty_front(TOTAL_TARDINESS), len(shop.operations)
    segments = [slice(first, min(count, first + 200)) for first in range(0, count, 200)]
    variants = [
        run_task(
            shop,
            start,
            task(shop, TOTAL_TARDINESS, 4000, Method.SIMULATED_ANNEALING, segment=w),
            front,
            GO_ON,
        )[0]
        for w in segments
    ]
    for segment, variant in zip(segments, variants, strict=True):
        outside = np.delete(np.arange(count), segment)
        assert is_in_order(shop, variant.orders[0])
        assert (variant.orders[0, outside] == start.orders[0, outside]).all()
    rows = Chromosomes.join(start, *variants)
    joined = join(shop, rows, segments, TOTAL_TARDINESS, UNBOUNDED, front.wanted)
    assert (
        timed(shop, joined).scores[0, TOTAL_TARDINESS]
        < timed(shop, rows).scores[:, TOTAL_TARDINESS].min()
    )


def test_the_tabu_search_of_a_segment_knows_every_path_through_it():
    gains = 0
    for seed in range(30):
        shop, rng = plant(150, seed, {"releases"}), np.random.default_rng(seed)
        start, first = first_schedule(shop), int(rng.integers(100))
        segment = slice(first, first + int(rng.integers(1, 51)))
        work = task(shop, MAKESPAN, 200, Method.TABU_SEARCH, seed, segment)
        found = run_task(shop, start, work, empty_front(MAKESPAN), GO_ON).rows
        outside = np.delete(np.arange(150), segment)
        assert is_in_order(shop, found.orders[0]), seed
        assert (found.orders[0, outside] == start.orders[0, outside]).all(), seed
        before, after = timed(shop, Chromosomes.join(start, found)).scores[:, MAKESPAN]
        assert after <= before, seed
        gains += after < before
    assert gains >= 5


def test_segments_that_overlap_join_into_a_schedule_in_order():
    shop = plant(200, 1, {"shifts", "pausing", "setups"})
    start, front = first_schedule(shop), empty_front(TOTAL_SETUP)
    segments = [slice(first, first + 80) for first in range(0, 120, 10)]
    tasks = [
        task(shop, TOTAL_SETUP, 2000, Method.SIMULATED_ANNEALING, n, segment=w)
        for n, w in enumerate(segments)
    ]
    rows = Chromosomes.join(
        start, *(run_task(shop, start, each, front, GO_ON)[0] for each in tasks)
    )
    for turn in range(len(segments)):
        picked = np.roll(np.arange(len(segments)), turn)
        chosen = [segments[index] for index in picked]
        joined = join(shop, rows.take([0, *picked + 1]), chosen, BREACH, UNBOUNDED, front.wanted)
        assert is_in_order(shop, joined.orders[0])


def test_a_segment_that_does_harm_is_not_joined():
    jobs = [Job(name, [Operation({"m": 2})], due=due) for name, due in (("a", 2), ("b", 4))]
    shop = pack_shop(Shop(jobs)).arrays
    rows = Chromosomes.unheld(shop, *np.array([[[0, 1], [1, 0]], [[0, 1], [0, 1]]], np.uint32))
    joined = join(shop, rows, [slice(0, 2)], TOTAL_TARDINESS, UNBOUNDED, marks(TOTAL_TARDINESS))
    assert joined.orders.tolist() == [[0, 1]]


def test_ruin_and_recreate_ousts_one_job_into_a_gap_and_moves_no_other():
    def planned(name, start, due):
        return Job(name, [Operation({"m": 2}, planned_machine="m", planned_start=start)], due=due)

    jobs = [
        planned("calm", 0, 99),
        planned("b", 2, 4),
        planned("c", 4, 6),
        Job("rush", [Operation({"m": 2})], due=2),
    ]
    shop = pack_shop(Shop(jobs)).arrays
    start = Chromosomes.unheld(shop, *np.array([[[0, 1, 2, 3]]] * 2, np.uint32))
    start.holds[:] = 0, 2, 4, 6
    front = empty_front(TOTAL_TARDINESS, MOVED_OPERATIONS)
    found, *_ = run_task(
        shop, start, task(shop, TOTAL_TARDINESS, 60, Method.RUIN_AND_RECREATE), front, GO_ON
    )
    assert timed(shop, found).starts[0].tolist() == [6, 2, 4, 0]


def test_all_that_is_recreated_is_a_schedule_that_keeps_its_order():
    for seed, shop in shops():
        front = empty_front(TOTAL_TARDINESS, MOVED_OPERATIONS)
        work = task(shop, TOTAL_TARDINESS, 10, Method.RUIN_AND_RECREATE, seed)
        found, *_ = run_task(shop, first_schedule(shop), work, front, GO_ON)
        assert all(is_in_order(shop, order) for order in found.orders), seed


@pytest.mark.parametrize(
    "wanted",
    [
        (MAKESPAN, CRITICAL_WORKLOAD, TOTAL_WORKLOAD),
        (TOTAL_TARDINESS, TOTAL_SETUP),
        (TOTAL_FLOW_TIME, MOVED_OPERATIONS, LATE_JOBS),
    ],
)
def test_compacting_makes_no_objective_worse_and_some_better(wanted):
    gains = 0
    for seed, shop in shops():
        order = (
            np.random.default_rng(seed)
            .permutation(shop.operations["job"])
            .argsort(kind="stable")
            .argsort()
        )
        rows = first_schedule(shop)._replace(orders=order[None].astype(np.uint32))
        before = timed(shop, rows, in_place=True).scores[0]
        found, *_ = run_task(
            shop, rows, task(shop, wanted[0], 0, None), empty_front(*wanted), GO_ON
        )
        saved = (before - timed(shop, found).scores[0])[[*wanted, BREACH]]
        assert (saved >= 0).all(), seed
        gains += saved.any()
    assert gains > 20


def test_joining_lets_go_of_the_holds_that_only_served_flow_time():
    shop = plant(600, 2, WITHOUT_RESOURCES)
    front, halves = empty_front(TOTAL_TARDINESS, TOTAL_FLOW_TIME), [slice(0, 250), slice(250, 500)]
    held, *_ = run_task(
        shop, first_schedule(shop), task(shop, TOTAL_TARDINESS, 0, None), front, GO_ON
    )
    tasks = [
        task(shop, TOTAL_TARDINESS, 4000, Method.SIMULATED_ANNEALING, segment=half)
        for half in halves
    ]
    rows = Chromosomes.join(held, *(run_task(shop, held, each, front, GO_ON)[0] for each in tasks))
    singly = timed(shop, rows).scores[:, TOTAL_TARDINESS]
    joined = join(shop, rows, halves, TOTAL_TARDINESS, UNBOUNDED, front.wanted)
    assert timed(shop, joined).scores[0, TOTAL_TARDINESS] < singly.min() < singly[0]
