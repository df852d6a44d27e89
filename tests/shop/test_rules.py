import pytest

from paretoshop import (
    InputError,
    Job,
    Machine,
    Need,
    Operation,
    Predecessor,
    Resource,
    Shifts,
    Shop,
)
from paretoshop.client.requests import run_request
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.precedence import predecessors, topological_order
from paretoshop_services.orchestrator.runs.requests import read_problem

CREW = Resource("Crew", 2)
DAY_CREW = Resource("Crew", 0, period=24, shifts=[(0, 8, 1)])


def job(name, time=1, on="M", **fields):
    return Job(name, [Operation({on: time}, **fields)])


def refusal(*jobs, machines=(), resources=(CREW,)):
    with pytest.raises(InputError) as caught:
        Shop(jobs, machines, resources=resources)
    return f"{caught.value.field} {caught.value}"


def test_needs_and_links_may_be_written_in_short():
    short = Operation({"M": 1}, after="Shaft", needs={"Crew": 0.5})
    long = Operation({"M": 1}, after=[Predecessor("Shaft", "")], needs=[Need("Crew", 0.5)])
    assert short == long
    assert Machine("M", needs=["Jig", ("Crew", 2)]).needs == (Need("Jig", 1), Need("Crew", 2))


def test_predecessors_are_numbered_and_ordered():
    two = [Operation({"M": 1}), Operation({"M": 1}, after=[("B", "O1"), "C", "C", ("A", "O1")])]
    shop = Shop([Job("A", two), Job("B", [Operation({"M": 1})] * 2), job("C", after="B")])
    assert predecessors(shop) == [[], [0, 2, 4], [], [2], [3]]
    assert topological_order(predecessors(shop)) == [0, 2, 3, 4, 1]


def test_two_jobs_may_wait_for_each_other_at_different_steps():
    def crossing(name, other):
        return Job(name, [Operation({"M": 1}), Operation({"M": 1}, after=[(other, "O1")])])

    assert len(topological_order(predecessors(Shop([crossing("A", "B"), crossing("B", "A")])))) == 4


def test_a_cycle_names_its_jobs_and_no_others():
    ring = job("A", after="B"), job("B", after="C"), job("C", after="A")
    message = refusal(job("Behind", after="B"), *ring)
    assert "'B' waits for 'C', which waits for 'A', which waits for 'B'" in message
    assert "Behind" not in message
    assert "'A' waits for itself" in refusal(job("A", after="A"))


def test_a_long_cycle_is_named_in_short():
    message = refusal(*(job(f"J{n}", after=f"J{(n + 1) % 3000}") for n in range(3000)))
    assert "2,990 more" in message
    assert len(message) < 500


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"after": "X"}, "after job 'X', which the shop does not have"),
        ({"after": [("B", "Weld")]}, "operation 'Weld', which job 'B' does not have"),
        ({"after": [7]}, "must be text"),
        ({"needs": ["Jig"]}, "it needs 'Jig', and the shop has no such resource"),
        ({"needs": {"Crew": 2.5}}, "it needs 2.5 of 'Crew', which has at most 2"),
        ({"needs": [("Crew", 1), ("Crew", 1.5)]}, "it needs 2.5 of 'Crew'"),
        ({"needs": {"Crew": -1}}, "its need of 'Crew' is negative"),
        ({"wait": -1}, "its wait is negative"),
        ({"setup": float("nan")}, "its setup must be a number"),
        ({"planned_start": 0.1234567}, "too many decimals"),
        ({"labels": {"Quantity": 40}}, "its label 'Quantity' must be text"),
        ({"labels": {"": "x"}}, "a name is missing"),
    ],
)
def test_a_wrong_operation_is_named(fields, cause):
    message = refusal(job("B"), job("A", **fields))
    assert message.startswith("jobs[1].operations[0] job 'A', operation 'O1'")
    assert cause in message


