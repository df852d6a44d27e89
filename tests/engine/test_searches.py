"""Each search keeps its own times as it moves. They must be those that the decoder finds anew."""

import numpy as np
import pytest

from paretoshop import Job, Machine, Operation, Shifts, Shop
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine import data
from paretoshop_services.engine.data import (
    MAKESPAN,
    MOVED_OPERATIONS,
    PIN_DELAY,
    RESHUFFLED_OPERATIONS,
    TOTAL_FLOW_TIME,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    Chromosomes,
    Method,
)
from paretoshop_services.engine.search.annealing.search import anneal
from paretoshop_services.engine.search.annealing.state import new_state as annealing_state
from paretoshop_services.engine.search.joining import join
from paretoshop_services.engine.search.local_archive import new_local_archive
from paretoshop_services.engine.search.tabu.graph import new_graph
from paretoshop_services.engine.search.tabu.plant import new_plant
from paretoshop_services.engine.search.tabu.search import tabu_search
from paretoshop_services.engine.search.tabu.state import new_state as tabu_state
from paretoshop_services.engine.search.task import run_task
from tests.engine.plants import (
    GO_ON,
    NO_CAPS,
    WITHOUT_RESOURCES,
    empty_front,
    first_schedule,
    is_in_order,
    marks,
    plant,
    task,
    timed,
    tiny_plants,
)

GOALS = [
    c
    for c in range(data.SCORES)
    if c not in (PIN_DELAY, data.STABILITY_PENALTY, data.BROKEN_PROMISES)
]


def shops():
    yield from tiny_plants(150)
    for seed in range(4):
        yield seed, plant(120, seed)
        yield seed, plant(120, seed, WITHOUT_RESOURCES)
        yield seed, plant(120, seed, {"setups", "waits", "outside"})


def test_annealing_ends_on_the_times_and_scores_of_its_list():
    for seed, shop in shops():
        goal, count = GOALS[seed % len(GOALS)], len(shop.operations)
        # Reshuffles are counted only where they are wanted.
        front = empty_front(goal, TOTAL_TARDINESS, *[RESHUFFLED_OPERATIONS] * (seed % 2))
        work = task(shop, goal, 1500, None, seed)
        state = annealing_state(shop, first_schedule(shop), work, front.wanted)
        anneal(shop, state, new_local_archive(count, front), work.moves, work.temperature, GO_ON)
        nodes = state.nodes[:count]
        assert is_in_order(shop, state.order), seed
        # A resource may have come free sooner, which the annealing is allowed to miss.
        holds = nodes["start"] if shop.has_needs else nodes["hold"]
        anew = timed(
            shop, Chromosomes(state.order[None], nodes["option"][None].copy(), holds[None].copy())
        )
        assert anew.starts[0].tolist() == nodes["start"].tolist(), seed
        wrong = set(np.flatnonzero(anew.scores[0] != state.status["scores"][0]))
        assert wrong <= {RESHUFFLED_OPERATIONS} - set(np.flatnonzero(front.wanted)), seed


@pytest.mark.parametrize("goal", [MAKESPAN, TOTAL_TARDINESS])
def test_the_tabu_search_of_a_plant_ends_on_the_times_and_scores_of_its_graph(goal):
    for seed, shop in shops():
        start, count = first_schedule(shop), len(shop.operations)
        graph, state = (
            new_graph(shop, start.orders[0], start.choices[0]),
            tabu_state(shop, NO_CAPS, 0.1, seed),
        )
        known, finds = (
            new_plant(shop, graph.nodes, shop.jobs["due"] * (goal != MAKESPAN)),
            new_local_archive(count, empty_front(goal)),
        )
        tabu_search(shop.operations, shop.options, graph, known, state, finds, goal, 300, GO_ON)
        assert is_in_order(shop, graph.order), seed
        if not shop.has_needs:
            anew = timed(
                shop,
                Chromosomes.unheld(graph.order[None], graph.nodes["option"][None, :count].copy()),
            )
            assert anew.starts[0].tolist() == known.times["start"][:count].tolist(), seed
            columns = [MAKESPAN, data.TOTAL_WORKLOAD, TOTAL_TARDINESS, TOTAL_SETUP, PIN_DELAY]
            assert anew.scores[0, columns].tolist() == state.scores[columns].tolist(), seed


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
    start = Chromosomes.unheld(*np.array([[[0, 1, 2, 3]]] * 2, np.uint32))
    found, _ = run_task(
        shop, start, task(shop, MAKESPAN, 4, Method.TABU_SEARCH), empty_front(MAKESPAN), GO_ON
    )
    assert [timed(shop, rows).scores[0, MAKESPAN] for rows in (start, found)] == [103, 7]


