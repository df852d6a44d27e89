import shutil
import subprocess
import sys

import pytest

from benchmarks.peer_tables import core_gaps
from benchmarks.reference import KNOWN, Known, Score
from benchmarks.report import DOCS, PAGES, TABLES, update_docs
from benchmarks.runner import missing_runs
from benchmarks.solvers import BEST_SCHEDULES, run_paretoshop
from benchmarks.suites import trials_of
from benchmarks.trials import Record, Records, Trial
from paretoshop import Client, Result, check, read
from tests.support import ROOT

STEPS = [(1.0, Score(2.0, 210, 10)), (20.0, Score(0.5, 199, 50)), (45.0, Score(0.1, 196, 90))]


def test_a_front_is_scored_by_its_closest_solution_in_its_worst_objective():
    targets = [[10, 10, 100], [20, 5, 100]]
    known = Known("", 9, 10, False, front=targets, published=targets)
    assert known.score([[11, 10, 105], [19, 5, 100]]) == (pytest.approx(5), 11, 1)
    assert known.makespan_gap(11) == pytest.approx(10)


def test_suites_share_one_run(tmp_path):
    trials = trials_of(["core", "makespan", "published"], ["tabu"], ["mk10"], [1])
    (run,) = missing_runs(trials, Records(tmp_path))
    assert [trial.seconds for trial in run] == [30, 30, 60]


def test_a_long_run_on_disk_gives_a_shorter_trial_only_what_it_had_by_then(tmp_path):
    Records(tmp_path).add(Record(Trial("published", "tabu", "mk10", 1, 60), 60, STEPS))
    records = Records(tmp_path)
    assert records.supply(Trial("core", "tabu", "mk10", 1, 30))
    assert records.of("core")[0].score == STEPS[1][1]
    assert not records.supply(Trial("core", "tabu", "mk10", 2, 30))
    assert not records.supply(Trial("core", "tabu", "mk10", 1, 90))


def test_a_run_that_was_stopped_serves_only_the_trials_that_it_settled(tmp_path):
    records = Records(tmp_path)
    records.add(Record(Trial("makespan", "tabu", "mk06", 1, 30), 2, [(2.0, Score(1.0, 57, 3))]))
    assert records.supply(Trial("makespan", "tabu", "mk06", 1, 60))
    assert not records.supply(Trial("core", "tabu", "mk06", 1, 30))


def test_the_core_table_names_losses_and_peers_that_found_nothing(tmp_path):
    records = Records(tmp_path)
    records.add(Record(Trial("core", "tabu", "mk10", 1, 30), 30, STEPS[:2]))
    records.add(Record(Trial("core", "pymoo", "mk10", 1, 30), 30, [(9.0, Score(1.0, 205, 0))]))
    records.add(Record(Trial("core", "cpsat-2", "mk10", 1, 30), 30))
    text = core_gaps(records)
    assert "| mk10 | 2.000 | 0.500 | none found | - | 1.000 |" in text
    assert "at 3 s loses to: pymoo NSGA-II on mk10" in text


def test_a_report_rewrites_only_the_tables_that_have_records(tmp_path):
    for page in PAGES:
        shutil.copy(DOCS / page, tmp_path)
    records = Records(tmp_path)
    records.add(Record(Trial("published", "tabu", "mk10", 7, 25), 25, STEPS[:2]))
    update_docs(records, tmp_path)
    pages = "".join((tmp_path / page).read_text() for page in PAGES)
    assert "| **All** | 118 | 50 |\n\n`tabu`: seed 7; limit 25 s.\n<!-- /published -->" in pages
    assert (tmp_path / "paper.md").read_text() == (DOCS / "paper.md").read_text()
    assert all(f"<!-- {name} -->" in pages for name in TABLES)


def test_the_harness_stops_a_run_at_the_proved_front(server, shared):
    shop = read(shared / "data/instances" / KNOWN["sfjs01"].path)
    with Client(server) as client:
        record = run_paretoshop(client, shop, [Trial("proved", "tabu", "sfjs01", 1, 600)])
    assert record.front == sorted(KNOWN["sfjs01"].front)
    assert record.watched < 600


KEPT = sorted({"lar04_1", "sm04_1", *(path.stem for path in BEST_SCHEDULES.glob("*.json"))})


@pytest.mark.parametrize("name", KEPT)
def test_a_kept_schedule_is_valid(shared, name):
    shop = read(shared / "data/instances" / KNOWN[name].path)
    assert check(shop, Result.load(BEST_SCHEDULES / f"{name}.json")) == []


def test_a_dry_run_adds_up_the_time_limits(tmp_path):
    flags = ["--suite=table3", "--seconds=6", "--dry-run", f"--results={tmp_path}"]
    command = [sys.executable, "-m", "benchmarks", "run", tmp_path, *flags]
    output = subprocess.check_output(command, cwd=ROOT, text=True)
    assert output == "50 runs to make, with time limits of 5.0 minutes in all\n"