@pytest.mark.parametrize(
    ("resources", "cause"),
    [
        ([CREW, CREW], "two resources are named 'Crew'"),
        ([Resource("Crew", -1)], "its capacity is negative"),
        ([Resource("Crew", 1e9)], "count it in a larger unit"),
        ([Resource("Crew", shifts=[(0, 8, 1)])], "longer than its period (0)"),
        ([Resource("Crew", overrides=[(8, 8, 1)])], "must end after it starts"),
        ([Resource("Crew", period=2, shifts=[(0, 1, 2)], overrides=[(0, 1e12, 1)])], "far ahead"),
    ],
)
def test_a_wrong_resource_is_named(resources, cause):
    assert cause in refusal(job("A"), resources=resources)


def test_a_need_that_can_never_be_met_is_named():
    nights = Machine("M", shifts=Shifts(24, [(12, 20)]), needs=["Crew"])
    once = Resource("Crew", 0, overrides=[(0, 100, 1)])
    assert "never work" in refusal(job("A"), machines=[nights], resources=[DAY_CREW])
    assert "1 of 'Crew', and can never" in refusal(job("A", 9, needs="Crew"), resources=[DAY_CREW])
    assert "once its overrides are past" in refusal(job("A", needs="Crew"), resources=[once])


def test_an_option_whose_needs_cannot_be_met_is_dropped():
    operation = Operation({"Manned": 1, "Robot": 2}, needs={"Crew": 1.5})
    machines = [Machine("Manned", needs=["Crew"]), Machine("Robot")]
    shop = Shop([Job("A", [operation])], machines, resources=[CREW])
    assert [mode.machine for mode in ShopCalendar(shop).usable_modes(operation)] == ["Robot"]


def test_periods_that_hardly_ever_meet_are_refused():
    machine = Machine("M", shifts=Shifts(1_000_003, [(0, 9)]), needs=["Crew"])
    crew = Resource("Crew", 0, period=1_000_033, shifts=[(0, 9, 1)])
    assert "give them one period" in refusal(job("A"), machines=[machine], resources=[crew])


def test_waits_and_setups_count_towards_what_can_be_counted():
    for field in ("wait", "setup"):
        assert "counted exactly" in refusal(*(job(name, **{field: 6e14}) for name in "AB"))


def test_a_pin_must_leave_time_for_predecessors_and_their_waits():
    part = job("Part", 2, wait=3)
    assert Shop([job("A", after="Part", pinned_start=5), part])
    message = refusal(job("A", after="Part", pinned_start=4), part)
    assert "job 'Part', which it follows, cannot be ready before 5" in message


def test_pins_may_overlap_on_an_unlimited_machine_as_far_as_its_crew_goes():
    hall = [Machine("M", unlimited=True, needs=["Crew"])]
    jobs = [job(name, 3, pinned_start=start) for start, name in enumerate("ABC")]
    assert Shop(jobs[:2], hall, resources=[CREW])
    assert "needs 3 of 'Crew' at 2, and there is 2" in refusal(*jobs, machines=hall)


def test_a_pin_must_find_its_own_needs():
    late = job("A", 2, needs="Crew", pinned_start=7)
    assert "lacks that from its pinned start (7)" in refusal(late, resources=[DAY_CREW])


def test_pinned_work_over_countless_shifts_is_refused_at_once():
    machine = Machine("M", shifts=Shifts(2, [(0, 1)]), needs=["Crew"])
    with pytest.raises(InputError, match="pauses over"):
        Shop(
            [job("A", 10**12, pinned_start=0)], [machine], resources=[CREW], pause_over_breaks=True
        )


def test_moves_cannot_be_counted_without_an_earlier_plan():
    def read(shop):
        return read_problem(
            run_request(shop, {"objectives": ["moved_operations"]}, ()), is_derived=False
        )

    assert read(Shop([job("A", planned_start=0)]))
    assert read(Shop([job("A")], now=5))
    with pytest.raises(InputError, match="moved_operations needs an earlier plan"):
        read(Shop([job("A")]))
