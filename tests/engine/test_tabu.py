import random
from itertools import pairwise

import numpy as np
import pytest

from paretoshop import Job, Operation, Option, Setup, Shop
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.construct.dispatching import dispatch
from paretoshop_services.engine.data import NEVER
from paretoshop_services.engine.scores import (
    MAKESPAN,
    OF_PLAIN_SHOPS,
    SCORE_NAMES,
    SCORES,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
    TOTAL_WORKLOAD,
)
from paretoshop_services.engine.search.ejection_chains import rebalance
from paretoshop_services.engine.search.running import run_task
from paretoshop_services.engine.search.task import Front, Method, Task
from paretoshop_services.orchestrator.search.archive import non_dominated
from tests.engine.plants import GO_ON, is_in_order, timed
from tests.paper.shops import arrays_of, chromosomes, points_of, random_jobs


def search(shop, start, moves, objective=MAKESPAN, known=(), stop=0, seed=1, patience=0, **bounds):
    epsilons, wanted = (
        np.full(SCORES, NEVER),
        np.bincount([0, 1, 2, objective], minlength=SCORES).clip(0, 1),
    )
    for name, bound in bounds.items():
        epsilons[SCORE_NAMES.index(name)] = bound
    scores = np.zeros((len(known), SCORES), np.int64)
    scores[:, :3] = np.reshape(known, (-1, 3))
    front = Front(scores, wanted, np.full(SCORES, NEVER))
    method = Method.TABU_SEARCH if objective in OF_PLAIN_SHOPS else Method.SIMULATED_ANNEALING
    task = Task(objective, epsilons, moves, 0, 0.1, 1.0, seed, method, patience=patience)
    first = Chromosomes.unheld(shop, *start).take([0])
    found, made, _ = run_task(shop, first, task, front, np.array([stop], np.uint8))
    return found.orders, found.choices, made


def best_after(shop, genes, moves, **options):
    return points_of(shop, *search(shop, chromosomes(shop, genes), moves, **options)[:2])[0]


def test_one_move_turns_a_critical_block_round():
    shop = arrays_of([{0: 5}, {1: 1}], [{0: 1}, {2: 5}])
    genes = [(0, 0), (0, 1), (1, 0), (1, 2)]
    assert [best_after(shop, genes, moves)[0] for moves in (0, 1)] == [11, 7]


def test_one_move_takes_a_critical_operation_to_an_idle_machine():
    shop = arrays_of([{0: 4}], [{0: 4, 1: 5}])
    assert best_after(shop, [(0, 0), (1, 0)], 1) == (5, 5, 9)


def test_one_move_swaps_two_operations_where_neither_could_go_alone():
    shop = arrays_of([{0: 6, 1: 4}], [{0: 4, 1: 6}])
    assert best_after(shop, [(0, 0), (1, 1)], 1) == (4, 4, 8)


def test_one_move_takes_a_slower_option_on_the_same_machine_to_save_its_setup():
    shop = pack_shop(
        Shop([Job("a", [Operation([Option("m", 2, setup=9), Option("m", 5)])])])
    ).arrays
    quick = [(0, shop.modes["gene"][0])]
    assert [best_after(shop, quick, moves)[0] for moves in (0, 1)] == [11, 5]


def test_an_epsilon_on_total_workload_holds_the_best_back():
    shop = arrays_of([{0: 4}], [{0: 4, 1: 5}])
    assert best_after(shop, [(0, 0), (1, 1)], 20, total_workload=8) == (8, 8, 8)


def test_a_workload_can_be_the_objective():
    shop = arrays_of([{0: 4, 1: 6}], [{0: 4, 1: 5}], [{0: 1, 2: 2}])
    assert best_after(shop, [(0, 1), (1, 0), (2, 2)], 50, objective=TOTAL_WORKLOAD)[2] == 9


