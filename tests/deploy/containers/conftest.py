import secrets
from contextlib import closing

import docker
import pytest

from paretoshop import Client
from tests.deploy.containers.images import built_image
from tests.deploy.containers.stack import Stack
from tests.support import require


@pytest.fixture(scope="session")
def engine():
    try:
        client = docker.from_env(timeout=600)
    except docker.errors.DockerException as error:
        require(False, f"Docker does not answer: {error}")
    with closing(client):
        yield client


@pytest.fixture(scope="session")
def stack(engine):
    """The image, built, and the four services running from it."""
    name = f"paretoshop-test-{secrets.token_hex(4)}"
    with built_image(engine, name) as image:
        stack = Stack(engine, name, image)
        try:
            stack.up()
            stack.wait_until_serving()
            yield stack
        finally:
            stack.compose("--profile=dashboard", "down", "--volumes", "--remove-orphans")


@pytest.fixture
def client(stack):
    with Client(f"127.0.0.1:{stack.port}", token=stack.token) as client:
        yield client
    stack.up()
