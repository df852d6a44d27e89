from dataclasses import replace

import pytest

from paretoshop import Job, Machine, Material, Operation, Resource, Shop, Solution, check
from paretoshop import ScheduledOperation as Row
from paretoshop.shop.history import with_changed
from tests.results.forge import FORGE, FORGED, PLAN, SCORES
from tests.results.samples import result_of
from tests.results.test_check_plants import kinds, places


def moved(changes):
    """Rows by their index, each with a new start and end, and perhaps a setup and its start."""
    rows = [Row(*row[:3], *changes[n]) if n in changes else row for n, row in enumerate(PLAN)]
    return result_of(Solution(1, SCORES, rows))


def test_a_valid_plan_has_no_faults():
    assert check(FORGE, FORGED) == []


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({0: (0.5, 4.5)}, ("transport", "Gear", "Cut")),
        ({1: (4.5, 8.5, 1, 3.5)}, ("setup", "Gear", "Mill")),
        ({3: (15.5, 17.5), 6: (17.5, 18.5)}, ("max_wait", "Gear", "Temper")),
        ({4: (9, 13, 1, 8)}, ("duration", "Pin", "Harden")),
        ({4: (10, 14, 1, 9)}, ("overlap", "Pin", "Harden")),
        ({5: (18, 23)}, ("break", "Ring", "Harden")),
        ({6: (15, 16)}, ("stock", "Box", "Fit")),
    ],
)
def test_a_planted_fault_is_found_at_its_place_and_nowhere_else(changes, fault):
    assert places(FORGE, moved(changes)) == {fault}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"size": 4.5}, "has a size of 10.5, and the machine holds 10"),
        ({"family": "shallow"}, "it is of family 'shallow'"),
        ({"max_duration": 4.5}, "lasts 5, and it may stay for 4.5"),
    ],
)
def test_a_batch_that_is_not_allowed_is_found(fields, words):
    [fault] = check(with_changed(FORGE, {("Pin", "Harden"): fields}), moved({}))
    assert (fault.kind, fault.job) == ("batch", "Pin")
    assert words in fault.message


def test_nothing_joins_a_batch_that_has_begun():
    begun = Operation({"Oven": 5}, pinned_machine="Oven", pinned_start=0, pin_kind="begun")
    jobs = [Job("In", [begun], family="soft"), Job("New", [Operation({"Oven": 5})], family="soft")]
    shop = Shop(jobs, [Machine("Oven", batch_capacity=2)])
    rows = [Row(job.name, job.operations[0].name, "Oven", 0, 5) for job in shop.jobs]

    [fault] = check(shop, result_of(Solution(1, {"makespan": 5}, rows)))

    assert (fault.job, fault.kind) == ("New", "batch")
    assert "has begun without it" in fault.message


def test_only_one_row_of_a_batch_need_state_its_setup():
    assert check(FORGE, moved({2: (9, 14)})) == []


@pytest.mark.parametrize("name", SCORES)
def test_a_wrong_objective_is_found(name):
    [fault] = check(FORGE, result_of(Solution(1, SCORES | {name: SCORES[name] + 1}, PLAN)))
    assert fault.message == f"its {name} is {SCORES[name]}, not {SCORES[name] + 1}"


@pytest.mark.parametrize(("second", "first_start"), [(8, 3), (2, 5)])
def test_transfer_batches_bound_the_start_and_the_end(second, first_start):
    steps = [Operation({"A": 4}, transfer_share=0.5), Operation({"B": second})]
    shop = Shop([Job("J", steps)], transports=[("A", "B", 1 if second == 8 else 2)])

    def faults(start):
        return kinds(shop, Row("J", "O1", "A", 0, 4), Row("J", "O2", "B", start, start + second))

    assert (faults(first_start), faults(first_start - 0.5)) == (set(), {"transfer"})


def test_a_setup_on_an_unbroken_machine_may_not_lie_before_a_break():
    machine = Machine("M", downtime=[(1, 5)], unbroken=True)
    shop, row = (
        Shop([Job("J", [Operation({"M": 2}, setup=1)])], [machine]),
        Row("J", "O1", "M", 5, 7),
    )
    assert kinds(shop, row) == {"setup"}
    assert kinds(replace(shop, machines=[replace(machine, unbroken=False)]), row) == set()


def test_a_batch_has_its_machine_s_needs_once_and_each_member_s_own():
    def shop(needs):
        jobs = [Job(name, [Operation({"Oven": 2}, needs=needs)], family="F") for name in "AB"]
        oven = Machine("Oven", batch_capacity=2, needs=["Stoker"])
        return Shop(jobs, [oven], resources=[Resource("Stoker"), Resource("Tray")])

    rows = [Row(name, "O1", "Oven", 0, 2) for name in "AB"]
    assert (kinds(shop([]), *rows), kinds(shop(["Tray"]), *rows)) == (set(), {"resource"})


def test_what_comes_at_a_time_can_be_used_then_but_only_after_the_wait():
    maker = Job("Maker", [Operation({"A": 2}, wait=1, produces=["X"])])
    shop = Shop(
        [maker, Job("Taker", [Operation({"B": 1}, consumes=["X"])])], materials=[Material("X")]
    )
    made = Row("Maker", "O1", "A", 0, 2)
    faulty = [t for t in range(5) if kinds(shop, made, Row("Taker", "O1", "B", t, t + 1))]
    assert faulty == [0, 1, 2]


def test_begun_work_is_a_fact():
    """It took what the books do not show, and the wait after it cannot be kept."""
    steps = [
        Operation({"A": 1}, pinned_start=0, consumes={"X": 5}),
        Operation({"B": 1}, max_wait=0),
    ]
    taker = Job("Taker", [Operation({"A": 1}, consumes=["X"])])
    shop = Shop([Job("J", steps), taker], now=4, materials=[Material("X", 1, [(6, 1)])])
    rows = Row("J", "O1", "A", 0, 1), Row("J", "O2", "B", 4, 5)
    assert kinds(shop, *rows, Row("Taker", "O1", "A", 6, 7)) == set()
    assert kinds(shop, *rows, Row("Taker", "O1", "A", 5, 6)) == {"stock"}
