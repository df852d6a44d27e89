import subprocess
from contextlib import ExitStack, chdir

import pytest
from click.testing import CliRunner

from paretoshop import write
from paretoshop.cli import main
from tests.cli.press import RUSH, SHOP
from tests.support import PARETOSHOP
from tests.support.shops import TWO_JOBS


@pytest.fixture
def two_jobs(tmp_path):
    path = tmp_path / "shop.json"
    write(TWO_JOBS, path)
    return path


@pytest.fixture
def run(server, tmp_path):
    """Runs a command in this process, and gives what it printed as one line."""

    def run(*arguments, status=0, **env):
        env = {"PARETOSHOP_SERVER": server, **env}
        with chdir(tmp_path):
            done = CliRunner().invoke(main, map(str, arguments), env=env)
        assert done.exit_code == status, done.output
        return " ".join(done.output.split())

    return run


@pytest.fixture
def monday(run, tmp_path):
    write(SHOP, tmp_path / "shop.json")
    write(RUSH, tmp_path / "rush.json")
    return run("plan", "shop.json", "--generations", 2, "--output", "monday.json")


@pytest.fixture
def searching():
    """Starts a command in a process group of its own, and waits for its first generation."""
    with ExitStack() as stack:

        def start(*args):
            process = subprocess.Popen(
                [*PARETOSHOP, *map(str, args)],
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                process_group=0,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            assert any("generation" in line for line in process.stderr)
            return process

        yield start
