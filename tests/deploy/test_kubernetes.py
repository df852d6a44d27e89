"""The manifests against the schemas, and against what no schema sees. No cluster is contacted."""

import shutil
from importlib.metadata import version

import pytest

from paretoshop.rpc.config import DRAIN_SECONDS, ROLES, WORKERS
from tests.deploy.manifests import BASE, NEWEST, OLDEST, dashboard_names, rendered, validate
from tests.support import ROOT

COMPONENT = "app.kubernetes.io/component"
DNS_CACHE_SECONDS = 30


@pytest.fixture(scope="module")
def manifests():
    return rendered(BASE)


def pod(manifests, name):
    kind = "StatefulSet" if name == "orchestrator" else "Deployment"
    return manifests[kind, name]["spec"]["template"]


def container(manifests, name):
    (only,) = pod(manifests, name)["spec"]["containers"]
    return only


def environment(manifests, name):
    return {item["name"]: item.get("value") for item in container(manifests, name)["env"]}


@pytest.mark.parametrize("kubernetes", [OLDEST, NEWEST])
def test_every_manifest_fits_its_schema(manifests, kubernetes):
    assert len(manifests) > len(ROLES)
    validate(manifests, kubernetes)


@pytest.mark.parametrize("name", [*ROLES, "dashboard"])
def test_a_service_selects_its_pods_on_their_port(manifests, name):
    service = manifests["Service", name]["spec"]
    (port,) = service["ports"]
    assert service["selector"] == pod(manifests, name)["metadata"]["labels"]
    assert {"name": port["name"], "containerPort": port["port"]} in (
        container(manifests, name)["ports"]
    )


@pytest.mark.parametrize("name", [*ROLES, "dashboard"])
def test_a_pod_has_this_release_and_no_privileges(manifests, name):
    spec, ours = pod(manifests, name)["spec"], container(manifests, name)
    assert ours["image"] == f"paretoshop:{version('paretoshop')}"
    assert spec["securityContext"]["runAsNonRoot"]
    assert ours["securityContext"]["readOnlyRootFilesystem"]


@pytest.mark.parametrize("name", [*ROLES, "dashboard"])
@pytest.mark.parametrize(
    ("secret", "variable", "holders"),
    [
        ("paretoshop-token", "PARETOSHOP_TOKEN_FILE", ("orchestrator", "dashboard")),
        ("paretoshop-worker-token", "PARETOSHOP_WORKER_TOKEN_FILE", ROLES),
    ],
)
def test_a_pod_holds_only_the_secrets_it_needs(manifests, name, secret, variable, holders):
    mounts = {mount["name"]: mount for mount in container(manifests, name)["volumeMounts"]}
    files = [
        mounts[volume["name"]]["mountPath"] + "/token"
        for volume in pod(manifests, name)["spec"]["volumes"]
        if volume.get("secret", {}).get("secretName") == secret
    ]
    variables = environment(manifests, name)
    assert (variable in variables) == (name in holders)
    assert files == ([variables[variable]] if name in holders else [])
    assert not any("subPath" in mount for mount in mounts.values())


def test_named_tokens_can_be_added_for_the_orchestrator_alone(manifests, tmp_path):
    kustomization = shutil.copytree(BASE, tmp_path / "copy") / "kustomization.yaml"
    kustomization.write_text(kustomization.read_text().replace("# - path:", "- path:"))
    patched = rendered(kustomization.parent)
    validate(patched, NEWEST)
    assert [key for key in patched if patched[key] != manifests[key]] == [
        ("StatefulSet", "orchestrator")
    ]
    assert "PARETOSHOP_TOKENS" in environment(patched, "orchestrator")


@pytest.mark.parametrize("role", WORKERS)
def test_an_old_worker_serves_until_a_new_one_can_be_found(manifests, role):
    strategy = manifests["Deployment", role]["spec"]["strategy"]
    program, seconds = container(manifests, role)["lifecycle"]["preStop"]["exec"]["command"]
    grace = pod(manifests, role)["spec"]["terminationGracePeriodSeconds"]
    assert strategy["rollingUpdate"] == {"maxUnavailable": 0, "maxSurge": 1}
    assert program == "sleep"
    assert DNS_CACHE_SECONDS < int(seconds) < grace - DRAIN_SECONDS


def test_the_dashboard_accepts_the_names_of_its_service(manifests):
    variables = environment(manifests, "dashboard")
    names = variables["PARETOSHOP_ALLOWED_HOST"].replace("$(NAMESPACE)", "ours").split()
    assert names == dashboard_names("ours")
    # Kubernetes expands only the variables that come earlier.
    assert list(variables).index("NAMESPACE") < list(variables).index("PARETOSHOP_ALLOWED_HOST")


def test_one_cpu_holds_the_pods_while_all_are_replaced(manifests):
    def millicores(name):
        return int(container(manifests, name)["resources"]["requests"]["cpu"].removesuffix("m"))

    # A StatefulSet ends its pod before it starts the next, and a Deployment does not.
    assert millicores("orchestrator") + 2 * sum(map(millicores, [*WORKERS, "dashboard"])) <= 1000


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
def test_a_worker_scales_before_it_reaches_its_cpu_limit(manifests, role):
    scaler = manifests["HorizontalPodAutoscaler", role]["spec"]
    target, (metric,) = scaler["scaleTargetRef"], scaler["metrics"]
    aim = int(metric["resource"]["target"]["averageValue"].removesuffix("m")) / 1000
    resources = container(manifests, role)["resources"]
    assert "replicas" not in manifests[target["kind"], target["name"]]["spec"]
    assert target["name"] == role
    assert 0.25 < aim / int(resources["limits"]["cpu"]) < 0.75


def test_only_the_orchestrator_may_call_the_workers(manifests):
    policy = manifests["NetworkPolicy", "workers"]["spec"]
    (selected,) = policy["podSelector"]["matchExpressions"]
    (rule,) = policy["ingress"]
    labels = pod(manifests, "orchestrator")["metadata"]["labels"]
    assert (selected["key"], set(selected["values"])) == (COMPONENT, set(WORKERS))
    assert rule["from"] == [{"podSelector": {"matchLabels": labels}}]
