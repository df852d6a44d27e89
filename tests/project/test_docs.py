"""The documentation's Python samples run, and its links lead somewhere."""

import re
import shutil
import subprocess
import sys

import pytest

from paretoshop._cluster.config import DEFAULT_ADDRESS
from tests.support import DEADLINE, ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
SAMPLE = re.compile(r"^```python\n(.*?)^```$", re.DOTALL | re.MULTILINE)
LOCAL_LINK = re.compile(r"\]\((?!\w+:|#)([^)#]+)")


def name(page):
    return page.name


@pytest.mark.parametrize("page", [p for p in PAGES if SAMPLE.search(p.read_text())], ids=name)
def test_a_pages_samples_run_as_one_script(page, server, tmp_path):
    script = "\n".join(SAMPLE.findall(page.read_text())).replace(DEFAULT_ADDRESS, server)
    (tmp_path / "samples.py").write_text(script)
    # They run on a copy, so that the files they write stay out of the repository.
    shutil.copytree(ROOT / "examples", tmp_path / "examples")

    done = subprocess.run(
        [sys.executable, "samples.py"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )

    assert done.returncode == 0, done.stderr


def test_links_lead_to_files():
    links = [(page, link) for page in PAGES for link in LOCAL_LINK.findall(page.read_text())]

    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
