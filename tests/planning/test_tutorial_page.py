"""The planner's tutorial runs as it is written.

`python -m tests.planning.test_tutorial_page` runs it, and writes the output into the page.
"""

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

import pytest

from paretoshop import Result, changes
from tests.project.test_tutorial import SESSION
from tests.support import ROOT

PAGE = ROOT / "docs" / "planning.md"
COMMAND = re.compile(r"^\$ (.*)\n", re.MULTILINE)


def replayed(page, folder):
    """The page with the present output of each command. They share one shell."""
    shutil.copytree(ROOT / "examples", folder / "examples")
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    script = "".join(f"{command}\nprintf '\\f'\n" for command in COMMAND.findall(page))
    printed = subprocess.check_output(
        ["sh", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, text=True
    )
    outputs = iter(printed.split("\f"))
    return SESSION.sub(
        lambda shown: "".join(f"$ {line}\n{next(outputs)}" for line in COMMAND.findall(shown[0])),
        page,
    )


@pytest.mark.slow
def test_the_plant_is_planned_explained_and_replanned(server, tmp_path, monkeypatch):
    monkeypatch.setenv("PARETOSHOP_SERVER", server)

    page = replayed(PAGE.read_text(), tmp_path)

    assert re.search(r"WO-140 can be complete by .* cancelled, .* new.*Valid: ", page, re.DOTALL)
    monday, wednesday = (
        Result.load(tmp_path / "examples" / "plant" / f"{day}.json")
        for day in ("monday", "wednesday")
    )
    moved = sum(change.kind == "moved" for change in changes(monday.pick(), wednesday.pick()))
    assert moved == wednesday.pick().objectives["moved_operations"]
    assert wednesday.pick().objectives["total_tardiness"] < wednesday.waiting["total_tardiness"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        PAGE.write_text(replayed(PAGE.read_text(), Path(scratch)))
