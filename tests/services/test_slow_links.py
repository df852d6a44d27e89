"""Messages that take longer to cross a link than a ping may take.

The pings are hurried here, so that a second stands for the half minute of a real link.
"""

import asyncio
from contextlib import closing

import pytest

import paretoshop
from benchmarks.soak.relay import Relay
from paretoshop import Job, Operation, Shop
from paretoshop.rpc import channel
from paretoshop.rpc.config import Listener, ServiceConfig
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.v1.decoder_pb2 import DecodeRequest, DecodeResponse
from paretoshop_services.orchestrator.calls import pool
from paretoshop_services.orchestrator.calls.gateway import Gateway
from tests.support import DEADLINE

MEGABIT = 1_000_000


def heavy_shop(kilobytes):
    """A shop that is quick to solve. Its labels are its weight."""
    step = Operation({"M": 1})
    return Shop([Job(f"J{n}", [step], labels={"note": "x" * 200}) for n in range(4 * kilobytes)])


@pytest.fixture(autouse=True)
def hurried_pings(monkeypatch):
    for options in (channel._OPTIONS, pool._OPTIONS):
        for name in ("keepalive_time_ms", "keepalive_timeout_ms", "http2.ping_timeout_ms"):
            monkeypatch.setitem(options, f"grpc.{name}", 500)


@pytest.mark.slow
def test_a_large_shop_crosses_a_slow_link_both_ways(orchestrator):
    shop = heavy_shop(250)
    with (
        closing(Relay(orchestrator.port, MEGABIT)) as link,
        paretoshop.Client(link.address, reconnect_timeout=0) as client,
    ):
        run = client.create_run(shop, generations=1)

        assert client.get_shop(run.id).jobs == shop.jobs


def test_a_link_that_falls_silent_is_still_noticed(orchestrator):
    with (
        closing(Relay(orchestrator.port)) as link,
        paretoshop.Client(link.address, reconnect_timeout=0) as client,
    ):
        client.list_runs(limit=1)
        link.silence()

        with pytest.raises(paretoshop.UnavailableError, match=r"(?i)timeout"):
            client.list_runs(limit=1)


@pytest.mark.slow
def test_a_large_shop_reaches_a_worker_over_a_slow_link(workers):
    async def decode(address):
        config = ServiceConfig(listener=Listener(), worker_addresses={"decoder": address})
        pools, shop = {"decoder": pool.WorkerPool("decoder", config)}, heavy_shop(200)
        gateway = Gateway(pools, "run", shop_to_proto(shop), DEADLINE, lambda *_: None)
        return await asyncio.wait_for(gateway.call(DecodeRequest(), DecodeResponse), 60)

    with closing(Relay(workers["decoder"].port, MEGABIT)) as link:
        assert asyncio.run(decode(link.address)).shop_digest
        assert link.connections > 1, "no ping timed out, so the link was not slow enough"
