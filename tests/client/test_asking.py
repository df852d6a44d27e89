"""Remedies, gains and risk in Python: on a server, on this machine, and as text and files."""

from dataclasses import replace
from datetime import timedelta

import openpyxl
import pytest

import paretoshop
from paretoshop import (
    DroppedChange,
    ExtraMachine,
    Gain,
    InputError,
    Job,
    Machine,
    Operation,
    Shop,
    Variation,
)

HOSTILE = "=1+1\x1b[2J\u202e"


def two_orders(name=""):
    """One of them is two hours late, unless there is a second press."""
    press = f"{name}Press"
    jobs = [Job(name + job, [Operation({press: 2})], due=2) for job in "AB"]
    return Shop(jobs, [Machine(press)], unit="hours")


def stored(client, shop):
    run = client.create_plan(shop, generations=1)
    list(client.watch(run.id))
    return run.id, client.result(run.id).pick().id


def test_a_stored_plan_is_asked_by_its_ids(client):
    plan = stored(client, two_orders())
    late = max(client.get_solution(*plan).schedule, key=lambda row: row.end).job

    remedies = client.expedite(*plan, late, gains=False, generations=1)
    gain = client.measure_changes(*plan, [ExtraMachine("Press")], generations=2)
    risk = client.risk(*plan, variation=Variation(0, 0), trials=50, robust=False)

    assert [order.chance for order in risk.outlook.orders] == [0, 1]
    assert str(gain) == "One more machine like Press: 2 h less lateness"
    remedy = remedies.remedies[0]
    assert client.get_solution(remedy.run_id, remedy.solution_id) == remedy.plan.pick()


def test_names_stay_text_when_printed_and_in_a_workbook(client, tmp_path):
    plan = stored(client, two_orders(HOSTILE))

    for answer in (
        client.expedite(*plan, gains=False, generations=1),
        client.risk(*plan, robust=False),
    ):
        answer.save(tmp_path / "answer.xlsx")

        assert r"=1+1\x1b[2J" in str(answer)
        assert str(answer).replace("\n", "").isprintable()
        book = openpyxl.load_workbook(tmp_path / "answer.xlsx")
        cells = [cell for sheet in book for row in sheet for cell in row]
        assert {cell.data_type for cell in cells if "=1+1" in str(cell.value)} == {"s"}


@pytest.mark.parametrize(
    ("gain", "noise", "words"),
    [
        (7, 1.5, "7 h less lateness, give or take 1.5 h"),
        (-1, 2, "within the noise (1 h more lateness, give or take 2 h)"),
        (0, 0, "no gain"),
    ],
)
def test_a_gain_says_whether_it_may_be_luck(gain, noise, words):
    figures = {"baseline": 9, "gain": gain, "noise": noise, "is_within_noise": abs(gain) <= noise}
    what = {"summary": "a saw", "changes": (), "objective": "total_tardiness", "pairs": 3}

    assert str(Gain(**what, **figures, shop=two_orders())) == f"A saw: {words}"


def test_wrong_arguments_are_named(client):
    plan = stored(client, two_orders())
    result = client.result(plan[0])

    for call, cause in [
        (lambda: paretoshop.expedite("plan.json"), "Result.load"),
        (lambda: paretoshop.risk(replace(result, shop=None)), "does not hold its shop"),
        (lambda: paretoshop.measure_changes(result, [DroppedChange(1)]), "use `replan`"),
        (lambda: client.risk(*plan, variation=0.15), "give a Variation"),
        (lambda: client.risk(*plan, confidence="90%"), "confidence: give a number"),
        (lambda: client.expedite(*plan, 7), "order: "),
    ]:
        with pytest.raises(InputError, match=cause):
            call()


@pytest.mark.slow
def test_a_result_is_all_that_this_machine_needs(server):
    shop, effort = two_orders(), {"generations": 2}
    with paretoshop.Client(server) as client:
        first = client.result(stored(client, shop)[0])
    steady = Variation(run_times=0, mtbf=timedelta(0))

    assert len(paretoshop.expedite(first, gains=False, **effort).orders) == 1
    assert paretoshop.measure_changes(first, [ExtraMachine("Press")], **effort).gain == 2
    assert paretoshop.risk(first, variation=steady, robust=False).outlook.mean_late_orders == 1
    [option, *_] = paretoshop.promise(shop, first, "A", confidence=0.9, **effort).options
    assert option.finish > option.planned_finish