@pytest.mark.parametrize("features", [{"shifts", "pausing", "setups"}, WITHOUT_RESOURCES, None])
def test_windows_change_only_their_own_and_are_worth_more_joined(features):
    shop = plant(600, 1, features) if features else plant(600, 1)
    start, front, count = first_schedule(shop), empty_front(TOTAL_TARDINESS), len(shop.operations)
    windows = [slice(first, min(count, first + 200)) for first in range(0, count, 200)]
    variants = [
        run_task(
            shop,
            start,
            task(shop, TOTAL_TARDINESS, 4000, Method.SIMULATED_ANNEALING, window=w),
            front,
            GO_ON,
        )[0]
        for w in windows
    ]
    for window, variant in zip(windows, variants, strict=True):
        outside = np.delete(np.arange(count), window)
        assert is_in_order(shop, variant.orders[0])
        assert (variant.orders[0, outside] == start.orders[0, outside]).all()
    rows = Chromosomes.join(start, *variants)
    joined = join(shop, rows, windows, TOTAL_TARDINESS, NO_CAPS, front.wanted)
    assert (
        timed(shop, joined).scores[0, TOTAL_TARDINESS]
        < timed(shop, rows).scores[:, TOTAL_TARDINESS].min()
    )


def test_windows_that_overlap_join_into_a_schedule_in_order():
    shop = plant(200, 1, {"shifts", "pausing", "setups"})
    start, front = first_schedule(shop), empty_front(TOTAL_SETUP)
    windows = [slice(first, first + 80) for first in range(0, 120, 10)]
    tasks = [
        task(shop, TOTAL_SETUP, 2000, Method.SIMULATED_ANNEALING, n, window=w)
        for n, w in enumerate(windows)
    ]
    rows = Chromosomes.join(
        start, *(run_task(shop, start, each, front, GO_ON)[0] for each in tasks)
    )
    for turn in range(len(windows)):
        picked = np.roll(np.arange(len(windows)), turn)
        chosen = [windows[index] for index in picked]
        joined = join(shop, rows.take([0, *picked + 1]), chosen, PIN_DELAY, NO_CAPS, front.wanted)
        assert is_in_order(shop, joined.orders[0])


def test_a_window_that_does_harm_is_not_joined():
    jobs = [Job(name, [Operation({"m": 2})], due=due) for name, due in (("a", 2), ("b", 4))]
    shop = pack_shop(Shop(jobs)).arrays
    rows = Chromosomes.unheld(*np.array([[[0, 1], [1, 0]], [[0, 1], [0, 1]]], np.uint32))
    joined = join(shop, rows, [slice(0, 2)], TOTAL_TARDINESS, NO_CAPS, marks(TOTAL_TARDINESS))
    assert joined.orders.tolist() == [[0, 1]]


def test_a_repair_ousts_one_job_into_a_gap_and_moves_no_other():
    def planned(name, start, due):
        return Job(name, [Operation({"m": 2}, planned_machine="m", planned_start=start)], due=due)

    jobs = [
        planned("calm", 0, 99),
        planned("b", 2, 4),
        planned("c", 4, 6),
        Job("rush", [Operation({"m": 2})], due=2),
    ]
    shop = pack_shop(Shop(jobs)).arrays
    start = Chromosomes(*np.array([[[0, 1, 2, 3]]] * 2, np.uint32), np.array([[0, 2, 4, 6]]))
    front = empty_front(TOTAL_TARDINESS, MOVED_OPERATIONS)
    found, _ = run_task(
        shop, start, task(shop, TOTAL_TARDINESS, 60, Method.RUIN_AND_RECREATE), front, GO_ON
    )
    assert timed(shop, found).starts[0].tolist() == [6, 2, 4, 0]


def test_every_repair_is_a_schedule_that_keeps_its_order():
    for seed, shop in shops():
        front = empty_front(TOTAL_TARDINESS, MOVED_OPERATIONS)
        work = task(shop, TOTAL_TARDINESS, 10, Method.RUIN_AND_RECREATE, seed)
        found, _ = run_task(shop, first_schedule(shop), work, front, GO_ON)
        assert all(is_in_order(shop, order) for order in found.orders), seed


@pytest.mark.parametrize(
    "wanted",
    [
        (MAKESPAN, data.CRITICAL_WORKLOAD, data.TOTAL_WORKLOAD),
        (TOTAL_TARDINESS, TOTAL_SETUP),
        (TOTAL_FLOW_TIME, MOVED_OPERATIONS, data.LATE_JOBS),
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
        found, _ = run_task(shop, rows, task(shop, wanted[0], 0, None), empty_front(*wanted), GO_ON)
        saved = (before - timed(shop, found).scores[0])[[*wanted, PIN_DELAY]]
        assert (saved >= 0).all(), seed
        gains += saved.any()
    assert gains > 20


def test_joining_lets_go_of_the_holds_that_only_served_flow_time():
    shop = plant(600, 2, WITHOUT_RESOURCES)
    front, halves = empty_front(TOTAL_TARDINESS, TOTAL_FLOW_TIME), [slice(0, 250), slice(250, 500)]
    held, _ = run_task(
        shop, first_schedule(shop), task(shop, TOTAL_TARDINESS, 0, None), front, GO_ON
    )
    tasks = [
        task(shop, TOTAL_TARDINESS, 4000, Method.SIMULATED_ANNEALING, window=half)
        for half in halves
    ]
    rows = Chromosomes.join(held, *(run_task(shop, held, each, front, GO_ON)[0] for each in tasks))
    singly = timed(shop, rows).scores[:, TOTAL_TARDINESS]
    joined = join(shop, rows, halves, TOTAL_TARDINESS, NO_CAPS, front.wanted)
    assert timed(shop, joined).scores[0, TOTAL_TARDINESS] < singly.min() < singly[0]
