"""The LocalSearch service."""

import grpc
import numpy as np

from paretoshop.v1 import local_search_pb2, local_search_pb2_grpc
from paretoshop_services.codec.wire import pack_genes, pack_schedules
from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.decoding import decode
from paretoshop_services.engine.paper.critical_search import search_critical
from paretoshop_services.engine.paper.gap_search import search_gaps
from paretoshop_services.engine.search.joining import join
from paretoshop_services.engine.search.running import run_task
from paretoshop_services.workers.paper_requests import read_batch, read_compared, require_untied
from paretoshop_services.workers.task_requests import (
    read_front,
    read_join,
    read_tasks,
    warm_up_requests,
)
from paretoshop_services.workers.worker import (
    CallContext,
    ShopCache,
    read_held,
    require,
    warm_up_shop,
)

# The operations that one call may time in LS-I, and hold as neighbours in LS-II.
_GAP_EFFORT = 50_000_000
_NEIGHBOUR_GENES = 2_000_000


class LocalSearch(local_search_pb2_grpc.LocalSearchServiceServicer):
    def __init__(self, shops: ShopCache | None = None) -> None:
        self._shops = shops or ShopCache()

    def register(self, server: grpc.aio.Server) -> None:
        local_search_pb2_grpc.add_LocalSearchServiceServicer_to_server(self, server)

    def warm_up(self) -> None:
        for request in warm_up_requests():
            self.TabuSearch(request)
        self._warm_up_paper()

    def _warm_up_paper(self) -> None:
        shop, objectives = warm_up_shop(), ["makespan"]
        # With a late job, the machine has a gap in one order and is a full sequence in the other.
        shop.shop.jobs[1].release = 9
        rows = [(0, 1), (0, 1), (1, 1), (1, 1)], [(1, 1), (1, 1), (0, 1), (0, 1)]
        genes = pack_genes(np.array(rows))
        self.SearchGaps(
            local_search_pb2.SearchGapsRequest(shop=shop, chromosomes=genes, objectives=objectives)
        )
        self.SearchCritical(
            local_search_pb2.SearchCriticalRequest(
                shop=shop, chromosomes=genes, objectives=objectives
            )
        )

    def TabuSearch(
        self,
        request: local_search_pb2.TabuSearchRequest,
        context: CallContext = None,
    ) -> local_search_pb2.TabuSearchResponse:
        digest, shop = self._shops.resolve(request.shop)
        starts = read_held(request.chromosomes, shop, "chromosomes")
        front, stop = read_front(request), _stop_flag(context)
        tasks = read_tasks(request, shop.arrays, front)
        require(len(starts.orders) == len(tasks), "chromosomes", "give one for each task")
        outcomes = [
            run_task(shop.arrays, starts.take([row]), task, front, stop)
            for row, task in enumerate(tasks)
        ]
        found, moves, job_orders = zip(*outcomes, strict=True)
        bests, finds = ([rows.take(part) for rows in found] for part in (slice(1), slice(1, None)))
        schedules = decode(shop.arrays, Chromosomes.join(*bests, *finds), keep_order=True)
        return local_search_pb2.TabuSearchResponse(
            shop_digest=digest,
            schedules=pack_schedules(schedules, shop),
            evaluations=sum(moves),
            find_counts=[len(rows.orders) for rows in finds],
            job_orders=[local_search_pb2.JobOrder(jobs=order.tolist()) for order in job_orders],
        )

    def Join(
        self, request: local_search_pb2.JoinRequest, context: CallContext = None
    ) -> local_search_pb2.JoinResponse:
        digest, shop = self._shops.resolve(request.shop)
        rows = read_held(request.chromosomes, shop, "chromosomes")
        require(
            len(rows.orders) == len(request.windows) + 1, "windows", "give one for each variant"
        )
        joined = join(shop.arrays, rows, *read_join(request, shop.arrays))
        schedules = decode(shop.arrays, joined, keep_order=True)
        return local_search_pb2.JoinResponse(
            shop_digest=digest, schedules=pack_schedules(schedules, shop)
        )

    def SearchGaps(
        self, request: local_search_pb2.SearchGapsRequest, context: CallContext = None
    ) -> local_search_pb2.SearchGapsResponse:
        digest, shop = self._shops.resolve(request.shop)
        orders, choices = read_batch(request.chromosomes, shop, "chromosomes")
        require_untied(shop)
        compared, effort = read_compared(request.objectives), _GAP_EFFORT // len(orders)
        tried = search_gaps(shop.arrays, orders, choices, compared, effort)
        schedules = decode(
            shop.arrays, Chromosomes.unheld(shop.arrays, orders, choices), keep_order=True
        )
        return local_search_pb2.SearchGapsResponse(
            shop_digest=digest, schedules=pack_schedules(schedules, shop), evaluations=tried
        )

    def SearchCritical(
        self, request: local_search_pb2.SearchCriticalRequest, context: CallContext = None
    ) -> local_search_pb2.SearchCriticalResponse:
        digest, shop = self._shops.resolve(request.shop)
        orders, choices = read_batch(request.chromosomes, shop, "chromosomes")
        require_untied(shop)
        compared, most = read_compared(request.objectives), _NEIGHBOUR_GENES // orders.size
        tried = search_critical(shop.arrays, orders, choices, compared, most, request.seed)
        schedules = decode(
            shop.arrays, Chromosomes.unheld(shop.arrays, orders, choices), keep_order=True
        )
        return local_search_pb2.SearchCriticalResponse(
            shop_digest=digest, schedules=pack_schedules(schedules, shop), evaluations=tried
        )


def _stop_flag(context: CallContext) -> Array:
    """Set when the call ends. gRPC does not interrupt a handler, so kernels poll this."""
    stop = np.zeros(1, np.uint8)
    if context is not None:
        context.add_done_callback(lambda _: stop.fill(1))
    return stop
