"""A namespace of the tests' own, on the cluster that their caller names."""

import json
import secrets
import socket
import subprocess
import threading
from contextlib import contextmanager

import yaml

from paretoshop.rpc.config import WORKERS
from tests.deploy.tools import tool
from tests.deploy.waiting import wait_until
from tests.support import DEADLINE
from tests.support.ports import free_port

WORKLOADS = ["statefulset/orchestrator", *(f"deployment/{x}" for x in (*WORKERS, "dashboard"))]


class Namespace:
    def __init__(self, context):
        # kubectl would take an empty name for the current context.
        assert context
        self.name = f"paretoshop-test-{secrets.token_hex(4)}"
        self.token = secrets.token_hex(32)
        self._kubectl = [tool("kubectl"), f"--context={context}", f"--namespace={self.name}"]

    def __enter__(self):
        self.kubectl("create", "namespace", self.name)
        return self

    def __exit__(self, *_):
        self.kubectl("delete", "namespace", self.name, f"--timeout={DEADLINE}s")

    def kubectl(self, *arguments, stdin=""):
        return subprocess.check_output([*self._kubectl, *arguments], input=stdin, text=True)

    def install(self, manifests):
        for name, token in ("token", self.token), ("worker-token", secrets.token_hex(32)):
            secret = ["secret", "generic", f"paretoshop-{name}", "--from-file=token=/dev/stdin"]
            self.kubectl("create", *secret, stdin=token)
        self.kubectl("apply", "--filename=-", stdin=yaml.safe_dump_all(manifests.values()))
        self.wait_until_ready()

    def wait_until_ready(self):
        try:
            for workload in WORKLOADS:
                self.kubectl("rollout", "status", workload, f"--timeout={DEADLINE}s")
        except subprocess.CalledProcessError as error:
            # The cause, such as an image that cannot be pulled, goes with the namespace.
            error.add_note(self.kubectl("get", "pods,persistentvolumeclaims,events"))
            raise

    def pods(self, component):
        """Their names, also of those that are on their way out."""
        selector = f"--selector=app.kubernetes.io/component={component}"
        found = json.loads(self.kubectl("get", "pods", selector, "--output=json"))
        return {pod["metadata"]["name"] for pod in found["items"]}

    def wait_until_gone(self, pods):
        names = [f"pod/{pod}" for pod in pods]
        wait_until(lambda: not self.kubectl("get", *names, "--ignore-not-found"))

    def python(self, pod, code):
        return self.kubectl("exec", pod, "--", "python", "-S", "-c", code)

    @contextmanager
    def forwarding(self, service, port):
        """A port on loopback that leads to a Service, also after its pod is replaced."""
        local, done = free_port(), threading.Event()
        command = [*self._kubectl, "port-forward", f"service/{service}", f"{local}:{port}"]

        def forward():
            while not done.wait(1):
                with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
                    while process.poll() is None and not done.wait(0.2):
                        pass
                    process.terminate()

        thread = threading.Thread(target=forward, daemon=True)
        thread.start()
        try:
            wait_until(_is_open, local)
            yield local
        finally:
            done.set()
            thread.join()


def _is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
