import pytest

from paretoshop import Client


@pytest.fixture(scope="module")
def client(server):
    with Client(server) as client:
        yield client
