import pytest

from paretoshop.shop.model import Setup
from tests.formats.samples import reading, refusal, routes, shop_of

FJS = "2 3\n2 2 1 7 3 9 1 2 4\n1 1 3 6\n"
FLEXIBLE = {"J1": [{"M1": 7, "M3": 9}, {"M2": 4}], "J2": [{"M3": 6}]}
WITH_SETUPS = """\
2 2
1 2 1 5 2 6
1 1 1 7

9 3
4 9

9 1000000
1000000 1000000
"""


@pytest.mark.parametrize(
    "text",
    [
        FJS,
        "2 3 1.33\n2 2 1 7 3 9 1 2 4\n1 1 3 6",
        "2 3 1,33\r2 2 1 7 3 9 1 2 4\r1 1 3 6\r\x1a",
        "2\t3\t2\r\n\t2\t2\t1\t7\t3\t9\t1\t2\t4\r\n\r\n1\t1\t3\t6\r\n",
        "# job, machine, time\n\n2 3 // sizes\n2 2 1 7 3 9 1 2 4 % first\n1 1 3 6\n",
        "2 3\n2\n 2 1 7 3 9\n 1 2 4\n1\n 1 3 6\n",
        "2 3\n2 2 1 7 3 9 1 2 4 1 1 3 6\n",
        "2,3\n2,2,1,7,3,9,1,2,4\n1,1,3,6,,,,,\n",
        "My shop\n2 3\n2 2 1 7.0 3 9 1 2 4\n1 1 3 6\n",
    ],
)
def test_fjs_dialects(text):
    assert routes(shop_of(text)) == FLEXIBLE


def test_a_machine_keeps_its_number_and_idle_ones_count():
    shop = shop_of("1 4\n2 1 0 7 1 2 0\n")
    assert routes(shop) == {"J1": [{"M0": 7}, {"M2": 0}]}
    assert [machine.name for machine in shop.machines] == ["M0", "M1", "M2", "M3"]
    assert [step.name for step in shop.jobs[0].operations] == ["O1", "O2"]


@pytest.mark.parametrize(
    ("text", "format", "first"),
    [
        ("2 2\n1 8 0 9\n0 5 1 6\n", "orlib", 0),
        ("2 2\n2 8 1 9\n1 5 2 6\n", "orlib", 1),
        (" +++\n instance ab\n +++\n Tiny 2x2\n 2 2\n 1 8 0 9\n 0 5 1 6\n +++\n", "orlib", 0),
        (
            "Nb of jobs, Nb of Machines\n2 2 7 7 0 0\nTimes\n8 9\n5 6\nMachines\n2 1\n1 2",
            "taillard",
            1,
        ),
        ("2 2\n8 9\n5 6\n2 1\n1 2\n", "taillard", 1),
    ],
)
def test_classic_job_shops(text, format, first):
    one, two = f"M{first}", f"M{first + 1}"
    found = reading(text)
    assert found.format == format
    assert routes(found.shop) == {"J1": [{two: 8}, {one: 9}], "J2": [{one: 5}, {two: 6}]}


def test_numbers_that_fit_two_formats_need_a_choice():
    text = "1 2\n1 1 2 5\n"
    assert "--format orlib or --format fjs" in refusal(text)
    assert routes(shop_of(text, format="orlib")) == {"J1": [{"M1": 1}, {"M2": 5}]}
    assert routes(shop_of(text, "shop.fjs")) == {"J1": [{"M2": 5}]}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (FJS[:-3], 3, "cut off"),
        (FJS.replace("2 3", "3 3", 1), 3, "promises 3 jobs"),
        (FJS + "1 1 2 2\n", 4, "4 numbers left over"),
        (FJS.replace("2 4", "2 4 8"), 2, "1 number left over"),
        (FJS.replace("2 4", "2"), 2, "stops in operation 2"),
        (FJS.replace("7", "-7"), 2, "negative"),
        (FJS.replace("7", "seven"), 2, "not a number"),
        (FJS.replace("7", "1,500"), 2, "ambiguous"),
        (FJS.replace("7", "0.1234567"), 2, "decimals"),
        (FJS.replace("7", "9" * 30), 2, "limit"),
        (FJS.replace("1 1 3 6", "1 0"), 3, "no machine that can run"),
        (FJS.replace("1 1 3 6", "0"), 3, "no operations"),
        (FJS.replace("3 6", "4 6"), 3, "machine 4 is out of range"),
        (FJS.replace("3 6", "0 6"), 3, "all from 0 or all from 1"),
        (FJS.replace("3 9", "1 9"), 2, "two durations"),
        ("4000000000 3\n1 1 1 1\n", 1, "from 1 to 200,000"),
        ("1 4000000000\n1 1 1 1\n", 1, "from 1 to 10,000"),
        ("1 1,500\n1 1 1 1\n", 1, "from 1 to 10,000"),
        ("1 1\n4000000000 1 1 1\n", 2, "cut off"),
        ("2 2\n1 8 0 9\n0 5\n", 3, "cut off"),
        ("1 2\n0 8 1 9\ninstance two\n1 2\n0 1 1 1\n", 3, "second shop"),
        ("2 2\nTimes\n8 9\n5 6\nMachines\n2 1\n", 6, "cut off"),
        (WITH_SETUPS.removesuffix("1000000 1000000\n"), 5, "As setups"),
        (WITH_SETUPS.replace("9 3", "9 1000000"), 5, "J2/O1 can follow J1/O1 on M1"),
    ],
)
def test_faults_name_their_line(text, line, cause):
    message = refusal(text)
    assert message.startswith(f"shop.txt, line {line}:")
    assert cause in message


def test_sums_that_would_overflow_are_refused():
    assert "shop.txt" in refusal(f"1 1\n2 1 1 {9 * 10**14} 1 1 {9 * 10**14}\n")


def test_only_setups_that_can_occur_enter_the_shop():
    shop = shop_of(WITH_SETUPS)
    assert shop.setups == (Setup("J1/O1", "J2/O1", 3, "M1"), Setup("J2/O1", "J1/O1", 4, "M1"))
    assert [job.operations[0].family for job in shop.jobs] == ["J1/O1", "J2/O1"]


TWO_JOBS = "2 2\n2 1 1 4 2 1 3 2 5\n1 2 1 6 2 2\n"


def test_setups_by_job_leave_out_what_cannot_occur():
    shop = shop_of(TWO_JOBS + "\n7 3\n2 8\n\n9 1\n4 1000000\n")
    assert {(s.before, s.after, s.machine): s.duration for s in shop.setups} == {
        ("J1", "J1", "M1"): 7,
        ("J1", "J2", "M1"): 3,
        ("J2", "J1", "M1"): 2,
        ("J1", "J2", "M2"): 1,
        ("J2", "J1", "M2"): 4,
    }
    assert [job.family_of(job.operations[0]) for job in shop.jobs] == ["J1", "J2"]


def test_one_matrix_of_jobs_serves_all_machines():
    assert shop_of(TWO_JOBS + "0 3\n2 0\n") == shop_of(TWO_JOBS + "0 3\n2 0\n" * 2)
    assert "2 rows for each of 2 machines, not 3" in refusal(TWO_JOBS + "0 3\n2 0\n0 1\n")
