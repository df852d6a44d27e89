from operator import le

import pytest

from benchmarks.points import point_of
from benchmarks.printed import TABLE_7
from benchmarks.problems.twins import twin


@pytest.mark.parametrize("name", ["mk03", "mk08"])
def test_the_first_population_of_seed_2_dominates_the_printed_point(client, data, name):
    result = client.solve(twin(name).shop, algorithm="paper", seed=2, generations=1)
    printed = TABLE_7[name]
    assert any(all(map(le, p, printed)) and p != printed for p in map(point_of, result.solutions))
