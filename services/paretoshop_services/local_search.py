"""The LocalSearch service."""

import grpc
import numpy as np

from paretoshop.v1 import local_search_pb2, local_search_pb2_grpc
from paretoshop_services import kernel_cache
from paretoshop_services.engine.decoding import decode_orders
from paretoshop_services.engine.layout import Array
from paretoshop_services.engine.tabu.search import run_task
from paretoshop_services.tabu_requests import read_front, read_tasks, warm_up_requests
from paretoshop_services.wire import pack_schedules
from paretoshop_services.worker import CallContext, ShopCache, read_chromosomes, require


class LocalSearch(local_search_pb2_grpc.LocalSearchServiceServicer):
    def __init__(self, threads: int) -> None:
        self._shops = ShopCache()

    def register(self, server: grpc.aio.Server) -> None:
        local_search_pb2_grpc.add_LocalSearchServiceServicer_to_server(self, server)

    def warm_up(self) -> None:
        with kernel_cache.warming("LocalSearch"):
            for request in warm_up_requests():
                self.TabuSearch(request)

    def TabuSearch(
        self,
        request: local_search_pb2.TabuSearchRequest,
        context: CallContext = None,
    ) -> local_search_pb2.TabuSearchResponse:
        digest, shop = self._shops.resolve(request.shop)
        orders, choices = read_chromosomes(request.starts, shop, "starts")
        tasks, front, stop = read_tasks(request), read_front(request), _stop_flag(context)
        require(len(orders) == len(tasks), "starts", "give one for each task")
        outcomes = [
            run_task(shop.arrays, order, choice, task, front, stop)
            for order, choice, task in zip(orders, choices, tasks, strict=True)
        ]
        orders_found, choices_found, moves = zip(*outcomes, strict=True)
        found = _bests_first(orders_found), _bests_first(choices_found)
        schedules = decode_orders(shop.arrays, *found, keep_order=True)
        return local_search_pb2.TabuSearchResponse(
            shop_digest=digest, schedules=pack_schedules(schedules, shop), moves=sum(moves)
        )


def _stop_flag(context: CallContext) -> Array:
    """Set when the call ends. gRPC does not interrupt a handler, so kernels poll this."""
    stop = np.zeros(1, np.uint8)
    if context is not None:
        context.add_done_callback(lambda _: stop.fill(1))
    return stop


def _bests_first(by_task: tuple[Array, ...]) -> Array:
    return np.concatenate([rows[:1] for rows in by_task] + [rows[1:] for rows in by_task])
