"""The manifests as the tests apply them: in their own namespace, with the caller's image."""

import os

import yaml

from paretoshop.rpc.config import WORKERS
from tests.deploy.manifests import BASE, rendered


def overlaid(folder, namespace, image, storage_class=""):
    """Writes a kustomization into `folder`, and returns what it renders."""
    # The tests count pods, which an autoscaler would add and remove.
    patches = [_without_autoscaler(role) for role in WORKERS]
    patches.append(_setting("Deployment|StatefulSet", "template/spec/containers/0/image", image))
    if storage_class:
        claim = "volumeClaimTemplates/0/spec/storageClassName"
        patches.append(_setting("StatefulSet", claim, storage_class))
    kustomization = {
        "namespace": namespace,
        # kustomize refuses an absolute path.
        "resources": [os.path.relpath(BASE.resolve(), folder.resolve())],
        "patches": patches,
    }
    (folder / "kustomization.yaml").write_text(yaml.safe_dump(kustomization))
    return rendered(folder)


def _setting(kinds, path, value):
    operation = {"op": "add", "path": f"/spec/{path}", "value": value}
    return {"target": {"kind": kinds}, "patch": yaml.safe_dump([operation])}


def _without_autoscaler(role):
    scaler = {"kind": "HorizontalPodAutoscaler", "name": role}
    deletion = {"$patch": "delete", "kind": scaler["kind"], "metadata": {"name": role}}
    return {"target": scaler, "patch": yaml.safe_dump({"apiVersion": "autoscaling/v2"} | deletion)}
