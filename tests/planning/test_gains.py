"""What a change gains is measured by planning with it and without it."""

from datetime import datetime

import pytest

from paretoshop import (
    ExtraCapacity,
    ExtraMachine,
    ExtraShift,
    InputError,
    Job,
    Machine,
    MachineDown,
    Need,
    NewOrder,
    Operation,
    Resource,
    Shifts,
    Shop,
)
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning.gains import candidates, estimates
from paretoshop.schedule.timetable import Timetable
from tests.planning.plants import first_plan, gone_on, planned
from tests.planning.test_remedies import unmoved

BRIEF = {"generations": 3, "width": 4}
# The saw is the bottleneck: its jobs are 0, 4, 8 and 12 late, and with two saws 0, 0, 4 and 4.
SAW = Shop(
    [Job(f"J{n}", [Operation({"Saw": 4}), Operation({"Bench": 1})], due=5) for n in range(4)]
)


def saw_plan(gap=0):
    rows = []
    for n in range(4):
        start = n * (4 + gap)
        rows.append(Row(f"J{n}", "O1", "Saw", start, start + 4))
        rows.append(Row(f"J{n}", "O2", "Bench", start + 4, start + 5))
    return planned(SAW, rows)


def test_the_bottleneck_gains_and_another_machine_does_not(client):
    plan = unmoved(client, saw_plan())

    saw, bench = client.expedite(*plan, **BRIEF).gains

    assert (saw.summary, saw.objective) == ("one more machine like Saw", "total_tardiness")
    assert (saw.baseline, saw.gain, saw.is_within_noise, saw.pairs) == (24, 14, False, 3)
    assert (list(bench.changes), bench.gain) == ([ExtraMachine("Bench")], 0)
    assert bench.is_within_noise
    assert (
        client.get_solution(*gone_on(client, plan, *saw.changes, what_if=True)).objectives[
            "total_tardiness"
        ]
        < saw.baseline
    )


def test_what_the_search_gains_anyway_is_not_counted(client):
    plan = unmoved(client, saw_plan(gap=5))

    found = client.measure_changes(*plan, [ExtraMachine("Bench")], **BRIEF)

    assert (found.baseline, found.gain, found.is_within_noise) == (24, 0, True)


@pytest.mark.parametrize(
    ("change", "gain"), [(MachineDown("Saw", 0, 2), -8), (NewOrder("N", "J0", due=5), -16)]
)
def test_a_loss_is_measured_too_within_a_time_limit(client, change, gain):
    found = client.measure_changes(*unmoved(client, saw_plan()), [change], time_limit=0.5, width=4)

    assert (found.gain, found.is_within_noise) == (gain, False)


def test_nothing_to_measure_or_an_unknown_machine_is_refused(client):
    plan = unmoved(client, saw_plan())

    with pytest.raises(InputError, match="at least one"):
        client.measure_changes(*plan, [], **BRIEF)
    with pytest.raises(InputError, match="no machine 'Drill'"):
        client.measure_changes(*plan, [ExtraMachine("Drill")], **BRIEF)


def test_candidates_are_a_machine_its_saturdays_and_somebody_with_the_skill(client):
    week = Shifts(168, [(24 * day + 6, 24 * day + 14) for day in range(5)])
    shop = Shop(
        [Job(f"J{n}", [Operation({"Saw": 30})], due=100) for n in range(3)],
        [Machine("Saw", shifts=week, needs=[Need(skill="sawing")])],
        resources=[Resource("Ann", skills=["sawing"])],
        unit="hours",
        start=datetime(2027, 3, 15),
        pause_over_breaks=True,
    )

    found = candidates(Timetable(shop, first_plan(client, shop).pick()))

    assert [list(each.changes) for each in found] == [
        [ExtraMachine("Saw")],
        [ExtraShift(126, 134, ("Saw",)), ExtraShift(294, 302, ("Saw",))],
        [ExtraCapacity("Ann")],
    ]


def test_the_noise_is_half_of_students_interval():
    # The differences 9, 10 and 14 have the variance 7, and there are 4 degrees of freedom.
    (found,) = estimates([20, 20, 20], [[11, 10, 6]])

    assert found == pytest.approx((11, 2.132 * (7 / 3) ** 0.5))


def test_differences_that_agree_by_luck_still_have_noise():
    (found,) = estimates([100, 120, 140], [[95, 115, 135]])

    assert found.noise > found.gain == 5
