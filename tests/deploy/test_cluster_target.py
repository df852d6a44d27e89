"""What can be said of `make test-kubernetes` without a cluster."""

import os
import subprocess

import pytest

from tests.deploy.cluster.overlay import overlaid
from tests.deploy.manifests import NEWEST, validate
from tests.deploy.tools import tool
from tests.support import DEADLINE, ROOT

pytestmark = pytest.mark.slow

IMAGE = "registry.test:5000/paretoshop:tag"
# It renders with the real one, and notes every other command. No pod of its becomes ready.
KUBECTL = """#!/bin/sh
[ "$1" = kustomize ] && exec "{real}" "$@"
echo "$@" >> "{log}"
[ "$3" != rollout ]
"""


@pytest.fixture
def make(tmp_path):
    """Runs the target with a stand-in for kubectl, and gives the commands that it got."""
    kubectl, log = tmp_path / "kubectl", tmp_path / "log"
    kubectl.write_text(KUBECTL.format(real=tool("kubectl"), log=log))
    kubectl.chmod(0o755)
    log.touch()
    environment = os.environ | {
        "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}",
        "KUBECONFIG": os.devnull,
        "CI": "true",
        "CONTEXT": "meant-for-another-program",
        # An outer make's variables, such as ARGS, are not for this one.
        "MAKEFLAGS": "",
        "ARGS": "",
    }

    def run(*variables):
        # It must not install anything under the other tests.
        command = [tool("make"), "--old-file=.venv/.dev", "test-kubernetes", *variables]
        done = subprocess.run(
            command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=DEADLINE
        )
        return done, [line.split() for line in log.read_text().splitlines()]

    return run


def test_it_skips_unless_a_cluster_is_named_even_in_ci(make):
    done, commands = make(f"IMAGE={IMAGE}")
    assert done.returncode == 0, done.stdout
    assert "needs a cluster" in done.stdout
    assert commands == []


def test_it_asks_for_an_image_before_it_touches_the_cluster(make):
    done, commands = make("CONTEXT=ours")
    assert done.returncode != 0
    assert "name an image" in done.stdout
    assert commands == []


def test_it_keeps_to_a_namespace_of_its_own_and_removes_it_after_a_failure(make):
    done, commands = make("CONTEXT=ours", f"IMAGE={IMAGE}")
    name = commands[0][-1]
    assert done.returncode != 0
    assert name.startswith("paretoshop-test-")
    assert {tuple(each[:2]) for each in commands} == {("--context=ours", f"--namespace={name}")}
    assert commands[0][2:] == ["create", "namespace", name]
    assert "apply" in [each[2] for each in commands]
    assert commands[-1][2:5] == ["delete", "namespace", name]


@pytest.mark.parametrize("storage_class", ["", "fast"])
def test_its_manifests_fit_their_schemas_and_the_callers_cluster(tmp_path, storage_class):
    manifests = overlaid(tmp_path, "ours", IMAGE, storage_class)
    validate(manifests, NEWEST)
    pods = [each["spec"].get("template") for each in manifests.values()]
    (claim,) = manifests["StatefulSet", "orchestrator"]["spec"]["volumeClaimTemplates"]
    assert {each["metadata"]["namespace"] for each in manifests.values()} == {"ours"}
    assert [pod["spec"]["containers"][0]["image"] for pod in pods if pod] == [IMAGE] * 5
    assert claim["spec"].get("storageClassName", "") == storage_class
    assert "HorizontalPodAutoscaler" not in {kind for kind, _ in manifests}
