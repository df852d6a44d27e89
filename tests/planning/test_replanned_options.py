"""The shop of a replan keeps the option of begun and frozen work, and knows the planned one."""

from dataclasses import replace

import pytest

import paretoshop
from paretoshop import InputError, Option, PinnedOperation, Resource, Solution, changes
from paretoshop import ScheduledOperation as Row
from paretoshop.replanning import prepare
from paretoshop.shop.history import operations_of, without_replan_pins
from tests.planning.plants import faults, planned
from tests.results.mill import BY_HAND, IN_JIG, MILL, ON_ROUTER, PLAN, WAYS, with_cut

SHOP = replace(MILL, pause_over_breaks=True)
MONDAY = planned(SHOP, PLAN)


def options_in(shop):
    """The pinned and the planned option of each job."""
    steps = operations_of(shop).items()
    return {job: (step.pinned_option, step.planned_option) for (job, _), step in steps}


def test_begun_work_keeps_its_option_and_the_rest_knows_its_own():
    replan = prepare(SHOP, MONDAY, 2)

    assert options_in(replan.shop) == {"A": (IN_JIG, IN_JIG), "B": (None, IN_JIG)}
    assert options_in(without_replan_pins(replan.shop))["A"] == (None, IN_JIG)
    assert replan.notes == []


def test_frozen_work_keeps_its_option():
    assert options_in(prepare(SHOP, MONDAY, 2, freeze=5).shop)["B"] == (IN_JIG, IN_JIG)


def test_the_checker_holds_begun_work_to_its_option():
    replan = prepare(SHOP, MONDAY, 2)
    by_hand = [Row("A", "Cut", "Mill", 1, 7, option=BY_HAND), Row("B", "Cut", "Router", 2, 6)]

    assert faults(SHOP, replan, PLAN) == []
    assert [fault.kind for fault in faults(SHOP, replan, by_hand)] == ["pin"]


@pytest.mark.parametrize(
    ("options", "index"),
    [
        (WAYS[::-1], 0),
        ([WAYS[BY_HAND], WAYS[IN_JIG]], 1),
        ([Option("Mill", 3, setup=1, needs="Jig"), Option("Mill", 2)], 0),
        (WAYS[ON_ROUTER:], None),
    ],
)
def test_the_option_is_found_again_in_an_export_that_lists_others(options, index):
    export = with_cut(with_cut(SHOP, options=options), "B", options=options)
    replan = prepare(export, MONDAY, 2)

    assert options_in(replan.shop) == {"A": (index, index), "B": (None, index)}
    assert [row.option for row in replan.before.schedule] == [index, index]


@pytest.mark.parametrize(
    "export",
    [replace(SHOP, jobs=SHOP.jobs[1:]), with_cut(SHOP, options=[WAYS[ON_ROUTER]])],
    ids=["cancelled", "lost its machine"],
)
def test_begun_work_that_left_the_export_keeps_its_setup_and_needs(export):
    replan = prepare(export, MONDAY, 3)
    step = operations_of(replan.shop)["A", "Cut"]

    assert step.all_options[step.pinned_option] == WAYS[IN_JIG]
    assert faults(export, replan, replan.before.schedule) == []


def test_begun_work_is_planned_anew_if_the_export_pins_another_option():
    replan = prepare(with_cut(SHOP, pinned_option=BY_HAND), MONDAY, 2)

    assert replan.notes == ["job 'A', operation 'Cut' is planned anew: it is pinned to option 0"]
    assert options_in(replan.shop)["A"] == (BY_HAND, IN_JIG)


def test_begun_work_is_planned_anew_if_its_option_lacked_a_resource():
    export = replace(SHOP, resources=[Resource("Jig", overrides=[(0, 9, 0)])])
    [note] = prepare(export, MONDAY, 2).notes

    assert note.endswith("is planned anew: there is too little of 'Jig' while it runs")


