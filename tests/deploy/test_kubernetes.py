"""The manifests against the schemas, and against what no schema sees. No cluster is contacted."""

import os
import subprocess
from importlib.metadata import version

import kubernetes_validate
import pytest
import yaml

from paretoshop.rpc.config import ROLES, WORKERS
from tests.deploy.tools import tool
from tests.support import ROOT

COMPONENT = "app.kubernetes.io/component"


@pytest.fixture(scope="module")
def manifests():
    command = [tool("kubectl"), "kustomize", ROOT / "deploy" / "kubernetes"]
    text = subprocess.check_output(command, env=os.environ | {"KUBECONFIG": os.devnull})
    return {(item["kind"], item["metadata"]["name"]): item for item in yaml.safe_load_all(text)}


def pod(manifests, name):
    kind = "StatefulSet" if name == "orchestrator" else "Deployment"
    return manifests[kind, name]["spec"]["template"]


def container(manifests, name):
    (only,) = pod(manifests, name)["spec"]["containers"]
    return only


def environment(manifests, name):
    return {item["name"]: item["value"] for item in container(manifests, name)["env"]}


def test_every_manifest_fits_its_schema(manifests):
    newest = ".".join(version("kubernetes-validate").split(".")[:2])
    assert len(manifests) > len(ROLES)
    for manifest in manifests.values():
        kubernetes_validate.validate(manifest, newest, strict=True)


@pytest.mark.parametrize("name", [*ROLES, "dashboard"])
def test_a_service_selects_its_pods_on_their_port(manifests, name):
    service = manifests["Service", name]["spec"]
    (port,) = service["ports"]
    assert service["selector"] == pod(manifests, name)["metadata"]["labels"]
    assert {"name": port["name"], "containerPort": port["port"]} in (
        container(manifests, name)["ports"]
    )


@pytest.mark.parametrize("name", [*ROLES, "dashboard"])
def test_a_pod_has_this_release_the_token_and_no_privileges(manifests, name):
    spec, ours = pod(manifests, name)["spec"], container(manifests, name)
    (secret,) = (volume for volume in spec["volumes"] if "secret" in volume)
    (mount,) = (mount for mount in ours["volumeMounts"] if mount["name"] == secret["name"])
    assert environment(manifests, name)["PARETOSHOP_TOKEN_FILE"] == f"{mount['mountPath']}/token"
    assert ours["image"] == f"paretoshop:{version('paretoshop')}"
    assert spec["securityContext"]["runAsNonRoot"]
    assert ours["securityContext"]["readOnlyRootFilesystem"]


@pytest.mark.parametrize("role", ROLES)
def test_the_probes_ask_the_health_port_of_the_image(manifests, role):
    dockerfile = (ROOT / "deploy" / "Dockerfile").read_text()
    for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
        port = container(manifests, role)[probe]["grpc"]["port"]
        assert f"PARETOSHOP_HEALTH_PORT={port}\n" in dockerfile


@pytest.mark.parametrize("role", WORKERS)
def test_the_orchestrator_finds_a_worker_by_a_headless_service(manifests, role):
    service = manifests["Service", role]["spec"]
    variable = f"PARETOSHOP_{role.upper().replace('-', '_')}"
    assert service["clusterIP"] == "None"
    assert environment(manifests, "orchestrator")[variable] == (
        f"{role}:{service['ports'][0]['port']}"
    )


@pytest.mark.parametrize("role", WORKERS)
def test_a_worker_scales_by_the_cpu_it_requests(manifests, role):
    target = manifests["HorizontalPodAutoscaler", role]["spec"]["scaleTargetRef"]
    resources = container(manifests, role)["resources"]
    assert "replicas" not in manifests[target["kind"], target["name"]]["spec"]
    assert target["name"] == role
    assert "cpu" in resources["requests"]
    assert "cpu" in resources["limits"]


def test_only_the_orchestrator_may_call_the_workers(manifests):
    policy = manifests["NetworkPolicy", "workers"]["spec"]
    (selected,) = policy["podSelector"]["matchExpressions"]
    (rule,) = policy["ingress"]
    labels = pod(manifests, "orchestrator")["metadata"]["labels"]
    assert (selected["key"], set(selected["values"])) == (COMPONENT, set(WORKERS))
    assert rule["from"] == [{"podSelector": {"matchLabels": labels}}]
