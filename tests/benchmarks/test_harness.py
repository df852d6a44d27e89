import re
import signal
import subprocess
import sys
from dataclasses import replace

import psutil
import pytest
from click.testing import CliRunner

from benchmarks.__main__ import PEER_RESULTS, main
from benchmarks.methods.records import RECORDS, keep_if_record, kept_makespan
from benchmarks.methods.values import solve
from benchmarks.problems.problem import Problem
from benchmarks.problems.public import open_shop, open_shops
from benchmarks.reference import KNOWN, Known
from benchmarks.report import blocks, read_docs, rewritten
from benchmarks.suites import SUITES
from benchmarks.trials import Measurement, Results, Trial
from benchmarks.validity import InvalidPlanError, require_valid
from paretoshop import Result, check
from tests.support import ROOT, wait_until
from tests.support.shops import TWO_JOBS


def results_of(path, *measurements):
    for trial, figures in measurements:
        Results().add(Measurement(Trial(*trial), figures), path)
    return Results(PEER_RESULTS, path)


def test_a_front_is_scored_by_its_closest_solution_in_its_worst_objective():
    targets = [[10, 10, 100], [20, 5, 100]]
    known = Known("", 9, 10, False, front=targets, published=targets)
    assert known.score([[11, 10, 105], [19, 5, 100]]) == (pytest.approx(5), 11, 1)


def test_a_table_has_the_mean_of_the_longest_runs_and_names_each_loss(tmp_path):
    results = results_of(
        tmp_path / "results",
        (("lawrence", "la21", 1, 1), {"value": 900, "best": 100}),
        (("lawrence", "la21", 1, 10), {"value": 104, "best": 100}),
        (("lawrence", "la21", 2, 10), {"value": 108, "best": 100}),
        (("lawrence", "la22", 1, 10), {"value": 50, "best": 50}),
    )
    text = blocks(results, ["lawrence"])["lawrence"]
    assert "| All | 2 | 0 | 1 | 1 | +3.00% |" in text
    assert "la21 106 (100)" in text
    assert "Seeds 1, 2 (not each on every shop), limit 10 s. Run on 2 of the suite's 20" in text


def test_the_core_table_names_losses_and_peers_that_found_nothing(tmp_path):
    results = results_of(
        tmp_path / "results",
        (("front", "med03_1", 1, 30), {"front_gap": 7.0, "makespan": 240}),
        (("cpsat", "med03_1", 1, 30), {"front_gap": 32.451, "makespan": 308}),
        (("cpsat-sweep", "med03_1", 1, 30), {"front_gap": None, "makespan": None}),
        (("pymoo", "med03_1", 1, 30), {"front_gap": 6.0, "makespan": 251}),
    )
    text = blocks(results, ["core"])["core"]
    assert "| 7.000 (240) | 32.451 (308) | none found |" in text
    assert "Loses to: pymoo NSGA-II on med03_1 (front gap)." in text


def test_a_report_rewrites_only_the_blocks_that_have_results(tmp_path):
    assert blocks(Results(), ["twins", "core"]) == {}
    page = "<!-- a -->\nold\n<!-- /a -->\ntext\n<!-- b -->\nold\n<!-- /b -->"
    assert rewritten(page, {"a": "new", "c": "lost"}) == page.replace("old", "new", 1)


def test_a_partial_run_changes_only_its_own_headline(tmp_path):
    results = results_of(
        tmp_path / "results", (("lawrence", "la21", 1, 1), {"value": 9, "best": 9})
    )
    before = (ROOT / "README.md").read_text()
    after = rewritten(before, blocks(results, ["lawrence"], shown=before))
    lines = zip(before.splitlines(), after.splitlines(), strict=True)
    [changed] = [new for old, new in lines if new != old]
    assert changed.startswith("| Weighted tardiness | Of 1: 0 better, 1 equal, 0 worse.")


def test_every_suite_has_a_place_in_the_docs():
    pages = read_docs(ROOT)
    assert [name for name in SUITES if f"<!-- {name} -->" not in pages] == []


def test_only_the_runs_that_are_missing_or_failed_are_made(tmp_path):
    path = tmp_path / "results"
    results_of(path, (("due", "mk06", 1, 6), {"value": 57}), (("shifts", "mk06", 1, 6), {}))
    arguments = ["run", "twins:6", "--shop=mk06", "--dry-run", f"--results={path}"]
    listed = CliRunner().invoke(main, arguments).stdout.splitlines()
    assert [line.split()[0] for line in listed] == ["holiday", "shifts", "crew", "plain"]


def test_a_run_is_stopped_at_the_known_optimum(client):
    objectives = ["makespan", "total_workload"]
    figures, result = solve(
        client, Problem(TWO_JOBS, bound=3), objectives=objectives, time_limit=600
    )
    assert (figures["value"], result.stop_reason) == (3, "stopped")
    (plan,) = result.solutions
    wrong = replace(plan, schedule=[row._replace(machine="fast") for row in plan.schedule])
    with pytest.raises(InvalidPlanError):
        require_valid(TWO_JOBS, replace(result, solutions=[wrong]))


def test_a_record_must_beat_both_the_published_value_and_the_kept_one(client, tmp_path):
    result = client.solve(TWO_JOBS, generations=3)
    slow = replace(result, solutions=[result.pick("total_workload")], chosen=None)
    for found, published, kept in (slow, 4, None), (slow, 5, 4), (result, 5, 3), (slow, 5, 3):
        keep_if_record("two", found, published, tmp_path)
        assert kept_makespan("two", tmp_path) == kept


@pytest.mark.parametrize("name", sorted(path.stem for path in RECORDS.glob("*.json")))
def test_a_kept_schedule_is_valid_and_a_record(data, name):
    problem = open_shop(name)
    assert check(problem.shop, Result.load(RECORDS / f"{name}.json")) == []
    assert kept_makespan(name) < problem.best


def test_the_docs_list_and_count_the_records_that_are_kept(data):
    pages = read_docs(ROOT)
    assert rewritten(pages, blocks(Results(), ["records"], shown=pages)) == pages


def test_open_shops_are_compared_with_the_best_published_makespans(data):
    best = {name: int(row["best_published"]) for name, row in open_shops().items()}
    section = read_docs(ROOT).partition("<!-- open -->")[2].partition("<!-- /open -->")[0]
    cited = re.findall(r"(\w+) [\d.]+ \((\d+)\)", section.replace(",", ""))
    cited += [(name, KNOWN[name].best_makespan) for name in KNOWN.keys() & best.keys()]

    assert len(cited) > len(KNOWN.keys() & best.keys())
    assert [name for name, value in cited if int(value) != best[name]] == []


@pytest.mark.slow
def test_a_benchmark_that_is_terminated_ends_its_services(tmp_path):
    flags = ["--shop=1000", "--seconds=600", f"--results={tmp_path / 'results'}"]
    command = [sys.executable, "-m", "benchmarks", "run", "generated", *flags]
    with subprocess.Popen(command, cwd=ROOT) as benchmark:
        try:
            process = psutil.Process(benchmark.pid)
            wait_until(lambda: len(process.children(recursive=True)) >= 5)
            services = process.children(recursive=True)
        finally:
            benchmark.send_signal(signal.SIGTERM)
    assert psutil.wait_procs(services, timeout=60)[1] == []