def test_only_what_the_known_front_lacks_comes_back():
    shop = arrays_of([{0: 4}], [{0: 4, 1: 5}])
    found = search(shop, chromosomes(shop, [(0, 0), (1, 0)]), 20, known=[(5, 5, 9)])
    assert points_of(shop, *found[:2])[1:] == [(8, 8, 8)]


def test_a_set_stop_flag_ends_the_search():
    shop = arrays_of([{0: 4}], [{0: 4, 1: 5}])
    start = chromosomes(shop, [(0, 0), (1, 0)])
    assert [search(shop, start, 1000, stop=stop)[2] for stop in (0, 1)] == [1000, 0]


def test_a_heavy_late_job_goes_first():
    jobs = [Job(n, [Operation({"m": 2})], due=2, weight=w) for n, w in (("a", 1), ("b", 5))]
    shop = pack_shop(Shop(jobs)).arrays
    found = search(shop, chromosomes(shop, [(0, 0), (1, 0)]), 30, objective=TOTAL_TARDINESS)
    assert timed(shop, Chromosomes.unheld(shop, *found[:2])).scores[0, TOTAL_TARDINESS] == 2


def test_families_are_grouped_to_save_setups():
    jobs = [Job(f"j{n}", [Operation({"m": 1})], family="xy"[n % 2]) for n in range(6)]
    shop = pack_shop(Shop(jobs, setups=[Setup("x", "y", 3), Setup("y", "x", 4)])).arrays
    found = search(shop, chromosomes(shop, [(n, 0) for n in range(6)]), 500, objective=TOTAL_SETUP)
    assert timed(shop, Chromosomes.unheld(shop, *found[:2])).scores[0, TOTAL_SETUP] == 3


@pytest.mark.parametrize("patience", [0, 3])
def test_every_find_is_a_valid_schedule_that_the_search_timed_rightly(monkeypatch, patience):
    # Compacting could make two finds equal.
    monkeypatch.setattr("paretoshop_services.engine.search.running.compact", lambda *_: None)
    for seed in range(120):
        shop = arrays_of(*random_jobs(seed, 2 + seed % 7, 1 + seed % 4), machines=5)
        start = dispatch(shop, 1, False, seed)
        orders, choices, _ = search(shop, start, 400, seed=seed, patience=patience)
        assert all(is_in_order(shop, order) for order in orders), seed
        # Had the search mis-timed a schedule, some find would repeat or dominate another.
        assert non_dominated(np.array(points_of(shop, orders, choices)[1:])).all(), seed


def test_kicks_shorten_lines_on_which_the_tabu_search_stalls():
    gains = []
    for seed in range(8):
        chance = random.Random(seed)
        stages = [range(*ends) for ends in pairwise([0, 4, 14, 24, 34, 38])]
        jobs = [[{m: chance.randint(10, 30) for m in each} for each in stages] for _ in range(20)]
        shop = arrays_of(*jobs, machines=38)
        start = dispatch(shop, 1, False, seed)
        plain, kicked = (search(shop, start, 20_000, patience=each)[:2] for each in (0, 30))
        gains.append(points_of(shop, *plain)[0][0] - points_of(shop, *kicked)[0][0])
    assert sum(gain > 0 for gain in gains) >= 6


def test_an_ejection_chain_meets_an_epsilon_that_no_single_move_can():
    shop = arrays_of([{0: 5}], [{0: 5, 1: 5}], [{1: 5, 2: 5}])
    _, choices = chromosomes(shop, [(0, 0), (1, 0), (2, 1)])
    balanced = rebalance(shop, choices[0], (5, NEVER), 2, 1, GO_ON)
    assert shop.modes["machine"][balanced].tolist() == [0, 1, 2]


def test_rebalancing_leaves_an_assignment_that_keeps_its_bounds_alone():
    shop = arrays_of([{0: 5}], [{0: 5, 1: 6}])
    _, choices = chromosomes(shop, [(0, 0), (1, 1)])
    assert rebalance(shop, choices[0], (6, 11), 50, 1, GO_ON).tolist() == choices[0].tolist()
