"""Times may be dates, in requests and in answers."""

import json
from datetime import datetime, timedelta

import pytest

from paretoshop import InputError, read
from paretoshop.rpc.dates import has_dates
from tests.api.calls import BRIEF, RPCS, refused, tiny_shop

CALENDAR = {"unit": "hours", "start": "2027-03-01T06:00:00"}
MONDAY = datetime(2027, 3, 1, 6)


def dated_shop(**fields):
    shop = tiny_shop(**CALENDAR)
    shop["jobs"][0] |= fields
    window = {"start_date": "2027-03-01T07:00", "end_date": "2027-03-01 08:30"}
    return shop | {"machines": [{"name": "Saw", "downtime": [window]}]}


def test_a_shop_with_dates_is_stored_with_numbers(api):
    run = api.CreateRun(shop=dated_shop(due_date="2027-03-02T06:00"), settings=BRIEF).run

    shop = api.GetShop(run_id=run.id).shop
    with_dates = api.GetShop(run_id=run.id, with_dates=True).shop

    (down,) = shop.machines[0].downtime
    assert (shop.jobs[0].due, down.start, down.end, has_dates(shop)) == (24, 1, 2.5, False)
    assert [job.due_date for job in with_dates.jobs] == ["2027-03-02T06:00:00", ""]
    again = api.CreateRun(shop=with_dates, settings=BRIEF).run
    assert api.GetShop(run_id=again.id).shop == shop


def test_a_shop_file_may_have_them_too(tmp_path):
    (path := tmp_path / "shop.json").write_text(json.dumps(dated_shop(due_date="2027-03-02T06:00")))

    assert read(path).jobs[0].due == 24


@pytest.mark.parametrize(
    ("shop", "words"),
    [
        (dated_shop(due_date="2027-03-02T06:00Z"), "no time zone"),
        (dated_shop(due_date="Tuesday"), "as in 2027-03-05T14:00"),
        (dated_shop(due_date="2027-03-02T06:00", due=25), "`due` is another time"),
        (dated_shop(due_date="2027-03-02T06:00") | {"start": ""}, "a shop with a start"),
    ],
)
def test_a_doubtful_date_is_refused(api, shop, words):
    error = refused(InputError, api.CreatePlan, shop=shop)

    assert error.field == "shop.jobs[0].due_date"
    assert words in str(error)


def test_a_day_alone_is_read_as_in_a_table(api):
    shop = dated_shop(release_date="2027-03-02", due_date="2027-03-02")

    run = api.CreateRun(shop=shop, settings=BRIEF).run

    job = api.GetShop(run_id=run.id).shop.jobs[0]
    assert (job.release, job.due) == (18, 42)


@pytest.mark.parametrize(
    ("span", "words"),
    [({}, "give it too"), ({"start_date": "2027-03-02"}, "with its time of day")],
)
def test_a_breakdown_must_say_when_it_began(api, planned, span, words):
    down = {"machine": "MILL-1", "end_date": "2027-03-02T14:00", **span}

    error = refused(
        InputError, api.ReplanSolution, plant=planned.plant, changes=[{"machine_down": down}]
    )

    assert error.field == "changes[0].machine_down.start_date"
    assert words in str(error)


def test_dates_and_numbers_give_one_replan(api, planned):
    def replanned(now, down):
        changes = [{"machine_down": {"machine": "MILL-1", **down}}]
        run = api.ReplanSolution(plant=planned.plant, settings=BRIEF, changes=changes, **now).run
        return api.GetSolution(**api.chosen(api.finished(run))).solution

    span = {"start_date": "2027-03-02T08:00", "end_date": "2027-03-02T14:00"}

    assert replanned({"now_date": "2027-03-02T08:00"}, span) == replanned(
        {"now": 26 * 60}, {"start": 26 * 60, "end": 32 * 60}
    )


def test_an_edit_takes_a_date(api):
    plan = api.chosen(api.finished(api.CreatePlan(shop=dated_shop(), settings=BRIEF).run))

    run = api.EditSolution(**plan, job="A", operation="O1", start_date="2027-03-02T10:00").run

    rows = api.GetSolution(**api.chosen(api.finished(run)), with_dates=True).solution.schedule
    assert (rows[0].start, rows[0].end_date) == (28, "2027-03-02T12:00:00")


def times_and_dates(message):
    for field, value in message.ListFields():
        if field.name.endswith("_date") and isinstance(value, str):
            yield getattr(message, field.name.removesuffix("_date")), value
        elif field.message_type and not field.message_type.GetOptions().map_entry:
            for part in value if field.is_repeated else [value]:
                yield from times_and_dates(part)


@pytest.mark.slow
def test_every_answer_that_offers_dates_has_them_when_asked(api, planned):
    plan = api.chosen(planned)
    down = [{"machine_down": {"machine": "MILL-1", "start": 60, "end": 2000}}]
    later = api.chosen(api.finished(api.ReplanSolution(**plan, changes=down, settings=BRIEF).run))
    rush = [{"new_order": {"job": "Rush", "like": "WO-101", "due_date": "2027-03-02T12:00"}}]
    question = {"replan": plan | {"changes": rush, "settings": BRIEF}}
    both = {f"before_{k}": v for k, v in plan.items()} | {f"after_{k}": v for k, v in later.items()}
    requests = dict.fromkeys(("GetSolution", "ExplainSolution", "GetDispatchLists"), plan) | {
        "GetShop": {"run_id": planned.id},
        "ListChanges": {"run_id": later["run_id"]},
        "CompareSolutions": both,
        "PromiseOrder": question,
        "ExpediteOrders": question | {"skip_gains": True},
        "AssessRisk": {"replan": plan, "trials": 100, "skip_robust_plan": True},
    }
    offering = {name for name, rpc in RPCS.items() if "with_dates" in rpc.input_type.fields_by_name}

    # The example plant has no people.
    assert offering == {*requests, "GetPersonLists"}
    for rpc, fields in requests.items():
        pairs = list(times_and_dates(getattr(api, rpc)(**fields, with_dates=True)))
        assert pairs, rpc
        for minutes, date in pairs:
            exact = MONDAY + timedelta(minutes=minutes)
            assert abs(datetime.fromisoformat(date) - exact) <= timedelta(seconds=0.5), rpc
    assert not has_dates(api.GetSolution(**plan))
