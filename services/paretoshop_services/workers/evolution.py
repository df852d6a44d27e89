"""The Evolution service."""

import grpc
import numpy as np

from paretoshop.v1 import evolution_pb2, evolution_pb2_grpc
from paretoshop_services.codec.wire import pack_genes
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.construct.blending import blend
from paretoshop_services.engine.construct.by_family import group
from paretoshop_services.engine.construct.closest_first import fit_together
from paretoshop_services.engine.construct.dispatching import dispatch
from paretoshop_services.engine.construct.in_time import dispatch_without_delay
from paretoshop_services.engine.construct.job_by_job import build
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.encoding import to_genes
from paretoshop_services.engine.paper.crossover import cross
from paretoshop_services.engine.paper.mutation import mutate
from paretoshop_services.engine.paper.rules import COMBINATIONS, initialize
from paretoshop_services.engine.paper.selection import select
from paretoshop_services.engine.search.task import can_be_fitted_together
from paretoshop_services.workers.paper_requests import read_batch, read_count, read_points
from paretoshop_services.workers.worker import (
    CallContext,
    ShopCache,
    read_chromosomes,
    require,
    warm_up_shop,
)

_MAX_GENES = 10_000_000
_MAX_CHROMOSOMES = 100_000
_MAX_MUTATIONS = 100
_MAX_FITTED = 8


class Evolution(evolution_pb2_grpc.EvolutionServiceServicer):
    def __init__(self, shops: ShopCache | None = None) -> None:
        self._shops = shops or ShopCache()

    def register(self, server: grpc.aio.Server) -> None:
        evolution_pb2_grpc.add_EvolutionServiceServicer_to_server(self, server)

    def warm_up(self) -> None:
        shop = warm_up_shop(linked=True)
        self.Dispatch(evolution_pb2.DispatchRequest(shop=shop, count=1, job_by_job=True))
        self.Dispatch(evolution_pb2.DispatchRequest(shop=shop, count=1, by_family=True))
        self.Dispatch(evolution_pb2.DispatchRequest(shop=shop, count=1, non_delay=True))
        self.Dispatch(
            evolution_pb2.DispatchRequest(shop=warm_up_shop(), count=1, closest_first=True)
        )
        parents = self.Dispatch(evolution_pb2.DispatchRequest(shop=shop, count=2)).chromosomes
        self.Blend(
            evolution_pb2.BlendRequest(shop=shop, parents=parents, shares=[0], mutations=[0])
        )
        self.Initialize(evolution_pb2.InitializeRequest(shop=shop, count=len(COMBINATIONS)))
        self.Cross(evolution_pb2.CrossRequest(shop=shop, parents=parents, reverse=[False]))
        self.Mutate(evolution_pb2.MutateRequest(shop=shop, parents=parents))
        self.Select(evolution_pb2.SelectRequest(shop=shop, points=bytes(8), dimensions=1, count=1))

    def Dispatch(
        self, request: evolution_pb2.DispatchRequest, context: CallContext = None
    ) -> evolution_pb2.DispatchResponse:
        digest, shop = self._shops.resolve(request.shop)
        most = min(_MAX_CHROMOSOMES, _MAX_GENES // len(shop.arrays.operations))
        require(1 <= request.count <= most, "count", f"must be from 1 to {most} for this shop")
        orders, choices, holds, staff = _construct(shop.arrays, request)
        genes = pack_genes(
            to_genes(shop.arrays, orders, choices), holds if holds.any() else None, staff
        )
        return evolution_pb2.DispatchResponse(shop_digest=digest, chromosomes=genes)

    def Blend(
        self, request: evolution_pb2.BlendRequest, context: CallContext = None
    ) -> evolution_pb2.BlendResponse:
        digest, shop = self._shops.resolve(request.shop)
        orders, choices = read_chromosomes(request.parents, shop, "parents")
        shares, mutations = np.array(request.shares), np.array(request.mutations, np.int64)
        require(len(orders) == 2 * len(shares), "parents", "give two for each share")
        require(len(mutations) == len(shares), "mutations", "give one for each share")
        require(all((shares >= 0) & (shares <= 1)), "shares", "each must be from 0 to 1")
        require(all(mutations <= _MAX_MUTATIONS), "mutations", f"the limit is {_MAX_MUTATIONS}")
        marks = {name: np.array(getattr(request, name), bool) for name in ("by_job", "by_time")}
        for name, marked in marks.items():
            require(len(marked) in (0, len(shares)), name, "give one for each share, or none")
        children = blend(shop.arrays, orders, choices, shares, mutations, request.seed, **marks)
        return evolution_pb2.BlendResponse(
            shop_digest=digest, children=pack_genes(to_genes(shop.arrays, *children))
        )

    def Initialize(
        self, request: evolution_pb2.InitializeRequest, context: CallContext = None
    ) -> evolution_pb2.InitializeResponse:
        digest, shop = self._shops.resolve(request.shop)
        count = read_count(request, shop)
        built = initialize(shop.arrays, request.first, count, request.only_random, request.seed)
        return evolution_pb2.InitializeResponse(
            shop_digest=digest, chromosomes=pack_genes(to_genes(shop.arrays, *built))
        )

    def Cross(
        self, request: evolution_pb2.CrossRequest, context: CallContext = None
    ) -> evolution_pb2.CrossResponse:
        digest, shop = self._shops.resolve(request.shop)
        orders, choices = read_batch(request.parents, shop, "parents")
        require(len(orders) == 2 * len(request.reverse), "reverse", "give one for each two parents")
        children = cross(shop.arrays, orders, choices, np.array(request.reverse), request.seed)
        return evolution_pb2.CrossResponse(
            shop_digest=digest, children=pack_genes(to_genes(shop.arrays, *children))
        )

    def Mutate(
        self, request: evolution_pb2.MutateRequest, context: CallContext = None
    ) -> evolution_pb2.MutateResponse:
        digest, shop = self._shops.resolve(request.shop)
        orders, choices = read_batch(request.parents, shop, "parents")
        mutate(shop.arrays, orders, choices, request.seed)
        return evolution_pb2.MutateResponse(
            shop_digest=digest, mutants=pack_genes(to_genes(shop.arrays, orders, choices))
        )

    def Select(
        self, request: evolution_pb2.SelectRequest, context: CallContext = None
    ) -> evolution_pb2.SelectResponse:
        digest, _ = self._shops.resolve(request.shop)
        points, violations = read_points(request)
        rows, ranks = select(points, violations, request.count, request.by_crowding, request.seed)
        return evolution_pb2.SelectResponse(
            shop_digest=digest, rows=rows.tolist(), ranks=ranks.tolist()
        )


def _construct(shop: ShopArrays, request: evolution_pb2.DispatchRequest) -> Chromosomes:
    count, seed = request.count, request.seed
    if request.closest_first:
        remedy = (
            "only for a small shop with no links, stock or pinned starts, and up to 8 schedules"
        )
        require(can_be_fitted_together(shop) and count <= _MAX_FITTED, "closest_first", remedy)
        return fit_together(shop, count, seed)
    if request.by_family:
        return Chromosomes.unheld(shop, *group(shop, count, seed))
    if request.non_delay:
        return dispatch_without_delay(shop, count, request.by_due_date, seed)
    if request.job_by_job:
        return build(shop, count, request.by_due_date, seed)
    return Chromosomes.unheld(shop, *dispatch(shop, count, request.by_due_date, seed))
