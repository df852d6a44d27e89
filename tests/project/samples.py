"""The Python samples in a page of documentation, run as one script."""

import re
import shutil
import subprocess
import sys

from paretoshop.rpc.config import DEFAULT_ADDRESS
from tests.support import DEADLINE

_SAMPLE = re.compile(r"^```python\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def pages(root):
    return sorted([*root.glob("*.md"), *root.glob("docs/*.md")])


def pages_with_samples(root):
    return [page for page in pages(root) if samples_in(page)]


def samples_in(page):
    return _SAMPLE.findall(page.read_text()) if page.exists() else []


def run_samples(page, examples, server, folder):
    """They run beside a copy of `examples`, so that the files they write stay in `folder`."""
    shutil.copytree(examples, folder / "examples")
    script = "\n".join(samples_in(page)).replace(DEFAULT_ADDRESS, server)
    (folder / "samples.py").write_text(script)
    command = [sys.executable, "samples.py"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=DEADLINE)
    assert done.returncode == 0, f"{page.name}: {done.stderr}"
