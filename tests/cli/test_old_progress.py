"""A replan takes the progress as of its `--now`, and says so if the table looks older."""

import pytest

ORDERS = "Order,Operation,Machine,Duration (h)\n" + "".join(f"{n},Cut,Saw,6\n" for n in "ABCDEFGH")
READING = ("--start", "2027-03-05 00:00", "--shifts", "shifts.csv")


@pytest.mark.parametrize(
    ("now", "flags", "is_warned"),
    [
        ("2027-03-09 06:00", (), True),
        ("2027-03-09 06:00", ("--as-of", "2027-03-05 18:00"), False),
        ("2027-03-09 06:00", ("--as-of", "2027-03-09 06:00"), False),
        ("2027-03-08 07:00", (), False),
    ],
)
def test_a_working_day_without_reports_is_warned_of_and_a_weekend_is_not(
    run, tmp_path, now, flags, is_warned
):
    (tmp_path / "orders.csv").write_text(ORDERS)
    (tmp_path / "shifts.csv").write_text("Machine,Shifts\nall,Mon-Fri 06:00-18:00\n")
    (tmp_path / "done.csv").write_text("Order,Operation,Actual end\nA,Cut,2027-03-05 12:00\n")
    run("plan", "orders.csv", *READING, "--generations", 1, "--output", "friday.json")

    earlier = ("--from", "friday.json", "--now", now, "--generations", 1)
    printed = run("replan", "orders.csv", *READING, "--progress", "done.csv", *earlier, *flags)

    assert ("reports nothing after Fri 5 Mar 12:00" in printed) == is_warned
    assert ("add --as-of" in printed) == is_warned
