import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace

import psutil
import pytest

import paretoshop
from paretoshop import Job, Result
from paretoshop.runs.settings import ALGORITHMS
from tests.support import DEADLINE, PARETOSHOP, run_cli, wait_until
from tests.support.shops import ENDLESS, TWO_JOBS, WORKSHOP


def solved(*args, output):
    done = run_cli("solve", *args, "--output", output)
    assert done.returncode == 0, done.stderr
    return Result.load(output)


def test_the_front_goes_to_stdout_and_plain_progress_to_stderr(server, two_jobs):
    done = run_cli("solve", two_jobs, "--generations", 3, "--server", server)

    assert done.returncode == 0
    assert done.stdout.startswith("two jobs: 2 solutions.")
    assert "generation 1 " in done.stderr
    assert "\x1b" not in done.stdout + done.stderr


def test_a_terminal_shows_progress_in_place(server, two_jobs):
    screen, terminal = pty.openpty()
    command = [*PARETOSHOP, "solve", two_jobs, "--generations", "3", "--server", server]
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen(command, stdout=terminal, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        # Linux ends a terminal's output with an error.
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)

    erase_line = b"\x1b[2K"
    assert process.returncode == 0
    assert shown.index(b"generation 3") < shown.rindex(erase_line) < shown.index(b"best makespan")


@pytest.mark.slow
def test_a_width_is_suggested_when_the_default_would_leave_cores_idle(two_jobs):
    few, many = (run_cli("solve", two_jobs, "--generations", 1, "--workers", n) for n in (8, 9))

    assert "--width" not in few.stderr
    assert "To keep all 9 cores busy: --width 36" in many.stderr


@pytest.mark.slow
def test_one_seed_gives_one_front_wherever_it_runs(server, tmp_path):
    one, two, remote = (
        solved(WORKSHOP, "--generations", 3, "--seed", 5, *place, output=tmp_path / "result.json")
        for place in (("--workers", 1), ("--workers", 2), ("--server", server))
    )

    assert len(one.solutions) > 1
    assert one.solutions == two.solutions == remote.solutions


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_an_independent_checker_accepts_the_result(algorithm, server, data, tmp_path):
    output = tmp_path / "result.json"
    flags = ("--algorithm", algorithm, "--generations", 3, "--server", server)
    assert solved(WORKSHOP, *flags, output=output).algorithm == algorithm

    checker = [sys.executable, data.parent / "tools" / "check_front.py", WORKSHOP, output]
    checked = subprocess.run(checker, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_prints_and_saves_the_best_so_far(number, searching, tmp_path):
    output = tmp_path / "result.json"
    solve = searching("solve", WORKSHOP, "--generations", ENDLESS, "--workers", 1, "-o", output)

    # As Ctrl-C does, and then as a wrapper does that passes it on.
    os.killpg(solve.pid, number)
    solve.send_signal(number)

    assert "was stopped" in solve.communicate(timeout=DEADLINE)[0]
    assert solve.returncode == 0
    result = Result.load(output)
    assert result.stop_reason == "stopped"
    assert paretoshop.check(paretoshop.read(WORKSHOP), result) == []


@pytest.mark.slow
def test_no_child_outlives_a_killed_solve(searching):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    solve = searching("solve", WORKSHOP, "--generations", ENDLESS, "--workers", 1)
    children = psutil.Process(solve.pid).children(recursive=True)
    assert len(children) >= 4

    solve.kill()

    wait_until(lambda: not any(map(is_alive, children)), seconds=60)


def test_the_first_run_says_that_it_compiles_and_can_be_interrupted(two_jobs, tmp_path):
    environment = {**os.environ, "PARETOSHOP_CACHE": str(tmp_path / "cache")}
    command = [*PARETOSHOP, "solve", two_jobs]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as solve:
        # The run may be there a moment before its workers.
        first_line = next(line for line in solve.stderr if not line.startswith(("wait", "queued")))
        solve.send_signal(signal.SIGINT)

        assert "Compiling" in first_line
        assert "Traceback" not in solve.stderr.read()
    assert solve.returncode == 1


def test_flags_and_their_variables_become_the_runs_settings(server, two_jobs):
    flags = "--objectives makespan,total_workload --focus makespan --max makespan=3.5 --width 2"
    variables = {"PARETOSHOP_SERVER": server, "PARETOSHOP_STALL": "2", "PARETOSHOP_WIDTH": "9"}
    assert run_cli("solve", two_jobs, *flags.split(), env=variables).returncode == 0

    (run,) = json.loads(run_cli("runs", "--json", "--limit", 1, env=variables).stdout)["runs"]
    assert paretoshop.Settings(**run["settings"]) == paretoshop.Settings(
        objectives=("makespan", "total_workload"),
        focus="makespan",
        max={"makespan": 3.5},
        width=2,
        stall=2,
    )
    assert run["progress"]["best"] == {"makespan": 3, "total_workload": 5}


def test_an_empty_front_is_explained_and_overwrites_nothing(server, two_jobs, tmp_path):
    output = tmp_path / "result.json"
    output.write_text("yesterday")
    caps = ("--max", "makespan=3", "--max", "total_workload=4")
    done = run_cli("solve", two_jobs, *caps, "--generations", 2, "--server", server, "-o", output)

    assert (done.returncode, done.stdout) == (1, "")
    assert "Error: no schedule was found within the max values" in done.stderr
    assert output.read_text() == "yesterday"


def test_an_unknown_id_to_pick_does_not_lose_the_search(server, two_jobs, tmp_path):
    output = tmp_path / "result.json"
    flags = ("--generations", 3, "--server", server, "--pick", 999, "--output", output)

    assert run_cli("solve", two_jobs, *flags).returncode == 2
    assert len(Result.load(output).solutions) == 2


def test_due_dates_bring_a_hint_until_objectives_are_chosen(server, tmp_path):
    jobs = [Job(job.name, job.operations, due=2) for job in TWO_JOBS.jobs]
    paretoshop.write(replace(TWO_JOBS, jobs=jobs), tmp_path / "shop.json")
    solve = ("solve", tmp_path / "shop.json", "--generations", 1, "--server", server)

    assert "--objectives makespan,total_tardiness" in run_cli(*solve).stderr
    assert "--objectives" not in run_cli(*solve, "--objectives", "total_tardiness").stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("missing.fjs", "missing.fjs"),
        ("shop.json --output nowhere/result.json", "no folder"),
        ("shop.json --output result.pdf", ".json"),
        ("shop.json --output shop.json", "the shop is read from it"),
        ("shop.json --time-limit nan", "--time-limit: must be"),
        ("shop.json --objectives makespan,speed", "--objectives: 'speed' is not one of"),
        ("shop.json --focus total_setup", "--focus: 'total_setup' is not one of"),
        ("shop.json --pick total_setup", "cannot pick"),
        ("shop.json --max 250", "OBJECTIVE=NUMBER"),
        ("shop.json --detach", "--detach needs --server"),
        ("shop.json --server localhost", "HOST:PORT"),
    ],
)
def test_bad_input_is_refused_before_the_search(arguments, cause, two_jobs):
    done = run_cli("solve", *arguments.split(), "--generations", ENDLESS, cwd=two_jobs.parent)

    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
