"""A server has its port on every address of its host, or does not start."""

import asyncio
import socket
from contextlib import asynccontextmanager

import grpc
import pytest

from paretoshop.errors import ParetoshopError
from paretoshop.rpc.config import Listener
from paretoshop_services.runtime.ports import bind
from tests.support.ports import free_port, has_ipv6

pytestmark = pytest.mark.skipif(not has_ipv6(), reason="needs IPv6 on loopback")


@asynccontextmanager
async def listening(host, port):
    server = grpc.aio.server(options=[("grpc.so_reuseport", 0)])
    port = bind(server, Listener(host=host, port=port), "--port")
    await server.start()
    try:
        yield port
    finally:
        await server.stop(None)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("localhost", "localhost"),
        ("localhost", "127.0.0.1"),
        ("localhost", "::1"),
        ("127.0.0.1", "localhost"),
        ("[::1]", "localhost"),
    ],
)
def test_a_second_server_cannot_take_what_the_first_left_of_a_port(first, second):
    async def contend():
        async with listening(first, free_port()) as port:
            with pytest.raises(ParetoshopError, match="the port is in use"):
                async with listening(second, port):
                    pass

    asyncio.run(contend())


def test_a_port_chosen_for_localhost_answers_on_both_of_its_addresses():
    async def answering():
        async with listening("localhost", 0) as port:
            for host in ("127.0.0.1", "::1"):
                with socket.create_connection((host, port), 60) as connection:
                    # A server opens with its HTTP/2 settings.
                    assert await asyncio.to_thread(connection.recv, 9)

    asyncio.run(answering())