def running(shop, tmp_path):
    paretoshop.write(shop, path := tmp_path / "mill.json")
    report = "Order,Operation,Status,Machine,Actual start\nA,Cut,Running,Mill,1\n"
    (reports := tmp_path / "progress.csv").write_text(report)
    return paretoshop.read(path, progress=reports, as_of=2)


def test_running_work_has_had_the_setup_of_any_option(tmp_path):
    step = operations_of(running(SHOP, tmp_path))["A", "Cut"]
    left = [(o.duration, o.setup, o.needs) for o in step.all_options if o.machine == "Mill"]

    assert left == [(5, 0, ()), (1, 0, WAYS[IN_JIG].needs)]
    assert (step.pinned_machine, step.pinned_start, step.pinned_option) == ("Mill", 2, None)


def test_work_that_is_reported_as_running_goes_on_with_its_planned_option(tmp_path):
    by_hand = [Row("A", "Cut", "Mill", 1, 7, option=BY_HAND), Row("B", "Cut", "Router", 3, 7)]
    replan = prepare(running(SHOP, tmp_path), planned(SHOP, by_hand), 2)

    assert options_in(replan.shop)["A"][0] == BY_HAND


def test_a_new_pin_leaves_the_option_free():
    replan = prepare(SHOP, MONDAY, 2, changes=[PinnedOperation("B", "Cut", "Mill", 8)])
    step = operations_of(replan.shop)["B", "Cut"]

    assert (step.pinned_machine, step.pinned_start, step.pinned_option) == ("Mill", 8, None)


def test_a_new_pin_is_refused_only_if_no_option_fits():
    """The jig's setup cannot be done by 3, but the work can begin by hand."""
    assert prepare(SHOP, MONDAY, 2, changes=[PinnedOperation("B", "Cut", "Mill", 3)]).notes == []
    with pytest.raises(InputError, match="'Mill' is taken by job 'A'"):
        prepare(SHOP, MONDAY, 2, changes=[PinnedOperation("B", "Cut", "Mill", 2.5)])


def test_a_pin_with_a_free_option_does_not_stand_in_the_way_of_another():
    """By hand, as it was planned, A would run into B. In the jig it does not."""
    rows = [Row("A", "Cut", "Mill", 1, 7, option=BY_HAND), Row("B", "Cut", "Router", 3, 7)]
    pins = [PinnedOperation("A", "Cut", "Mill", 1), PinnedOperation("B", "Cut", "Mill", 4)]

    assert prepare(SHOP, planned(SHOP, rows), 0, changes=pins).notes == []


def test_pins_are_refused_by_what_their_options_take():
    shop = with_cut(SHOP, pinned_option=BY_HAND, pinned_start=0)
    with pytest.raises(InputError, match="its pin overlaps"):
        with_cut(shop, "B", pinned_option=IN_JIG, pinned_start=4)
    shop = with_cut(SHOP, pinned_option=IN_JIG, pinned_start=1)
    with pytest.raises(InputError, match="pinned work needs 2 of 'Jig'"):
        with_cut(shop, "B", pinned_option=ON_ROUTER, pinned_start=0)
    with pytest.raises(InputError, match="it needs 1 of 'Jig', which has at most 0"):
        replace(with_cut(SHOP, pinned_option=IN_JIG), resources=[Resource("Jig", 0)])


def test_an_earlier_row_that_does_not_say_its_option_is_damaged():
    with pytest.raises(InputError, match="the earlier result is damaged at job 'A'"):
        prepare(SHOP, planned(SHOP, [PLAN[0]._replace(option=None), PLAN[1]]), 2)


def test_another_option_in_the_same_place_is_a_change():
    after = [PLAN[0], Row("B", "Cut", "Mill", 4, 10, option=BY_HAND)]
    [change] = changes(Solution(1, {}, PLAN), Solution(2, {}, after))

    assert (change.kind, change.job) == ("switched", "B")
