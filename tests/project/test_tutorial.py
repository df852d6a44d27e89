"""The tutorial shows what its commands really print.

`python -m tests.project.test_tutorial` runs them, and writes their output into the page.
"""

import re
import shlex
import subprocess
import tempfile
from pathlib import Path

from tests.support import PARETOSHOP, ROOT

PAGE = ROOT / "docs" / "tutorial.md"
SESSION = re.compile(r"(?<=```console\n).*?(?=```)", re.DOTALL)
# Seconds and ids may differ from one run or release to the next.
INCIDENTAL = re.compile(r"[\d.]+(?= s\.)|^ +\d+(?=  )", re.MULTILINE)


def replayed(page, folder):
    """The page with the present output of each command."""
    (folder / "examples").symlink_to(ROOT / "examples")

    def output_of(line):
        _, program, *arguments = shlex.split(line)
        command = [*(PARETOSHOP if program == "paretoshop" else [program]), *arguments]
        return subprocess.check_output(command, cwd=folder, encoding="utf-8-sig")

    def replay(session):
        commands = [line for line in session[0].splitlines() if line.startswith("$ ")]
        return "".join(f"{line}\n{output_of(line)}" for line in commands)

    return SESSION.sub(replay, page)


def test_the_output_shown_is_the_real_one(server, tmp_path, monkeypatch):
    monkeypatch.setenv("PARETOSHOP_SERVER", server)
    page = PAGE.read_text()

    assert "$ paretoshop solve" in "".join(SESSION.findall(page))
    assert INCIDENTAL.sub("", replayed(page, tmp_path)) == INCIDENTAL.sub("", page)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        PAGE.write_text(replayed(PAGE.read_text(), Path(scratch)))
