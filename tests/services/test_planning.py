"""A planner's day through the gRPC API, and what the server remembers of it."""

import shutil
import sqlite3
import threading
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import pytest

from paretoshop import (
    CancelledOrder,
    Client,
    DroppedChange,
    ExtraCapacity,
    ExtraMachine,
    ExtraShift,
    InputError,
    Job,
    Machine,
    MachineDown,
    NewDueDate,
    NewOrder,
    NotFoundError,
    Operation,
    ParetoshopError,
    Resource,
    Shifts,
    Shop,
    Source,
    check,
)
from paretoshop_services.orchestrator.storage.database import FILE_NAME
from paretoshop_services.orchestrator.storage.schema import SCHEMA_VERSION
from tests.services.harness import Service
from tests.support import serving
from tests.support.ports import free_port
from tests.support.shops import ENDLESS

HERE = Path(__file__).parent
SOURCES = [Source("orders.csv", b"Order\nA\n")]
SHOP = Shop(
    [
        Job(name, [Operation({"Saw": 2}, "Cut"), Operation({"Mill": 3}, "Mill")], due=due)
        for name, due in (("A", 5), ("B", 8), ("C", 10))
    ],
    [Machine("Saw"), Machine("Mill", shifts=Shifts(48, [(0, 24)]), needs=["Crew"])],
    resources=[Resource("Crew", 2)],
)


def chosen(client, run):
    """The run's id and that of the plan that it chooses, once it has ended."""
    list(client.watch(run.id))
    return run.id, client.list_offers(run.id)[0].solution.id


def starts(client, plan):
    return {(r.job, r.operation): r.start for r in client.get_solution(*plan).schedule}


@pytest.fixture
def first(client):
    return chosen(client, client.create_plan(SHOP, sources=SOURCES, generations=1, width=2))


def replanned(client, plan, **arguments):
    return chosen(client, client.replan_solution(*plan, generations=1, width=2, **arguments))


def test_a_plan_has_a_planner_s_defaults_and_offers_what_its_result_does(client, first):
    result = client.result(first[0])
    assert result.objectives[0] == "total_tardiness"
    assert result.shop.pause_over_breaks
    assert client.get_run(first[0]).origin is None
    assert [(o.name, o.solution.id) for o in client.list_offers(first[0])] == [
        (o.name, o.solution.id) for o in result.offers()
    ]


def test_a_replan_keeps_what_has_begun_and_says_where_it_came_from(client, first):
    second = replanned(client, first, now=5, shop_changes=[MachineDown("Mill", 5, 7)])
    origin = client.get_run(second[0]).origin
    assert (origin.run_id, origin.solution_id, origin.kind) == (*first, "replan")
    assert origin.summary == "as of 5; Mill down from 5 to 7"
    assert client.get_sources(second[0]) == SOURCES

    comparison = client.compare_solutions(first, second)
    moves = [(old.job, old.start, new.start) for old, new in comparison.operations]
    assert moves == [("B", 5, 7), ("C", 8, 10)]
    assert list(comparison.orders) == [("B", 8, 10, 0, 2), ("C", 11, 13, 1, 3)]
    assert client.assess_solution(*second).made_late == ("B",)
    assert client.assess_solution(*second) == client.result(second[0]).assess()


def test_every_kind_of_change_reaches_the_shop(client, first):
    changes = [
        NewOrder("D", like="A", due=40),
        CancelledOrder("B"),
        NewDueDate("C", 30),
        ExtraShift(24, 30),
        ExtraMachine("Saw"),
        ExtraCapacity("Crew"),
    ]
    run_id, _ = replanned(client, first, shop_changes=changes, what_if=True)
    result = client.result(run_id)
    assert {job.name: job.due for job in result.shop.jobs} == {"A": 5, "C": 30, "D": 40}
    assert len(result.shop.machines) == 3
    assert result.shop.machines[1].extra_shifts == ((24, 30),)
    assert result.shop.resources[0].capacity == 3
    assert check(result.shop, result) == []
    assert client.get_run(run_id).origin.kind == "what_if"


def test_a_new_export_keeps_the_changes_that_it_does_not_speak_of(client, first):
    second = replanned(
        client, first, shop_changes=[MachineDown("Saw", 20, 22), CancelledOrder("C")]
    )
    files = [Source("orders.csv", b"newer")]
    third = replanned(client, second, shop=replace(SHOP, name="Tuesday"), sources=files)
    shop = client.get_shop(third[0])
    assert (shop.name, len(shop.jobs), shop.machines[0].downtime) == ("Tuesday", 2, ((20, 22),))
    assert client.get_sources(third[0]) == files


def test_an_edit_moves_only_what_it_must_and_its_pin_can_be_taken_away(client, first):
    moved = chosen(client, client.edit_solution(*first, "C", "Cut", start=7))
    assert starts(client, moved) == starts(client, first) | {("C", "Cut"): 7, ("C", "Mill"): 9}
    with pytest.raises(InputError, match="is taken by job 'C'"):
        client.edit_solution(*moved, "B", "Cut", start=8)
    freed = chosen(client, client.edit_solution(*moved, "C", "Cut", unpin=True))
    assert starts(client, freed) == starts(client, moved)
    assert client.get_shop(freed[0]).jobs[2].operations[0].pinned_start is None


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"shop_changes": [MachineDown("Lathe", 1, 2)]}, "changes[0].machine"),
        ({"shop_changes": [CancelledOrder("A"), MachineDown("Saw", 2, 1)]}, "changes[1].end"),
        ({"shop_changes": [MachineDown("Saw", "soon", 2)]}, "shop_changes"),
        ({"now": float("nan")}, "now"),
        ({"freeze": -1}, "freeze"),
    ],
)
def test_a_bad_replan_names_its_field(client, first, arguments, field):
    with pytest.raises(InputError) as refusal:
        client.replan_solution(*first, **arguments)
    assert refusal.value.field == field


