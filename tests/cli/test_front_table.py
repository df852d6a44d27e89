from dataclasses import replace

from paretoshop import Result, Solution
from paretoshop.cli._front_table import print_front
from tests.support.shops import TWO_JOBS

OBJECTIVES = ("makespan", "total_tardiness", "total_workload")


def front(*points, **more):
    solutions = [
        Solution(number, dict(zip(OBJECTIVES, point, strict=True)))
        for number, point in enumerate(points, 1)
    ]
    figures = {"algorithm": "tabu", "seed": 1, "generations": 9, "seconds": 2.04}
    return Result(
        solutions=solutions, objectives=OBJECTIVES, stop_reason="stall", **figures, **more
    )


def test_the_table_marks_the_choices_and_the_gaps(capsys):
    bounds = dict(zip(OBJECTIVES, (40, 0, 150.5), strict=True))
    result = front((42, 30, 170), (44, 8, 155), (60, 7, 150.5), lower_bounds=bounds)

    print_front(result, result.pick("makespan"), saved=False)

    assert capsys.readouterr().out.splitlines() == [
        "3 solutions.",
        "The search stopped improving after 9 generations and 2.0 s.",
        "",
        "   id  makespan  total_tardiness  total_workload",
        "    1        42               30             170  picked, best makespan",
        "    2        44                8             155  balanced",
        "    3        60                7           150.5  best total_tardiness, total_workload",
        "bound        40                0           150.5  no schedule can beat these",
        "  gap     +5.0%                          optimal  from the best to the bound",
    ]


def test_no_gap_is_shown_to_bounds_that_are_all_far_off(capsys):
    result = front((80, 7704, 200), lower_bounds=dict(zip(OBJECTIVES, (40, 100, 150), strict=True)))

    print_front(result, result.pick(), saved=False)

    assert capsys.readouterr().out.splitlines()[-1].startswith("bound")


def test_a_plan_at_every_bound_is_called_proved(capsys):
    result = front((40, 0, 150), lower_bounds=dict(zip(OBJECTIVES, (40, 0, 150), strict=True)))

    print_front(result, result.pick(), saved=False)

    assert "The search proved that no schedule is better, after 9" in capsys.readouterr().out


def test_a_long_front_is_cut_short_and_keeps_its_marked_rows(capsys):
    result = front(*((step, 100 - step, 5) for step in range(101)))

    print_front(result, result.pick(), saved=False)

    lines = capsys.readouterr().out.splitlines()
    ids = [int(line.split()[0]) for line in lines[4:-2]]
    assert len(ids) == 12
    assert {1, 51, 101} <= set(ids)
    assert "12 of the 101" in lines[-1]


def test_a_name_cannot_act_on_the_terminal(capsys):
    result = front((1, 2, 3), shop=replace(TWO_JOBS, name="[red]\u202e"))

    print_front(result, result.pick(), saved=False)

    assert capsys.readouterr().out.startswith(r"[red]\u202e: 1 solution.")
