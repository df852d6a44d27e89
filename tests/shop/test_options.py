import copy
import json
import pickle
from dataclasses import asdict, replace

import pytest

import paretoshop
from paretoshop import InputError, Job, Machine, Need, Operation, Option, Resource, Shop
from paretoshop.formats.reading import read_with_report
from paretoshop.formats.shop_json import json_bytes
from paretoshop.formats.summary import summarize
from paretoshop.formats.writers.writing import render
from paretoshop.rpc.shop_messages import job_from_proto, job_to_proto, shop_to_proto
from paretoshop.shop import limits
from paretoshop.shop.calendar import calendar_of
from paretoshop.shop.fields import format_version
from paretoshop.shop.ticks import amount_scale, ticks_per_unit
from tests.results.mill import BY_HAND, IN_JIG, MILL, ON_ROUTER, PINNED_MILL, WAYS, with_cut

CUT = MILL.jobs[0].operations[0]


def shop_of(options):
    return Shop([Job("A", [Operation(options)])], resources=MILL.resources)


@pytest.mark.parametrize(
    "given",
    [
        {"M": 2, "N": 3},
        [("M", 2), ("N", 3)],
        [Option("M", 2), Option("N", 3, 0, [])],
        [Option("M", 2), ("N", 3)],
    ],
)
def test_options_that_use_nothing_new_are_a_plain_dict(given):
    operation = Operation(given)

    assert type(operation.options) is dict
    assert operation == Operation({"M": 2, "N": 3}) == Operation(iter(operation.all_options))
    assert operation.all_options == (Option("M", 2), Option("N", 3))
    assert json_bytes(shop_of(given)) == json_bytes(shop_of({"M": 2, "N": 3}))


def test_as_a_dict_detailed_options_give_each_machines_shortest_duration():
    assert dict(CUT.options) == {"Mill": 2, "Router": 4}
    assert CUT.all_options == WAYS
    assert WAYS[IN_JIG].needs == (Need("Jig", 1),)
    assert dict(asdict(CUT)["options"]) == {"Mill": 2, "Router": 4}


@pytest.mark.parametrize(
    "copied", [replace, copy.copy, copy.deepcopy, lambda step: pickle.loads(pickle.dumps(step))]
)
def test_a_copy_keeps_every_option(copied):
    assert copied(CUT).all_options == WAYS
    assert copied(CUT) == CUT


@pytest.mark.parametrize(
    "other", [dict(CUT.options), WAYS[::-1], [*WAYS[:2], replace(WAYS[2], setup=2)]]
)
def test_operations_are_compared_by_their_options_as_given(other):
    step = replace(CUT, options=other)

    assert step != CUT
    assert step.options != CUT.options
    assert CUT.options != step.options


def test_detailed_options_refuse_a_change_that_would_be_ignored():
    with pytest.raises(TypeError, match="all_options"):
        CUT.options["Mill"] = 1


def test_a_pinned_or_planned_option_names_its_machine():
    step = replace(CUT, pinned_option=ON_ROUTER, planned_option=IN_JIG)
    assert (step.pinned_machine, step.planned_machine) == ("Router", "Mill")


@pytest.mark.parametrize(
    "options",
    [
        [Option("M", 2), Option("M", 3)],
        [Option("M", 2), Option("M", 2)],
        [Option("M", 0, setup=1)],
        [Option("M", 2, needs={"Jig": 0.5})],
    ],
)
def test_detailed_options_take_version_3_and_come_back_whole(options, tmp_path, caplog):
    shop = shop_of(options)
    paretoshop.write(shop, tmp_path / "shop.json")

    assert format_version(shop) == shop_to_proto(shop).format_version == 3
    assert paretoshop.read(tmp_path / "shop.json").jobs == shop.jobs
    assert job_from_proto(job_to_proto(shop.jobs[0])) == shop.jobs[0]
    assert not caplog.records


def test_json_has_the_names_of_python():
    step = json.loads(json_bytes(PINNED_MILL))["jobs"][0]["operations"][0]
    jig = [{"resource": "Jig", "amount": 1}]

    assert (step["pinned_option"], step["planned_option"]) == (BY_HAND, IN_JIG)
    assert step["options"] == [
        {"machine": "Mill", "duration": 6},
        {"machine": "Router", "duration": 4, "needs": jig},
        {"machine": "Mill", "duration": 2, "setup": 1, "needs": jig},
    ]


def test_json_names_the_option_whose_needs_are_not_objects(tmp_path):
    step = {"options": [{"machine": "M", "duration": 1, "needs": ["Jig"]}]}
    (path := tmp_path / "shop.json").write_text(json.dumps({"jobs": [{"operations": [step]}]}))
    with pytest.raises(InputError, match=r'operations\[0\].options\[0\]: "needs" must be a list'):
        paretoshop.read(path)


def test_every_number_of_an_option_is_counted_exactly():
    shop = shop_of([Option("M", 1), Option("M", 1.2, setup=0.125, needs={"Jig": 0.25})])
    assert (ticks_per_unit(shop), amount_scale(shop)) == (40, 4)


