"""The commands that manage a server's runs."""

import signal

import pytest

from paretoshop import Result
from tests.support import DEADLINE, run_cli
from tests.support.shops import ENDLESS, TWO_JOBS


@pytest.mark.slow
def test_a_detached_run_is_watched_stopped_fetched_and_deleted(server, two_jobs, searching):
    def remote(*args):
        return run_cli(*args, "--server", server)

    output = two_jobs.with_name("result.json")
    detached = remote("solve", two_jobs, "--generations", ENDLESS, "--width", 1, "--detach")
    (run_id,) = detached.stdout.split()

    leaver, stayer = (searching("watch", run_id, "--server", server) for _ in range(2))
    leaver.send_signal(signal.SIGINT)
    assert "The run goes on" in leaver.communicate(timeout=DEADLINE)[1]
    newest = remote("runs").stdout.splitlines()[1]
    assert newest.startswith(run_id)
    assert "running" in newest
    assert "has not ended" in remote("result", run_id).stderr

    assert "is stopped" in remote("stop", run_id).stdout
    assert "was stopped" in stayer.communicate(timeout=DEADLINE)[0]
    assert remote("result", run_id, "--output", output).returncode == 0
    assert Result.load(output).shop == TWO_JOBS

    assert remote("delete", run_id).returncode == 0
    assert run_id not in remote("runs").stdout


@pytest.mark.parametrize("command", ["watch", "stop", "result", "delete"])
def test_an_unknown_run_is_one_message(command, server):
    done = run_cli(command, "feed", "--server", server)

    assert (done.returncode, done.stdout) == (2, "")
    (message,) = done.stderr.splitlines()
    assert "feed" in message
