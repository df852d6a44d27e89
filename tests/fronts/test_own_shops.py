"""Shops of our own, in the styles of the public benchmarks, whose fronts are known exactly."""

import json

import pytest

from benchmarks.points import point_of
from paretoshop import check, read, write
from paretoshop.runs.settings import ALGORITHMS
from tests.fronts.exhaustive import FRONTS, SHOPS, exact_front

KNOWN = json.loads(FRONTS.read_text())
every_shop = pytest.mark.parametrize("path", SHOPS, ids=lambda path: path.stem)


def front_of(solutions):
    return sorted(map(point_of, solutions))


def search_for(front, client, shop, **settings):
    """The result of a run that is stopped as soon as it has this front."""
    run = client.create_run(shop, **settings)
    for update in client.watch(run.id):
        if front_of(update.front) == front:
            break
    client.stop(run.id)
    return client.result(run.id)


@every_shop
def test_the_default_search_finds_the_whole_front_and_no_bound_exceeds_it(client, path):
    shop, front = read(path), KNOWN[path.stem]
    result = search_for(front, client, shop, generations=60)

    assert front_of(result.solutions) == front
    assert check(shop, result) == []
    for name, values in zip(result.objectives, zip(*front, strict=True), strict=True):
        assert 0 < result.lower_bounds[name] <= min(values)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_is_valid_and_never_beats_an_exact_front(client, algorithm):
    for path in SHOPS:
        shop = read(path)
        result = client.solve(shop, algorithm=algorithm, generations=2, width=2)

        assert check(shop, result) == [], path.name
        for point in front_of(result.solutions):
            assert any(all(map(int.__le__, best, point)) for best in KNOWN[path.stem]), path.name


def test_the_papers_algorithm_finds_the_front_of_a_wholly_flexible_shop(client):
    shop, front = read(SHOPS[0].with_stem("any-machine")), KNOWN["any-machine"]
    runs = (search_for(front, client, shop, algorithm="paper", stall=30, seed=s) for s in range(5))

    assert any(front_of(result.solutions) == front for result in runs)


@every_shop
def test_it_is_written_back_whole(path, tmp_path):
    write(read(path), tmp_path / path.name)

    assert read(tmp_path / path.name) == read(path)


@pytest.mark.slow
@every_shop
def test_the_stored_front_is_the_enumerated_one(path):
    assert exact_front(path) == KNOWN[path.stem]
