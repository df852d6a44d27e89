"""The process of a worker: a servicer whose calls take turns on a pool of threads."""

import asyncio
import gc
import logging
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import Any, Protocol

import grpc

from paretoshop._cluster import logs
from paretoshop._cluster.child import Report
from paretoshop._cluster.config import WORKERS, ServiceConfig
from paretoshop._cluster.cpus import available_cpus
from paretoshop_services import kernel_cache
from paretoshop_services.runtime.fair_share import FairShare
from paretoshop_services.runtime.metrics import Metric
from paretoshop_services.runtime.parent import Parent
from paretoshop_services.runtime.server import Server
from paretoshop_services.runtime.status import Context, ErrorCodes
from paretoshop_services.worker import UnknownShopError

# A client looks a name up again only when a connection ends. This is how it finds new replicas.
_ROTATE_CONNECTIONS = {"grpc.max_connection_age_ms": 5_000}
_THREADS = Metric("Gauge", "threads", "Calls that this worker computes at once.")
_CODES: ErrorCodes = {UnknownShopError: grpc.StatusCode.FAILED_PRECONDITION}

_log = logging.getLogger(__name__)


class _Servicer(Protocol):
    def warm_up(self) -> None: ...

    def register(self, server: grpc.aio.Server) -> None: ...


async def serve_worker(role: str, config: ServiceConfig, parent: Parent) -> None:
    threads = config.threads or available_cpus()
    cold = not kernel_cache.is_warm()
    if cold:
        parent.tell(Report("compiling"))
        gc.enable()
    _log.info("compiling kernels" if cold else "loading kernels", extra={"threads": threads})
    servicer = _load(role)
    pool, share = ThreadPoolExecutor(threads, role), FairShare(threads)
    loop = asyncio.get_running_loop()

    async def invoke(method: Any, request: Any, context: Context) -> Any:
        async with share.turn(logs.run_id.get()):
            return await loop.run_in_executor(pool, method, request, context)

    options = None if config.listener.is_unix else _ROTATE_CONNECTIONS
    server = Server(f"paretoshop.v1.{_class_name(role)}Service", config, _CODES, invoke, options)
    servicer.register(server.grpc)
    await server.start()
    _THREADS.track(lambda: threads)
    warm = loop.run_in_executor(pool, servicer.warm_up)
    signalled: asyncio.Future[Any] = asyncio.ensure_future(server.signalled.wait())
    await asyncio.wait([warm, signalled], return_when=asyncio.FIRST_COMPLETED)
    if warm.done():
        warm.result()
        await server.serve_until_signalled(parent)
        await server.drain()


def warm_up_all() -> None:
    for role in WORKERS:
        _load(role).warm_up()


def _load(role: str) -> _Servicer:
    module = import_module(f"paretoshop_services.{role.replace('-', '_')}")
    servicer: _Servicer = getattr(module, _class_name(role))()
    return servicer


def _class_name(role: str) -> str:
    return role.title().replace("-", "")
