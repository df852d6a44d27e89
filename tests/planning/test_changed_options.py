"""No change of a shop loses an option, its setup or its needs."""

from dataclasses import replace

import pytest

import paretoshop
from paretoshop import (
    Job,
    Machine,
    NewOrder,
    Operation,
    Option,
    Resource,
    Shop,
    StandardTime,
    StandingChange,
)
from paretoshop.formats import summarize
from paretoshop.formats.reading import read_with_report
from paretoshop.replanning import what_if
from paretoshop.replanning.changing import applied
from paretoshop.replanning.defaults import planner_objectives
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.shop.history import with_options
from paretoshop_services.orchestrator.released_clients import shop_in_version
from tests.results.mill import BY_HAND, IN_JIG, MILL, ON_ROUTER, PINNED_MILL, WAYS, with_cut


def cut_of(shop, job="A"):
    return what_if.operation_named(shop, (job, "Cut"))


def lasting(*durations):
    return tuple(replace(way, duration=time) for way, time in zip(WAYS, durations, strict=True))


@pytest.mark.parametrize(
    ("dropped", "pinned", "planned"), [(BY_HAND, None, 1), (ON_ROUTER, 0, 1), (IN_JIG, 0, None)]
)
def test_indices_follow_their_options_when_one_is_dropped(dropped, pinned, planned):
    step = with_options(cut_of(PINNED_MILL), lambda way: None if way is WAYS[dropped] else way)

    assert step.all_options == WAYS[:dropped] + WAYS[dropped + 1 :]
    assert (step.pinned_option, step.planned_option) == (pinned, planned)


def test_an_extra_machine_has_all_the_options_of_its_model():
    step = cut_of(what_if.with_extra_machine(PINNED_MILL, "Mill", "New"))
    twins = [replace(WAYS[index], machine="New") for index in (BY_HAND, IN_JIG)]

    assert step.all_options == (*WAYS, *twins)
    assert step.pinned_option == BY_HAND


def test_an_extra_shift_brings_the_crew_that_only_an_option_needs():
    shop = replace(MILL, resources=[Resource("Jig", 0, period=24, shifts=[(0, 8, 1)])])
    [crew] = what_if.with_extra_shift(shop, 10, 14, ["Mill"]).resources

    assert crew.overrides == ((10, 14, 1),)


@pytest.mark.parametrize(("machine", "option"), [("Mill", BY_HAND), ("Router", None), ("", None)])
def test_a_pin_keeps_the_pinned_option_only_on_the_same_machine(machine, option):
    step = cut_of(what_if.with_pin(PINNED_MILL, ("A", "Cut"), machine, 5))
    assert (step.pinned_machine, step.pinned_option) == (machine, option)


@pytest.mark.parametrize(
    ("quantity", "standards", "durations"),
    [
        (None, [], (6, 4, 2)),
        (20, [], (12, 8, 4)),
        (20, [StandardTime(0.1, 1, machine="Mill")], (9, 8, 3)),
    ],
)
def test_a_copied_order_has_every_option_for_its_quantity(quantity, standards, durations):
    shop = with_cut(PINNED_MILL, standard_times=standards)
    shop = replace(shop, jobs=[replace(shop.jobs[0], quantity=10)])
    step = cut_of(what_if.with_order(shop, "C", like="A", quantity=quantity), "C")

    assert step.all_options == lasting(*durations)
    assert (step.pinned_option, step.planned_option) == (BY_HAND, None)


def test_an_added_order_does_without_the_machines_and_tools_that_are_gone():
    order = replace(with_cut(pinned_option=IN_JIG).jobs[0], name="C")
    poorer = Shop([Job("D", [Operation({"Mill": 1})])])
    step = cut_of(applied(poorer, StandingChange(1, NewOrder("C", "A"), jobs=[order])), "C")

    assert step.all_options == (Option("Mill", 6), Option("Mill", 2, setup=1))
    assert step.pinned_option == 1


def test_a_planner_weighs_what_the_options_of_one_machine_differ_in():
    ways = [WAYS[BY_HAND], WAYS[IN_JIG]]
    shop = with_cut(with_cut(options=ways), "B", options=ways)

    assert planner_objectives(shop) == ["makespan", "total_setup", "total_workload"]


def read(shop, tmp_path, progress=""):
    paretoshop.write(shop, path := tmp_path / "mill.json")
    (reports := tmp_path / "progress.csv").write_text(progress)
    return read_with_report(path, **{"progress": reports} if progress else {})


def test_progress_shortens_every_option(tmp_path):
    shop = read(MILL, tmp_path, "Order,Operation,Percent done\nA,Cut,50\n").shop

    assert cut_of(shop).all_options == lasting(3, 2, 1)
    assert cut_of(shop, "B").all_options == WAYS


def test_inspect_words_each_option_and_counts_it_in_the_loads(tmp_path):
    shop = with_cut(with_cut(pinned_option=IN_JIG), "B", pinned_machine="Mill")
    machines = [Machine("Mill", work_centre="Mills"), Machine("Router")]
    summary = summarize(read(replace(shop, machines=machines), tmp_path))

    assert summary["samples"][0] == (
        "A Cut: (6 h on Mill, or 4 h on Router with 1 of Jig, or 1 + 2 h on Mill with 1 of Jig)"
    )
    assert {row["name"]: row["load"] for row in summary["loads"]} == {
        "Mills": 3 + (6 + 3) / 2,
        "Router": 0,
        "Jig": 2 + 2 / 2,
    }


def test_a_released_client_is_left_to_refuse_options_that_it_would_misread():
    assert shop_in_version(shop_to_proto(MILL), 2).format_version == 3