def test_the_summary_counts_every_option(tmp_path):
    paretoshop.write(MILL, tmp_path / "mill.json")
    summary = summarize(read_with_report(tmp_path / "mill.json"))
    wanted = {"options": 6, "option_setups": 2, "options_with_needs": 4, "min_total_workload": 4}

    assert summary.items() >= wanted.items()


@pytest.mark.parametrize("extension", ["fjs", "csv", "xlsx"])
def test_a_format_says_what_it_loses_of_options(extension, tmp_path):
    _, losses = render(PINNED_MILL, tmp_path / f"mill.{extension}", None)
    assert set(losses) >= {
        *("options' own setups", "options' needs", "further options on one machine"),
        *("pinned options", "planned options"),
    }


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        (Option("Mill", -1), "its duration on 'Mill' is negative"),
        (Option("Mill", "9"), r"option 3 \(on 'Mill'\): its duration must be an int or a float"),
        (Option("Mill", float("nan")), "option 3 .*: its duration must be a number"),
        (Option("Mill", 9, setup=-1), "option 3 .*: its setup is negative"),
        (Option("Mill", 9, setup=1e-9), "option 3 .*: its setup .* has too many decimals"),
        (Option("Mill", 9, needs="Vice"), "option 3 .*: it needs 'Vice', and the shop has no such"),
        (Option("Mill", 9, needs={"Jig": -1}), "option 3 .*: its need of 'Jig' is negative"),
        (Option("Saw", 9), "the shop has no machine 'Saw'"),
    ],
)
def test_a_bad_option_is_refused_with_its_place(option, cause):
    with pytest.raises(InputError, match=f"job 'A', operation 'Cut'.*{cause}") as raised:
        with_cut(options=[*WAYS, option])
    assert raised.value.field.startswith("jobs[0].operations[0]")


@pytest.mark.parametrize("how", ["pinned", "planned"])
@pytest.mark.parametrize("index", [3, -1, 1.5, True, "0"])
def test_an_index_that_is_no_option_is_refused(how, index):
    with pytest.raises(InputError, match=f"its {how} option must be an index from 0 to 2, not"):
        with_cut(**{f"{how}_option": index})


@pytest.mark.parametrize("how", ["pinned", "planned"])
def test_an_option_on_another_machine_is_refused(how):
    with pytest.raises(InputError, match=f"option 2 is on 'Mill', but its {how} machine is 'Rout"):
        with_cut(**{f"{how}_option": IN_JIG, f"{how}_machine": "Router"})


@pytest.mark.parametrize(
    ("limit", "words"), [("MAX_OPTIONS", "6 options"), ("MAX_NEEDS", "4 needs")]
)
def test_the_limits_count_every_option_and_its_needs(limit, words, monkeypatch):
    monkeypatch.setattr(limits, limit, int(words[0]) - 1)
    with pytest.raises(InputError, match=f"the shop has {words}"):
        replace(MILL)


@pytest.mark.parametrize("slow", [Option("M", 9e14), Option("M", 1, setup=9e14)])
def test_the_slowest_option_counts_against_overflow(slow):
    with pytest.raises(InputError, match="more than can be counted exactly"):
        Shop([Job("A", [Operation([Option("M", 1), slow])] * 2)])


def test_a_mode_adds_the_options_setup_and_needs_to_those_of_its_operation_and_machine():
    step = replace(CUT, setup=0.5, needs={"Jig": 2})
    machines = [Machine("Mill", needs={"Jig": 4}), Machine("Router")]
    shop = Shop([Job("A", [step])], machines, resources=[Resource("Jig", 9)])

    assert [(*mode[:4], mode.needs) for mode in calendar_of(shop).modes(step)] == [
        (BY_HAND, "Mill", 12, 1, {"Jig": 6}),
        (ON_ROUTER, "Router", 8, 1, {"Jig": 3}),
        (IN_JIG, "Mill", 4, 3, {"Jig": 7}),
    ]


def test_an_unlimited_machine_has_no_setup_for_any_option():
    shop = replace(MILL, machines=[Machine("Mill", unlimited=True), Machine("Router")])
    assert [mode.setup for mode in calendar_of(shop).modes(CUT)] == [0, 0, 0]


@pytest.mark.parametrize("pauses", [False, True])
@pytest.mark.parametrize(
    ("fields", "usable"),
    [
        ({}, [BY_HAND, ON_ROUTER, IN_JIG]),
        ({"pinned_machine": "Mill"}, [BY_HAND, IN_JIG]),
        ({"pinned_option": BY_HAND}, [BY_HAND]),
        ({"needs": {"Jig": 0.5}}, [BY_HAND]),
        ({"options": [Option("Mill", 1, needs={"Jig": 2}), *WAYS[1:]]}, [ON_ROUTER, IN_JIG]),
    ],
)
def test_pins_and_capacities_leave_some_options(fields, usable, pauses):
    shop = replace(with_cut(**fields), pause_over_breaks=pauses)
    modes = calendar_of(shop).usable_modes(shop.jobs[0].operations[0])

    assert [mode.option for mode in modes] == usable
