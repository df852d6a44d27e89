import json

from tests.formats.samples import EXAMPLES, LONG
from tests.support import run_cli

WEEK = EXAMPLES / "week"


def test_inspect_reports_on_stdout_and_warns_on_stderr(tmp_path):
    (tmp_path / "shop.csv").write_text("Ticket,op,M1,M2,Notes\nA,1,0.1,5,hot\nA,2,-,0.2,\n")
    done = run_cli("inspect", "shop.csv", "--json", "--column", "Job=Ticket", cwd=tmp_path)
    expected = {"jobs": 1, "machines": 2, "operations": 2, "options": 3, "min_total_workload": 0.3}
    assert json.loads(done.stdout).items() >= expected.items()
    assert "ignored columns: 'Notes'" in done.stderr


def test_a_broken_file_is_one_message_and_status_2(tmp_path):
    (tmp_path / "shop.csv").write_text(LONG.replace("2.5", "-1"))
    done = run_cli("inspect", "shop.csv", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    [message] = done.stderr.splitlines()
    assert "shop.csv, line 4, column 4 ('duration'): -1 is negative" in message


def test_convert_gathers_a_weeks_files_in_one_workbook(tmp_path):
    flags = ["--start", "2027-01-04 06:00", "--breaks", "pause", "--setups", WEEK / "setups.csv"]
    flags += ["--shifts", WEEK / "shifts.csv", "--downtime", WEEK / "breakdown.csv"]
    converted = run_cli("convert", WEEK / "orders.csv", tmp_path / "week.xlsx", *flags)
    assert "does not hold" not in converted.stderr
    report = " ".join(run_cli("inspect", tmp_path / "week.xlsx").stdout.split())
    for fact in ("Setups 16", "Downtime windows 1", "pause over breaks", "total_tardiness"):
        assert fact in report


def test_convert_says_what_is_lost_and_spares_its_source(tmp_path):
    (tmp_path / "shop.csv").write_text(LONG)
    done = run_cli("convert", "shop.csv", "other.fjs", cwd=tmp_path)
    assert "does not hold the shop's job names, operation names, machine names." in done.stderr
    assert run_cli("convert", "shop.csv", "shop.csv", cwd=tmp_path).returncode == 2
    assert (tmp_path / "shop.csv").read_text() == LONG
