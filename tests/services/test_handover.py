"""A cluster's workers take a packed shop from the orchestrator, and do not read it again."""

import numpy as np
import pytest
from numba import typeof

from benchmarks.problems.generated import generated_plant
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.v1.batch_pb2 import ShopReference
from paretoshop_services.codec.handover import Handover
from paretoshop_services.codec.packing import pack_shop
from paretoshop_services.codec.wire import digest_of
from paretoshop_services.workers.worker import ShopCache, UnknownShopError

SHOP = generated_plant(40)
NAMED = ShopReference(digest=digest_of(shop_to_proto(SHOP)))


def test_a_worker_gets_the_very_arrays_while_they_are_on_offer(tmp_path):
    handover, packed = Handover(tmp_path), pack_shop(SHOP)
    with handover.offering(NAMED.digest, packed):
        _, taken = ShopCache(handover=handover).resolve(NAMED)

    assert not list(tmp_path.iterdir())
    for ours, theirs in zip(packed.arrays, taken.arrays, strict=True):
        assert np.array_equal(ours, theirs)
        # With another type, each kernel would be compiled a second time.
        assert typeof(ours) == typeof(theirs)


def test_without_a_whole_file_the_worker_asks_for_the_shop(tmp_path):
    handover = Handover(tmp_path)
    with handover.offering(NAMED.digest, pack_shop(SHOP)):
        (file,) = tmp_path.iterdir()
        whole = file.read_bytes()
        for length in range(0, len(whole), 97):
            file.write_bytes(whole[:length])
            with pytest.raises(UnknownShopError):
                ShopCache(handover=handover).resolve(NAMED)
    with Handover(tmp_path / "gone").offering(NAMED.digest, pack_shop(SHOP)):
        assert Handover(tmp_path / "gone").take(NAMED.digest) is None


def test_a_digest_is_never_a_path(tmp_path):
    (tmp_path / "inner").mkdir()
    with Handover(tmp_path).offering(NAMED.digest, pack_shop(SHOP)):
        assert Handover(tmp_path / "inner").take(f"../{NAMED.digest}") is None


def test_the_workers_of_up_never_have_to_ask_for_the_shop(launch, tmp_path):
    up = launch("up", "--state", tmp_path / "state").ready()
    up.finish(up.create(SHOP, generations=2))
    assert up.metric("worker_call_seconds_count") > 0
    assert up.metric("worker_retries_total") == 0
