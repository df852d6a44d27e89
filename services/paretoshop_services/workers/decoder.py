"""The Decoder service."""

import grpc

from paretoshop.v1 import decoder_pb2, decoder_pb2_grpc
from paretoshop_services.codec.wire import pack_genes, pack_schedules
from paretoshop_services.engine.decoding import decode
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

    def register(self, server: grpc.aio.Server) -> None:
        decoder_pb2_grpc.add_DecoderServiceServicer_to_server(self, server)

    def warm_up(self) -> None:
        genes = pack_genes(WARM_UP_GENES)
        self.Decode(decoder_pb2.DecodeRequest(shop=warm_up_shop(linked=True), chromosomes=genes))

    def Decode(
        self, request: decoder_pb2.DecodeRequest, context: CallContext = None
    ) -> decoder_pb2.DecodeResponse:
        digest, shop = self._shops.resolve(request.shop)
        rows = read_held(request.chromosomes, shop, "chromosomes")
        schedules = decode(shop.arrays, rows, keep_order=request.keep_order)
        return decoder_pb2.DecodeResponse(
            shop_digest=digest, schedules=pack_schedules(schedules, shop)
        )
