import os
import re
import shutil
import subprocess
import sysconfig
from datetime import datetime

import pytest
from openpyxl import load_workbook

from paretoshop import Result
from tests.support import DEADLINE, ROOT


@pytest.mark.slow
def test_the_week_is_planned_and_replanned_as_the_manual_says(server, tmp_path):
    page = (ROOT / "docs" / "replanning.md").read_text()
    script = "".join(re.findall(r"^```sh\n(.*?)^```$", page, re.DOTALL | re.MULTILINE))
    week = shutil.copytree(ROOT / "examples", tmp_path / "examples") / "week"
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])

    done = subprocess.run(
        ["sh", "-ec", script],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "PARETOSHOP_SERVER": server},
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )

    assert done.returncode == 0, done.stderr
    assert re.search(
        r"^new +R201 .*^cancelled +A111 .*^Valid", done.stdout, re.DOTALL | re.MULTILINE
    )
    monday, tuesday = Result.load(week / "monday.json"), Result.load(week / "tuesday.json")
    now = monday.shop.time_of(datetime(2027, 1, 5, 9, 30))
    begun = {row[:4] for row in monday.pick().schedule if row.start < now}
    assert begun
    for solution in tuesday.solutions:
        assert {row[:4] for row in solution.schedule if row.start < now} == begun
    header, first, *_ = load_workbook(week / "tuesday.xlsx")["By machine"].values
    assert first[header.index("Start")] >= datetime(2027, 1, 4, 6)
