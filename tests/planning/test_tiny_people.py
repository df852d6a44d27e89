from fractions import Fraction

import pytest

from paretoshop import InputError, Job, Machine, Need, Operation, Resource
from tests.planning.flow_enumeration import true_flow_front
from tests.planning.people_enumeration import true_best
from tests.planning.test_tiny_plants import SEARCHES, solved
from tests.planning.tiny import Sketch
from tests.planning.tiny_people import tiny_flow_with_people, tiny_shop_with_people
from tests.support import seeds

SHOPS = 150


@pytest.mark.parametrize("seed", seeds(SHOPS, quick=15, ci=100))
def test_the_best_equals_the_enumerated_one_and_no_bound_is_above_it(client, seed):
    drawn, objective = tiny_shop_with_people(seed)
    expected = true_best(drawn, objective)

    for search in SEARCHES:
        try:
            result = solved(client, drawn.shop(), objectives=[objective], **search)
        except InputError as error:
            refusal = str(error)
            break
        refusal, best = "", min((s.objectives[objective] for s in result.solutions), default=None)
        if best == expected:
            break

    if refusal:
        assert expected is None or "it can never work" in refusal
    else:
        assert best == expected
        assert expected is None or result.lower_bounds[objective] <= expected


@pytest.mark.parametrize("first", seeds(10, quick=1, ci=5))
def test_with_every_other_rule_each_plan_is_valid(client, first):
    plans = 0
    for seed in range(20 * first, 20 * first + 20):
        drawn, objectives = tiny_flow_with_people(seed)
        try:
            result = solved(client, drawn.shop(), objectives=objectives, **SEARCHES[0])
        except InputError:
            continue
        plans += bool(result.solutions)
    assert plans >= 3


def test_most_of_the_shops_can_be_solved():
    feasible = [s for s in range(0, SHOPS, 6) if true_best(*tiny_shop_with_people(s)) is not None]
    assert len(feasible) >= 0.6 * SHOPS / 6


def test_the_enumeration_holds_work_back_for_the_setup_of_what_follows_it():
    """Ann must set up the lathe before it goes down at 2, and only then the saw."""
    steps = [Operation({"Saw": 2}, setup=1), Operation({"Lathe": 0}, setup=2)]
    setter = [Need(skill="set")]
    machines = [
        Machine("Saw", setup_needs=setter),
        Machine("Lathe", setup_needs=setter, downtime=[(2, 9)]),
    ]
    people = (Resource("Ann", skills="set"),)
    drawn = Sketch([Job("J", steps)], machines, [], True, 0, Fraction(1), people)
    assert (true_flow_front(drawn, ["makespan"]), true_best(drawn, "makespan")) == ([(10,)], 5)
