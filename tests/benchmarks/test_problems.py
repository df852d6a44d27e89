import pytest

from benchmarks.problems import flow, people, public
from benchmarks.problems.flow_plants import FLOW, flow_plant
from benchmarks.problems.generated import EVERYTHING, generated_plant
from benchmarks.problems.people_plants import people_plant
from benchmarks.problems.twins import twin
from paretoshop import InputError, check


def operations(shop):
    return [operation for job in shop.jobs for operation in job.operations]


SIGNS = {
    "shifts": lambda shop: any(machine.shifts for machine in shop.machines),
    "pausing": lambda shop: shop.pause_over_breaks,
    "downtime": lambda shop: any(machine.downtime for machine in shop.machines),
    "setups": lambda shop: bool(shop.setups),
    "releases": lambda shop: any(job.release for job in shop.jobs),
    "pins": lambda shop: any(step.pinned_start for step in operations(shop)),
    "assemblies": lambda shop: any(step.after for step in operations(shop)),
    "waits": lambda shop: any(step.wait for step in operations(shop)),
    "operation_setups": lambda shop: any(step.setup for step in operations(shop)),
    "outside": lambda shop: any(machine.unlimited for machine in shop.machines),
    "crews": lambda shop: any(machine.needs for machine in shop.machines),
    "tools": lambda shop: any(step.needs for step in operations(shop)),
}


@pytest.mark.parametrize("feature", sorted(EVERYTHING))
def test_each_switch_gives_its_feature_and_no_other(feature):
    shop = generated_plant(600, features={feature}, load=0.2)
    assert len(operations(shop)) == 600
    assert [name for name, has in SIGNS.items() if has(shop)] == [feature]


FLOW_SIGNS = {
    "ovens": lambda shop: any(machine.batch_capacity for machine in shop.machines),
    "transfers": lambda shop: any(step.transfer_share for step in operations(shop)),
    "max_waits": lambda shop: any(s.max_wait and s.size == 1 for s in operations(shop)),
    "transport": lambda shop: bool(shop.transports),
    "materials": lambda shop: any(step.produces for step in operations(shop)),
    "prices": lambda shop: any(machine.rate for machine in shop.machines),
}


@pytest.mark.parametrize("feature", sorted(FLOW))
def test_each_switch_of_the_flow_gives_its_feature_and_no_other(feature):
    shop = flow_plant(600, features={feature})
    assert len(operations(shop)) == 600
    assert [name for name, has in FLOW_SIGNS.items() if has(shop)] == [feature]


@pytest.mark.parametrize(
    ("read", "name"),
    [
        (flow.ovens, "osp001-n10-k2-a2"),
        (flow.stock, "BL_bl2002"),
        (flow.transport, "mfjst01"),
        (flow.no_wait, "ta1"),
    ],
)
def test_a_small_public_shop_of_each_flow_gets_its_published_value(client, data, read, name):
    problem = read(name)
    result = client.solve(problem.shop, objectives=[problem.objective], generations=4)
    assert check(problem.shop, result) == []
    assert problem.value(result.solutions[0]) == problem.best


def test_the_project_that_is_listed_as_having_no_schedule_is_refused(client, data):
    with pytest.raises(InputError, match="the shop has no schedule"):
        client.solve(flow.stock_shop("KSD30_j07"), generations=1)


def test_each_worker_on_each_machine_is_an_option(data):
    options = people.workers("Fattahi1").shop.jobs[1].operations[0].all_options
    assert [(o.machine, o.needs[0].resource, o.duration) for o in options] == [
        ("M1", "W2", 49),
        ("M2", "W1", 71),
        ("M2", "W3", 68),
    ]


def test_a_project_has_its_teams_and_its_people_s_skills(data):
    shop = people.skills("set1a_sf0.5_nc1.5_n20_m10_00").shop
    assert [each.skills for each in shop.resources[1:3]] == [("S1", "S2", "S4"), ("S1",)]
    (step,) = shop.jobs[13].operations
    assert [(need.skill, need.amount) for need in step.needs] == [("S1", 1), ("S4", 2)]
    assert [link.job for link in step.after] == ["A9", "A10"]


@pytest.mark.parametrize("has_shifts", [True, False])
def test_a_plant_with_people_has_the_size_that_is_asked_for(has_shifts):
    shop = people_plant(600, 50, 10, has_shifts=has_shifts)
    skills = {skill for person in shop.resources for skill in person.skills}
    assert (len(operations(shop)), len(shop.resources), len(skills)) == (600, 50, 10)
    assert any(person.shifts or person.overrides for person in shop.resources) == has_shifts
    assert any(machine.unattended and machine.setup_needs for machine in shop.machines)


def test_a_seed_gives_one_plant():
    assert generated_plant(200, 1) == generated_plant(200, 1) != generated_plant(200, 2)


@pytest.mark.parametrize("kind", ["holiday", "shifts", "due", "crew"])
def test_a_twin_has_the_answer_of_its_plain_shop(client, data, kind):
    problem = twin("sfjs10", kind)
    result = client.solve(problem.shop, objectives=[problem.objective], generations=10)
    assert check(problem.shop, result) == []
    assert problem.value(result.solutions[0]) == problem.best


def test_lawrence_s_jobs_get_due_dates_and_weights(data):
    jobs = public.lawrence("la21").shop.jobs
    assert [job.weight for job in jobs] == [4] * 3 + [2] * 9 + [1] * 3
    assert jobs[0].due == 577


def test_cicirello_s_setups_include_each_job_s_first(data):
    shop = public.single("wt_sds_1").shop
    assert (len(shop.jobs), len(shop.setups)) == (60, 60 * 60)
    assert (shop.setups[0].before, shop.setups[0].after, shop.setups[0].duration) == ("", "J0", 43)


def test_a_line_has_its_machines_at_each_stage(data):
    first, *_ = jobs = public.flow_line("hybrid181").shop.jobs
    assert (len(jobs), len(first.operations)) == (50, 10)
    assert first.operations[1].options == {"S2M1": 16, "S2M2": 16, "S2M3": 16}
    assert public.flow_line("ta91").shop.jobs[0].operations[0].options == {"S1M1": 17}


def test_a_small_project_is_solved_to_its_optimum(client, data):
    problem = public.project("j301_9")
    result = client.solve(problem.shop, objectives=["makespan"], generations=10)
    assert check(problem.shop, result) == []
    assert problem.value(result.solutions[0]) == problem.best


def test_a_large_shop_is_read_from_its_zip_file(data):
    assert len(operations(public.large("dct-long-100-10000-1").shop)) == 10_000
