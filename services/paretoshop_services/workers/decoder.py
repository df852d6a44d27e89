"""The Decoder service."""

from typing import cast

import grpc

from paretoshop.v1 import decoder_pb2, decoder_pb2_grpc
from paretoshop_services.codec.wire import pack_genes, pack_schedules
from paretoshop_services.engine.decoding import decode
from paretoshop_services.workers.trials import PackedPlan, pack_plan, simulate
from paretoshop_services.workers.worker import (
    WARM_UP_GENES,
    CallContext,
    ShopCache,
    read_held,
    warm_up_shop,
)


class Decoder(decoder_pb2_grpc.DecoderServiceServicer):
    def __init__(self, shops: ShopCache | None = None) -> None:
        self._shops = shops or ShopCache()
        self._plans = ShopCache(pack=pack_plan)

    def register(self, server: grpc.aio.Server) -> None:
        decoder_pb2_grpc.add_DecoderServiceServicer_to_server(self, server)

    def warm_up(self) -> None:
        genes = pack_genes(WARM_UP_GENES)
        self.Decode(decoder_pb2.DecodeRequest(shop=warm_up_shop(linked=True), chromosomes=genes))
        planned = warm_up_shop()
        for number, step in enumerate(step for job in planned.shop.jobs for step in job.operations):
            step.planned_machine, step.planned_start = "b", 2 * number
        self.Simulate(decoder_pb2.SimulateRequest(shop=planned, count=1))

    def Decode(
        self, request: decoder_pb2.DecodeRequest, context: CallContext = None
    ) -> decoder_pb2.DecodeResponse:
        digest, shop = self._shops.resolve(request.shop)
        rows = read_held(request.chromosomes, shop, "chromosomes")
        schedules = decode(shop.arrays, rows, keep_order=request.keep_order)
        return decoder_pb2.DecodeResponse(
            shop_digest=digest, schedules=pack_schedules(schedules, shop)
        )

    def Simulate(
        self, request: decoder_pb2.SimulateRequest, context: CallContext = None
    ) -> decoder_pb2.SimulateResponse:
        digest, plan = self._plans.resolve(request.shop)
        completions = simulate(cast(PackedPlan, plan), request).astype("<f8").tobytes()
        return decoder_pb2.SimulateResponse(shop_digest=digest, completions=completions)