def test_a_repeated_request_makes_one_run(client, first):
    key = f"after {first[0]}"
    assert replanned(client, first, request_id=key) == replanned(client, first, request_id=key)


def test_one_plan_of_a_family_is_in_force(client, first):
    second = replanned(client, first)
    stranger = chosen(client, client.create_plan(SHOP, generations=1, width=2))
    for plan in (first, stranger, second):
        adoption = client.adopt_solution(*plan)
    assert client.adopt_solution(*second) == adoption
    family = [(a.run_id, a.in_force) for a in client.list_adoptions(first[0])]
    assert family == [(second[0], True), (first[0], False)]
    assert client.list_adoptions(stranger[0])[0].in_force

    with pytest.raises(NotFoundError):
        client.adopt_solution(first[0], 999)
    running = client.create_plan(SHOP, generations=ENDLESS)
    with pytest.raises(ParetoshopError, match="stop it first"):
        client.adopt_solution(running.id, 1)
    client.stop(running.id)

    with pytest.raises(ParetoshopError, match=f"^'{adoption.plant}' runs by a plan of run"):
        client.delete(second[0])
    assert client.list_adoptions(second[0])[0] == adoption
    client.delete(stranger[0], force=True)
    client.delete(first[0])
    assert client.get_sources(second[0]) == SOURCES
    assert client.list_offers(second[0])


def stored(folder, sql):
    with closing(sqlite3.connect(folder / FILE_NAME)) as database:
        return database.execute(sql).fetchall()


def orchestrator(folder, *flags):
    """With no workers, which reading and adopting do not need."""
    nobody = f"127.0.0.1:{free_port()}"
    workers = ("--decoder", nobody, "--evolution", nobody, "--local-search", nobody)
    service = Service(folder, "serve", "orchestrator", "--state", folder, *workers, *flags)
    return closing(service.ready())


@pytest.mark.slow
def test_a_database_of_version_1_is_migrated_and_its_plan_in_force_never_expires(tmp_path):
    shutil.copy(HERE / "version-1" / FILE_NAME, tmp_path)
    with orchestrator(tmp_path) as service, Client(service.address) as client:
        run = next(run for run in client.list_runs() if run.state == "finished")
        adoption = client.adopt_solution(*chosen(client, run))
        assert client.get_sources(run.id) == []
    assert stored(tmp_path, "PRAGMA user_version") == [(SCHEMA_VERSION,)]
    with orchestrator(tmp_path, "--retention", 1e-9) as service, Client(service.address) as client:
        assert client.list_adoptions() == [adoption]
        assert [each.id for each in client.list_runs() if each.ended] == [run.id]


@pytest.mark.slow
def test_a_database_of_version_2_opens_whole_and_files_go_with_their_last_run(tmp_path):
    shutil.copy(HERE / "version-2" / FILE_NAME, tmp_path)
    with orchestrator(tmp_path) as service, Client(service.address) as client:
        second, first = client.list_runs()
        assert (second.origin.run_id, second.origin.kind) == (first.id, "replan")
        adoptions = [(each.run_id, each.in_force) for each in client.list_adoptions()]
        assert adoptions == [(second.id, True), (first.id, False)]
        adopted = second.id, client.list_adoptions()[0].solution_id
        assert starts(client, adopted)["B", "Mill"] == 11
        assert starts(client, chosen(client, second))["B", "Mill"] == 7
        assert client.get_sources(second.id) == SOURCES
        client.delete(first.id)
        client.delete(second.id, force=True)
    assert stored(tmp_path, "SELECT * FROM sources") == []


@pytest.mark.slow
def test_the_changes_in_a_database_of_version_2_can_be_dropped(tmp_path):
    (tmp_path / "state").mkdir()
    shutil.copy(HERE / "version-2" / FILE_NAME, tmp_path / "state")
    with serving(tmp_path) as address, Client(address) as client:
        second = chosen(client, client.list_runs()[0])
        [entry] = client.list_changes(second[0])
        assert entry.change == MachineDown("Mill", 5, 7)
        kept = replanned(client, second)
        dropped = replanned(client, kept, shop_changes=[DroppedChange(entry.number)])
        downtime = [client.get_shop(run).machines[1].downtime for run, _ in (kept, dropped)]
        assert downtime == [((5, 7),), ()]
        client.delete(kept[0])
        client.delete(dropped[0])
    assert stored(tmp_path / "state", "SELECT * FROM exports") == []


def test_a_replan_that_races_the_deletion_of_its_parent_is_whole_or_refused(client, first):
    for attempt in range(15):
        parent = replanned(client, first)
        deletion = threading.Timer(attempt / 2000, client.delete, [parent[0]])
        deletion.start()
        with suppress(NotFoundError):
            assert client.get_sources(replanned(client, parent)[0]) == SOURCES
        deletion.join()
    with pytest.raises(NotFoundError):
        client.list_changes(parent[0])
