"""The Decoder service."""

import grpc

from paretoshop.v1 import decoder_pb2, decoder_pb2_grpc
from paretoshop_services import kernel_cache
from paretoshop_services.engine.decoding import decode_orders
from paretoshop_services.wire import pack_schedules
from paretoshop_services.worker import CallContext, ShopCache, read_chromosomes, warm_up_shop


class Decoder(decoder_pb2_grpc.DecoderServiceServicer):
    def __init__(self) -> None:
        self._shops = ShopCache()

    def register(self, server: grpc.aio.Server) -> None:
        decoder_pb2_grpc.add_DecoderServiceServicer_to_server(self, server)

    def warm_up(self) -> None:
        with kernel_cache.warming("Decoder"):
            self.Decode(decoder_pb2.DecodeRequest(shop=warm_up_shop()))

    def Decode(
        self, request: decoder_pb2.DecodeRequest, context: CallContext = None
    ) -> decoder_pb2.DecodeResponse:
        digest, shop = self._shops.resolve(request.shop)
        orders, choices = read_chromosomes(request.chromosomes, shop, "chromosomes")
        schedules = decode_orders(shop.arrays, orders, choices, keep_order=request.keep_order)
        return decoder_pb2.DecodeResponse(
            shop_digest=digest, schedules=pack_schedules(schedules, shop)
        )
