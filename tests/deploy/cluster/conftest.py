import pytest

from paretoshop import Client
from tests.deploy.cluster.namespace import Namespace
from tests.deploy.cluster.overlay import overlaid
from tests.support import DEADLINE


def pytest_addoption(parser):
    parser.addoption("--kube-context", default="", help="kubectl's context of the cluster to use")
    parser.addoption("--kube-image", default="", help="this checkout's image, for it to pull")
    parser.addoption("--kube-storage-class", default="", help="if it has no default")


@pytest.fixture(scope="session")
def namespace(pytestconfig, tmp_path_factory):
    """The manifests, applied and ready."""
    context, image, storage_class = (
        pytestconfig.getoption(f"--kube-{name}", "")
        for name in ("context", "image", "storage-class")
    )
    usage = "make test-kubernetes CONTEXT=name IMAGE=registry/paretoshop:tag"
    if not context:
        # Not `require`: CI has no cluster either.
        pytest.skip(f"needs a cluster: {usage}")
    if not image:
        pytest.fail(f"name an image that the cluster can pull: {usage}", pytrace=False)
    with Namespace(context) as namespace:
        folder = tmp_path_factory.mktemp("overlay")
        namespace.install(overlaid(folder, namespace.name, image, storage_class))
        yield namespace


@pytest.fixture
def client(namespace):
    with (
        namespace.forwarding("orchestrator", 50051) as port,
        Client(f"127.0.0.1:{port}", token=namespace.token, reconnect_timeout=DEADLINE) as client,
    ):
        yield client
