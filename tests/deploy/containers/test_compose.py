"""What the containers are like once Compose has started them."""

from http.client import HTTPConnection

import pytest

from paretoshop import AuthenticationError, Client
from paretoshop.rpc.config import ROLES, WORKERS
from tests.deploy.containers.stack import is_healthy, metric
from tests.deploy.waiting import wait_until


def test_only_the_orchestrator_is_published_and_on_loopback(stack):
    published = {
        container.labels["com.docker.compose.service"]: list(filter(None, container.ports.values()))
        for container in stack.containers()
    }
    loopback = {"HostIp": "127.0.0.1", "HostPort": str(stack.port)}
    assert published == {"orchestrator": [[loopback]]} | {role: [] for role in WORKERS}


@pytest.mark.parametrize("role", ROLES)
def test_a_service_is_not_root_and_its_root_is_read_only(stack, role):
    (container,) = stack.containers(role)
    assert container.exec_run("stat --format %u /proc/1").output == b"10001\n"
    assert b"Read-only file system" in container.exec_run("touch /var/tmp/file").output


@pytest.mark.parametrize("role", WORKERS)
def test_a_worker_has_as_many_threads_as_its_cpu_limit(stack, role):
    (container,) = stack.containers(role)
    assert metric(container, "paretoshop_threads") == 1


@pytest.mark.parametrize("role", WORKERS)
def test_a_worker_compiles_nothing_that_the_image_lacks(stack, role):
    (container,) = stack.containers(role)

    def kernels(folder):
        return sorted(container.exec_run(f"find {folder} -name *.nbc -printf '%f '").output.split())

    assert kernels("/tmp") == kernels("/var/cache/paretoshop") != []


def test_the_token_is_required(stack):
    with Client(f"127.0.0.1:{stack.port}") as client, pytest.raises(AuthenticationError):
        client.list_runs()


@pytest.mark.parametrize("role", ROLES)
def test_the_health_check_passes(stack, role):
    (container,) = stack.containers(role)
    wait_until(is_healthy, container)


def test_the_dashboard_profile_adds_the_page(stack):
    stack.compose("--profile=dashboard", "up", "--detach", "--no-build", "dashboard")
    (dashboard,) = stack.containers("dashboard")
    try:
        wait_until(is_healthy, dashboard)
        assert status_of_runs(stack, {}) == 401
        assert status_of_runs(stack, {"Authorization": f"Bearer {stack.token}"}) == 200
    finally:
        dashboard.remove(force=True)


def status_of_runs(stack, headers):
    connection = HTTPConnection("127.0.0.1", stack.dashboard_port, timeout=60)
    connection.request("GET", "/api/v1/runs", headers=headers)
    with connection.getresponse() as response:
        return response.status
