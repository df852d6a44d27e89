"""What the three workers share: a cache of shops, and the checks on a request's chromosomes."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from paretoshop.errors import InputError, ParetoshopError
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Job, Machine, Need, Operation, Predecessor, Resource, Shop, Window
from paretoshop.v1 import batch_pb2, shop_pb2
from paretoshop_services.codec.handover import Handover
from paretoshop_services.codec.packing import PackedShop, pack_shop
from paretoshop_services.codec.wire import digest_of, unpack_genes, unpack_rows
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import MOST_HOLD, Array

# A grpc.aio context, or None when a worker calls itself to warm up.
CallContext = Any

WARM_UP_GENES = np.array([[(0, 1), (0, 1), (1, 1), (1, 1)]])
_MAX_SHOPS = 64
_MAX_BYTES = 256 * 2**20


class UnknownShopError(ParetoshopError):
    """A request names a shop by a digest that this worker does not hold."""


class ShopCache:
    """The shops used most recently, by digest, bounded in number and in bytes."""

    def __init__(
        self,
        max_shops: int = _MAX_SHOPS,
        max_bytes: int = _MAX_BYTES,
        handover: Handover | None = None,
        pack: Callable[[Shop], PackedShop] = pack_shop,
    ) -> None:
        self._pack = pack
        self._max_shops, self._max_bytes, self._handover = max_shops, max_bytes, handover
        self._shops: OrderedDict[str, PackedShop] = OrderedDict()
        self._lock = threading.Lock()
        self._packing = threading.Lock()

    def resolve(self, reference: batch_pb2.ShopReference) -> tuple[str, PackedShop]:
        """The shop is the caller's own, as far as a kernel changes it."""
        digest, shop = self._shared(reference)
        if shop.arrays.has_overtime:
            from paretoshop_services.engine.constraints.overtime import with_own_calendars

            shop = replace(shop, arrays=with_own_calendars(shop.arrays))
        return digest, shop

    def _shared(self, reference: batch_pb2.ShopReference) -> tuple[str, PackedShop]:
        if reference.HasField("shop"):
            return self._admit(reference.shop)
        if not reference.digest:
            raise InputError("shop: give a shop or its digest", field="shop")
        if (shop := self._find(reference.digest) or self._take_over(reference.digest)) is None:
            raise UnknownShopError("this worker does not hold that shop: send it whole")
        return reference.digest, shop

    def _find(self, digest: str) -> PackedShop | None:
        with self._lock:
            if digest in self._shops:
                self._shops.move_to_end(digest)
            return self._shops.get(digest)

    def _take_over(self, digest: str) -> PackedShop | None:
        shop = self._handover.take(digest) if self._handover else None
        if shop:
            self._store(digest, shop)
        return shop

    def _admit(self, message: shop_pb2.Shop) -> tuple[str, PackedShop]:
        digest = digest_of(message)
        # A run's first calls arrive together, and packing a large shop takes seconds.
        with self._packing:
            if (shop := self._find(digest)) is None:
                try:
                    with in_bulk():
                        shop = self._pack(shop_from_proto(message))
                except InputError as error:
                    raise InputError(str(error), field=f"shop.shop.{error.field}") from None
                self._store(digest, shop)
        return digest, shop

    def _store(self, digest: str, shop: PackedShop) -> None:
        with self._lock:
            self._shops[digest] = shop
            while len(self._shops) > 1 and self._overfull():
                self._shops.popitem(last=False)

    def _overfull(self) -> bool:
        parts = (part for shop in self._shops.values() for part in shop.arrays)
        size = sum(getattr(part, "nbytes", 0) for part in parts)
        return len(self._shops) > self._max_shops or size > self._max_bytes


def require(condition: bool, field: str, remedy: str) -> None:
    if not condition:
        raise InputError(f"{field}: {remedy}", field=field)


def read_chromosomes(
    message: batch_pb2.Chromosomes, shop: PackedShop, field: str
) -> tuple[Array, Array]:
    """`order` and `choice` of each chromosome, every gene checked against the shop."""
    # Imported here because the runtime needs this module's error in processes without numba.
    from paretoshop_services.engine.encoding import BadGeneError, from_genes

    try:
        return from_genes(shop.arrays, unpack_genes(message, shop, field))
    except BadGeneError as error:
        raise InputError(f"{field}: {error}", field=f"{field}.genes") from None


def read_held(message: batch_pb2.Chromosomes, shop: PackedShop, field: str) -> Chromosomes:
    """The same, with their holds and their staff."""
    rows = Chromosomes.unheld(shop.arrays, *read_chromosomes(message, shop, field))
    for name, dtype, most in (
        ("holds", "<i8", MOST_HOLD),
        ("staff", "<u2", max(1, len(shop.arrays.resources) - 1)),
    ):
        if data := getattr(message, name):
            place, blank = f"{field}.{name}", getattr(rows, name)
            require(len(data) == blank.nbytes, place, "give a row for each chromosome, or none")
            given = unpack_rows(data, dtype, blank.shape[1:], place)
            require(
                bool(((given >= 0) & (given <= most)).all()), place, f"each must be 0 to {most}"
            )
            rows = rows._replace(**{name: given})
    return rows


def warm_up_shop(*, linked: bool = False) -> batch_pb2.ShopReference:
    """A tiny shop. Kernels are compiled by the types of their arguments, so any shop serves.

    Only those that mend links, and the tabu search with exact times, need one that is `linked`.
    """
    first, after = Operation({"a": 1, "b": 2}), [Predecessor("x")] * linked
    jobs = [
        Job("x", [first, Operation({"b": 1})]),
        Job("y", [first, Operation({"b": 1}, after=after)]),
    ]
    # With a break that they share, the plain tabu search also turns times into working time.
    machines = [Machine(name, downtime=[Window(50, 60)]) for name in "ab"]
    return batch_pb2.ShopReference(shop=shop_to_proto(Shop(jobs, machines, pause_over_breaks=True)))


def warm_up_shop_with(need: Need) -> batch_pb2.ShopReference:
    """The same jobs with no break, in which each operation needs "x": a person, or that skill."""
    steps = [Operation(options, needs=[need]) for options in ({"a": 1, "b": 2}, {"b": 1})]
    shop = Shop([Job(name, steps) for name in "xy"], resources=[Resource("x", skills="x")])
    return batch_pb2.ShopReference(shop=shop_to_proto(shop))
