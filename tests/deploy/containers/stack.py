"""deploy/compose.yaml as a project of its own, and a look into its containers."""

import os
import subprocess

from tests.deploy.metrics import READ_METRICS, total
from tests.deploy.tools import compose_command
from tests.deploy.waiting import wait_until
from tests.support.ports import free_port


class Stack:
    def __init__(self, engine, name, image):
        self.engine, self.name = engine, name
        self.token = f"token-of-{name}"
        self.port, self.dashboard_port = free_port(), free_port()
        self._environment = os.environ | {
            "PARETOSHOP_IMAGE": image,
            "PARETOSHOP_TOKEN": self.token,
            "PARETOSHOP_WORKER_TOKEN": f"secret-of-the-workers-of-{name}",
            "ORCHESTRATOR_PORT": str(self.port),
            "DASHBOARD_PORT": str(self.dashboard_port),
            "WORKER_CPUS": "1",
        }

    def compose(self, *arguments, stdin=b""):
        """What the command prints."""
        command = [*compose_command(), "-p", self.name, *arguments]
        return subprocess.check_output(command, env=self._environment, input=stdin)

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
    """0 until metrics are served."""
    status, output = container.exec_run(["python", "-S", "-c", READ_METRICS])
    return total(output.decode() if status == 0 else "", name, **labels)


def calls_served(container):
    return metric(container, "paretoshop_requests_total", code="OK")


def is_healthy(container):
    return _running_state(container)["Health"]["Status"] == "healthy"


def _is_serving(container):
    return _running_state(container) and b'"event": "serving"' in container.logs()


def _running_state(container):
    container.reload()
    assert container.status == "running", container.logs().decode()
    return container.attrs["State"]
