import numpy as np

from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import NEVER
from paretoshop_services.engine.scores import BREACH, SCORES
from paretoshop_services.orchestrator.search.archive import Archive, capacity_for


def new_archive(capacity=100, makespan=NEVER):
    return Archive(1, [0, 1], np.array([makespan] + [NEVER] * (SCORES - 1)), capacity)


def batch(*points, pin_delay=0):
    schedules = Schedules.blank(len(points), 1)
    schedules.scores[:, :2], schedules.scores[:, BREACH] = points, pin_delay
    return schedules


def members(archive):
    return dict(zip(archive.ids.tolist(), map(tuple, archive.points.tolist()), strict=True))


def test_it_keeps_the_first_schedule_of_each_point_that_nothing_dominates():
    archive = new_archive()
    assert archive.offer(batch((5, 5), (2, 9), (5, 5), (6, 5))).tolist() == [0, 1]
    assert archive.offer(batch((2, 9), (4, 5))).tolist() == [1]
    assert members(archive) == {2: (2, 9), 3: (4, 5)}


def test_thinning_keeps_the_extremes_and_the_spread():
    archive = new_archive(capacity=5)
    archive.offer(batch(*((x, 100 - x) for x in [*range(20, 30), 0, 50, 75, 99, 100])))
    assert sorted(x for x, _ in members(archive).values()) == [0, 25, 50, 75, 100]


def test_until_a_limit_is_met_it_holds_the_closest_and_is_no_front():
    archive = new_archive(makespan=4)
    archive.offer(batch((9, 1), (6, 5)))
    assert (list(members(archive).values()), archive.acceptable) == ([(6, 5)], False)
    archive.offer(batch((4, 50)))
    assert (list(members(archive).values()), archive.acceptable) == ([(4, 50)], True)


def test_a_schedule_that_keeps_its_pins_beats_any_that_does_not():
    archive = new_archive()
    archive.offer(batch((1, 1), pin_delay=1))
    assert not archive.acceptable
    archive.offer(batch((9, 9)))
    assert list(members(archive).values()) == [(9, 9)]


def test_capacity_falls_with_the_size_of_the_shop():
    assert [capacity_for(count) for count in (1, 500, 5000, 200_000)] == [1000, 1000, 100, 12]
