"""deploy/compose.yaml as a project of its own, and a look into its containers."""

import os
import shutil
import subprocess
import time

from prometheus_client.parser import text_string_to_metric_families

from tests.support import DEADLINE, ROOT
from tests.support.ports import free_port

# Metrics are not published, so they are read from inside.
_READ_METRICS = """
import http.client
connection = http.client.HTTPConnection("127.0.0.1", 9090)
connection.request("GET", "/metrics")
print(connection.getresponse().read().decode())
"""


class Stack:
    def __init__(self, engine, name, image):
        self.engine, self.name = engine, name
        self.token = f"token-of-{name}"
        self.port, self.dashboard_port = free_port(), free_port()
        self._environment = os.environ | {
            "PARETOSHOP_IMAGE": image,
            "PARETOSHOP_TOKEN": self.token,
            "ORCHESTRATOR_PORT": str(self.port),
            "DASHBOARD_PORT": str(self.dashboard_port),
            "WORKER_CPUS": "1",
        }

    def compose(self, *arguments):
        program = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
        project = ["-f", ROOT / "deploy" / "compose.yaml", "-p", self.name]
        subprocess.run([*program, *project, *arguments], env=self._environment, check=True)

    def up(self, scale=None):
        """Start what is missing, with one replica of each service that `scale` does not name."""
        flags = [f"--scale={service}={count}" for service, count in (scale or {}).items()]
        self.compose("up", "--detach", "--no-build", *flags)

    def containers(self, service=None):
        labels = [f"com.docker.compose.project={self.name}"]
        if service:
            labels.append(f"com.docker.compose.service={service}")
        found = self.engine.containers.list(all=True, filters={"label": labels})
        return sorted(found, key=lambda container: container.name)

    def wait_until_serving(self):
        """Quicker than waiting for health checks, which Docker makes every 30 s."""
        for container in self.containers():
            wait_until(_is_serving, container)


def metric(container, name, **labels):
    """The sum of a metric's samples that have these labels. 0 until metrics are served."""
    status, output = container.exec_run(["python", "-S", "-c", _READ_METRICS])
    families = text_string_to_metric_families(output.decode() if status == 0 else "")
    return sum(
        sample.value
        for family in families
        for sample in family.samples
        if sample.name == name and labels.items() <= sample.labels.items()
    )


def calls_served(container):
    return metric(container, "paretoshop_requests_total", code="OK")


def wait_until(condition, *arguments):
    """Asks seldom, since a look into a container starts a process there."""
    deadline = time.monotonic() + DEADLINE
    while not condition(*arguments):
        assert time.monotonic() < deadline, f"never true: {condition.__name__}{arguments}"
        time.sleep(1)


def is_healthy(container):
    return _running_state(container)["Health"]["Status"] == "healthy"


def _is_serving(container):
    return _running_state(container) and b'"event": "serving"' in container.logs()


def _running_state(container):
    container.reload()
    assert container.status == "running", container.logs().decode()
    return container.attrs["State"]
