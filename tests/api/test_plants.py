"""A plant has one plan in force, and the server records who changed it."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest

from paretoshop import ConflictError, InputError, NotFoundError, ParetoshopError
from tests.api.calls import BRIEF, refused, tiny_shop


@pytest.fixture
def plant(request):
    return f"Works of {request.node.name}"


def key(plan):
    return plan["run_id"], plan["solution_id"]


def in_force(client, plant):
    adoption = client.get_plant(plant).in_force
    return adoption and (adoption.run_id, adoption.solution_id)


def test_two_plans_of_one_plant_are_never_both_in_force(api, client, plant):
    first, second, other = (api.tiny_plan(plant=name) for name in (plant, plant, plant + " 2"))
    assert in_force(client, plant) is None

    for plan in (first, other, second):
        api.AdoptSolution(**plan)

    history = [(a.run_id, a.in_force) for a in client.list_adoptions(plant=plant)]
    assert history == [(second["run_id"], True), (first["run_id"], False)]
    assert in_force(client, plant + " 2") == key(other)
    assert [run.id for run in client.list_runs(plant=plant)] == [second["run_id"], first["run_id"]]
    assert client.get_plant(plant) in client.list_plants()
    fetched = api.GetPlant(plant=plant, include_schedule=True)
    assert (fetched.plant.run_count, fetched.solution) == (2, api.GetSolution(**second).solution)


def test_of_several_who_saw_one_plan_only_one_adopts(api, client, plant):
    seen, *rivals = (key(api.tiny_plan(plant=plant)) for _ in range(4))
    client.adopt_solution(*seen, expected=())

    def adopts(plan):
        with suppress(ConflictError):
            return client.adopt_solution(*plan, expected=seen)

    with ThreadPoolExecutor() as pool:
        (winner,) = filter(None, pool.map(adopts, rivals))

    assert client.adopt_solution(winner.run_id, winner.solution_id, expected=seen) == winner
    with pytest.raises(ConflictError, match=f"of run {winner.run_id}, which somebody adopted at"):
        client.adopt_solution(*seen, expected=())
    assert [event.run_id for event in client.list_events(plant=plant)] == [winner.run_id, seen[0]]


def test_a_watcher_sees_each_plan_that_comes_into_force(api, client, plant):
    with closing(client.watch_plant(plant)) as watched:
        assert next(watched).run_count == 0
        for _ in range(2):
            plan = api.tiny_plan(plant=plant)
            api.AdoptSolution(**plan)
            assert next(watched).in_force.run_id == plan["run_id"]
        client.delete(plan["run_id"], force=True)
        assert next(watched).in_force is None


def test_the_plan_in_force_is_deleted_only_by_force_and_that_is_recorded(api, client, plant):
    run_id, solution_id = plan = key(api.tiny_plan(plant=plant))
    client.adopt_solution(*plan)

    with pytest.raises(ParetoshopError, match="delete it by force"):
        client.delete(run_id)
    client.delete(run_id, force=True)

    events = [(e.kind, e.run_id, e.solution_id) for e in client.list_events(plant=plant)]
    assert events == [("deleted", run_id, solution_id), ("adopted", run_id, solution_id)]
    refused(NotFoundError, api.GetPlant, plant=plant)


def test_a_replan_by_plant_is_safe_to_repeat_even_once_it_is_in_force(api, plant):
    api.tiny_plan(plant=plant)
    assert "has no plan in force" in str(refused(NotFoundError, api.ReplanSolution, plant=plant))
    api.AdoptSolution(**(plan := api.tiny_plan(plant=plant)))
    request = {"plant": plant, "now": 1, "settings": BRIEF, "request_id": plant}

    run = api.finished(api.ReplanSolution(**request).run)
    api.AdoptSolution(**api.chosen(run))

    assert (run.plant, run.origin.run_id) == (plant, plan["run_id"])
    assert api.ReplanSolution(**request).run.id == run.id
    assert refused(InputError, api.ReplanSolution, plant=plant, **plan).field == "plant"


def test_a_run_without_a_plant_founds_one_or_joins_one(api, client, plant):
    first, second, third = (api.tiny_plan(plant) for _ in range(3))
    replan = api.finished(api.ReplanSolution(**first, settings=BRIEF).run)

    founded = [client.adopt_solution(*key(plan)).plant for plan in (first, second)]
    client.adopt_solution(*key(third), plant=plant)

    assert founded == [plant, f"{plant} {second['run_id']}"]
    assert client.get_run(replan.id).plant == plant
    assert in_force(client, plant) == key(third)
    assert refused(InputError, api.AdoptSolution, **second, plant=plant).field == "plant"


def test_a_plant_is_renamed_with_its_history(api, client, plant):
    api.AdoptSolution(**(plan := api.tiny_plan(plant=plant)))
    api.tiny_plan(plant=plant + " taken")

    assert refused(InputError, api.RenamePlant, plant=plant, new_plant=plant + " TAKEN")
    renamed = client.rename_plant(plant, "Renamed works")

    assert renamed.in_force.run_id == plan["run_id"]
    assert api.ReplanSolution(plant="Renamed works", settings=BRIEF).run.plant == "Renamed works"
    assert [e.kind for e in client.list_events(plant="Renamed works")] == ["renamed", "adopted"]
    refused(NotFoundError, api.GetPlant, plant=plant)


@pytest.mark.parametrize("name", [" Works", "Works\n2", "w" * 201, "SPELLED ONCE"])
def test_a_doubtful_name_makes_no_plant(api, name):
    api.CreateRun(shop=tiny_shop(), settings=BRIEF, plant="Spelled once")

    assert refused(InputError, api.CreateRun, shop=tiny_shop(), plant=name).field == "plant"


def test_a_repeated_question_makes_its_runs_once(api):
    api.AdoptSolution(**api.tiny_plan(plant="Asked twice"))
    order = {"new_order": {"job": "C", "like": "A", "due": 1}}

    def ask(request_id):
        replan = {"plant": "Asked twice", "changes": [order], "settings": {"generations": 2}}
        options = api.PromiseOrder(replan=replan | {"request_id": request_id}).options
        return {option.run_id for option in options}

    first = ask("first")

    assert ask("first") == first
    assert api.GetPlant(plant="Asked twice").plant.run_count == 1 + len(first)
    assert ask("second").isdisjoint(first)
