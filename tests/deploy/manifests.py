"""The Kubernetes manifests as kustomize renders them, which takes no cluster."""

import os
import subprocess
from importlib.metadata import version

import kubernetes_validate
import yaml

from tests.deploy.tools import tool
from tests.support import ROOT

BASE = ROOT / "deploy" / "kubernetes"
# The first with gRPC probes, and the last whose schemas we have.
OLDEST = "1.27"
NEWEST = ".".join(version("kubernetes-validate").split(".")[:2])


def rendered(folder):
    """Each manifest, by its kind and name."""
    command = [tool("kubectl"), "kustomize", folder]
    text = subprocess.check_output(command, env=os.environ | {"KUBECONFIG": os.devnull})
    return {(item["kind"], item["metadata"]["name"]): item for item in yaml.safe_load_all(text)}


def validate(manifests, kubernetes):
    for manifest in manifests.values():
        kubernetes_validate.validate(manifest, kubernetes, strict=True)


def dashboard_names(namespace):
    qualified = f"dashboard.{namespace}"
    return ["dashboard", qualified, f"{qualified}.svc", f"{qualified}.svc.cluster.local"]
