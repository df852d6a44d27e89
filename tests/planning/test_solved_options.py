"""Options with setups and needs, on the real services."""

from dataclasses import replace

import pytest

from paretoshop import MachineDown, NewOrder, Resource, check
from paretoshop.client.going_on import GoingOn
from tests.planning.plants import QUICK, ended, planned, replanned, stored
from tests.results.mill import BY_HAND, IN_JIG, MILL, PLAN, with_cut

SHOP = replace(MILL, pause_over_breaks=True)
MONDAY = planned(SHOP, PLAN)


def ways(schedule):
    return {row.job: (row.machine, row.option, row.start, row.end) for row in schedule}


@pytest.mark.parametrize("algorithm", ["tabu", "paper", "nsga2"])
def test_the_front_is_the_one_on_paper(client, algorithm):
    """With one housing by hand and one on the router, the makespan is 6 without any setup."""
    objectives = ["makespan", "total_workload", "total_setup"]
    result = client.solve(MILL, objectives=objectives, algorithm=algorithm, generations=4)

    assert check(MILL, result) == []
    assert [tuple(s.objectives[name] for name in objectives) for s in result.solutions] == [
        (6, 4, 2),
        (6, 6, 1),
        (6, 10, 0),
        (8, 8, 0),
    ]
    assert [row.option for row in result.solutions[0].schedule] == [IN_JIG, IN_JIG]


def test_a_pinned_option_is_kept_though_it_is_slower(client):
    shop = with_cut(pinned_option=BY_HAND)
    result = client.solve(shop, objectives=["total_workload"], generations=2)

    assert check(shop, result) == []
    assert [row.option for row in result.pick().schedule] == [BY_HAND, IN_JIG]


def test_a_replan_with_nothing_new_keeps_even_a_slow_option(client):
    rows = [PLAN[0], PLAN[1]._replace(end=10, setup=0, setup_start=None, option=BY_HAND)]
    result, notes = replanned(client, SHOP, planned(SHOP, rows), 2)

    assert (ways(result.pick().schedule), notes) == (ways(rows), [])


def test_a_replan_keeps_begun_work_in_the_jig_and_does_the_rest_without_it(client):
    """B is in no hurry, so it keeps its planned start."""
    export = replace(SHOP, resources=[Resource("Jig", overrides=[(3, 99, 0)])])
    result, notes = replanned(client, export, MONDAY, 2, MachineDown("Router", 2, 50))
    found = ways(result.pick().schedule)

    assert (found, notes) == ({"A": ("Mill", IN_JIG, 1, 3), "B": ("Mill", BY_HAND, 4, 10)}, [])


@pytest.mark.parametrize(("start", "option"), [(3, BY_HAND), (5, IN_JIG)])
def test_an_edit_takes_an_option_that_fits(client, start, option):
    """Once A has begun, the mill is free from 3, and the jig's setup would take until 4."""
    begun, _ = replanned(client, SHOP, MONDAY, 2)
    run = client.edit_solution(*stored(client, begun), "B", "Cut", machine="Mill", start=start)
    result = client.result(ended(client, run)[0])

    assert check(result.shop, result) == []
    assert ways(result.pick().schedule)["B"][:3] == ("Mill", option, start)


def test_a_promise_counts_on_the_quick_option(client):
    """The jig is free from 3 to 4 only, so the third housing is done at 6 + 1 + 2."""
    order = NewOrder("C", like="A")
    promise = GoingOn(SHOP, MONDAY, None, 2, 9, [order], QUICK).promise(client, "")

    assert promise.finish == 9
