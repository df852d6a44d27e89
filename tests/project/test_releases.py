"""What worked with a release still works. releases.txt has the commit of each."""

import ast
import filecmp
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import paretoshop
from tests.project.samples import pages_with_samples, run_samples, samples_in
from tests.project.test_public_surface import surface
from tests.results.plant import as_in_version_2
from tests.support import ROOT, require
from tests.support.shops import TWO_JOBS

HERE = Path(__file__).parent
COMMITS = (HERE / "releases.txt").read_text().split()


class Release(NamedTuple):
    sources: Path
    installation: Path

    def python(self, *arguments):
        """Run Python on the release's package, in the folder of its sources."""
        variables = os.environ | {"PYTHONPATH": str(self.installation)}
        return run(sys.executable, *arguments, cwd=self.sources, env=variables)


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module", params=COMMITS, ids=lambda commit: commit[:7])
def release(request, tmp_path_factory):
    commit, folder = request.param, tmp_path_factory.mktemp("release")
    require(shutil.which("git"), "needs git")
    lookup = subprocess.run(["git", "cat-file", "-e", commit], cwd=ROOT, capture_output=True)
    require(lookup.returncode == 0, f"needs a clone that has the commit {commit}")
    release = Release(folder / "sources", folder / "installation")
    run("git", "archive", "--output", folder / "sources.tar", commit, cwd=ROOT)
    release.sources.mkdir()
    run("tar", "-xf", folder / "sources.tar", "-C", release.sources)
    install = ("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target")
    run(sys.executable, *install, release.installation, f"git+{ROOT.as_uri()}@{commit}")
    return release


@pytest.mark.slow
def test_its_python_client_works_with_todays_server(release, server):
    release.python(HERE / "release_client.py", server, release.installation)


@pytest.mark.slow
def test_it_lists_a_run_with_objectives_that_it_does_not_know(release, server, client):
    objectives = ("total_flow_time", "makespan")
    limits = {"focus": "total_flow_time", "max": {"total_flow_time": 99}}
    run = client.create_run(TWO_JOBS, objectives=objectives, generations=1, **limits)

    assert run.id in release.python("-m", "paretoshop", "runs", "--server", server)
    assert client.list_runs(limit=1)[0].settings.objectives == objectives


@pytest.mark.slow
def test_its_command_line_works_with_todays_server_and_we_read_its_result(release, server):
    shop, saved = "examples/workshop.csv", release.sources / "released.json"
    old = ("-m", "paretoshop")
    run_id = release.python(*old, "solve", shop, "--generations", 2, "--server", server, "--detach")
    release.python(*old, "watch", run_id.strip(), "--server", server, "--output", saved)
    release.python(*old, "check", shop, saved)

    result = paretoshop.Result.load(saved)
    assert result.generations == 2
    assert paretoshop.check(paretoshop.read(release.sources / shop), result) == []


@pytest.mark.slow
def test_the_samples_in_its_docs_run_on_todays_package(release, server, tmp_path):
    pages, examples = pages_with_samples(release.sources), release.sources / "examples"

    def todays(path):
        return ROOT / path.relative_to(release.sources)

    files = (path for path in examples.rglob("*") if path.is_file())
    are_kept = all(todays(f).is_file() and filecmp.cmp(f, todays(f), shallow=False) for f in files)

    assert pages
    for page in pages:
        # test_docs.py runs a page that has not changed, on the same files.
        if not (are_kept and samples_in(page) == samples_in(todays(page))):
            run_samples(page, examples, server, tmp_path / page.stem)


@pytest.mark.slow
@pytest.mark.parametrize("example", ["workshop.csv", "workshop.fjs"])
def test_its_examples_are_read_as_it_read_them(release, example, tmp_path):
    path = release.sources / "examples" / example
    release.python("-m", "paretoshop", "convert", path, tmp_path / "shop.json")

    assert paretoshop.read(path) == paretoshop.read(tmp_path / "shop.json")


@pytest.mark.slow
def test_its_plant_is_read_as_it_read_it_but_for_what_it_had_no_place_for(release, tmp_path):
    folder = release.sources / "examples" / "plant"
    if not folder.exists():
        pytest.skip("this release read no plants")
    options = {
        name: folder / f"{name}.csv" for name in ("routings", "work_centres", "crews", "shifts")
    }
    options |= {"progress": folder / "progress_wednesday.csv", "start": "2027-03-01 06:00"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    orders, converted = folder / "orders.csv", tmp_path / "shop.json"
    release.python("-m", "paretoshop", "convert", orders, converted, *flags)

    assert as_in_version_2(paretoshop.read(orders, **options)) == paretoshop.read(converted)


def test_its_names_arguments_defaults_and_flags_are_all_kept(release):
    released = (release.sources / "tests/project/public_surface.txt").read_text().splitlines()
    today = list(surface())

    assert [old for old in released if not any(keeps(new, old) for new in today)] == []


@pytest.mark.parametrize(
    ("new", "is_kept"),
    [
        ("f(a, b=1, c=2, *, d=3, e=4)", True),
        ("f(a, c=2, b=1, *, d=3)", False),
        ("f(a, b=2, *, d=3)", False),
        ("f(a, b=1, *, d=3, e)", False),
        ("f(a, b=1)", False),
        ("g(a, b=1, *, d=3)", False),
    ],
)
def test_a_signature_may_only_gain_optional_arguments(new, is_kept):
    assert keeps(new, "f(a, b=1, *, d=3)") == is_kept


def keeps(new, old):
    """Whether all that one line of the surface allowed, another allows too."""
    name, is_call, _ = old.partition("(")
    if not is_call:
        # An argument of a command may become optional.
        new = new if "[" in old else new.replace("[", "").replace("]", "")
        return set(old.split()) <= set(new.split()) and old.split()[:3] == new.split()[:3]
    if not new.startswith(name + "("):
        return False
    (old_order, old_defaults), (new_order, new_defaults) = _arguments(old), _arguments(new)
    return (
        new_order[: len(old_order)] == old_order
        and old_defaults.keys() <= new_defaults.keys()
        and all(new_defaults[key] == default for key, default in old_defaults.items() if default)
        and all(default for key, default in new_defaults.items() if key not in old_defaults)
    )


def _arguments(line):
    """The positional names in order, and every name's default as text, or None."""
    text = line[line.index("(") :].replace("<factory>", "...")
    arguments = ast.parse(f"def _{text}: pass").body[0].args
    order = [argument.arg for argument in arguments.args]
    names = order + [argument.arg for argument in arguments.kwonlyargs]
    required = [None] * (len(order) - len(arguments.defaults))
    defaults = [*required, *arguments.defaults, *arguments.kw_defaults]
    texts = [default and ast.unparse(default) for default in defaults]
    return order, dict(zip(names, texts, strict=True))
