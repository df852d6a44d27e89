"""The process of a worker: a servicer whose calls take turns on a pool of threads."""

import asyncio
import gc
import logging
import secrets
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import Any, Protocol

import grpc

from paretoshop.rpc import logs
from paretoshop.rpc.config import WORKERS, ServiceConfig
from paretoshop.rpc.cpus import available_cpus
from paretoshop.rpc.reports import Report
from paretoshop_services.codec.handover import Handover
from paretoshop_services.engine.jit import compiler
from paretoshop_services.runtime.fair_share import FairShare
from paretoshop_services.runtime.guard import WITNESS_HEADER
from paretoshop_services.runtime.metrics import Metric
from paretoshop_services.runtime.parent import Parent
from paretoshop_services.runtime.server import Server
from paretoshop_services.runtime.status import Context, ErrorCodes
from paretoshop_services.workers.worker import ShopCache, UnknownShopError

# A client looks a name up again only when a connection ends. This is how it finds new replicas.
_ROTATE_CONNECTIONS = {"grpc.max_connection_age_ms": 5_000}
# Not its id, which is the same in every container.
_PROCESS = secrets.token_hex(8)
_THREADS = Metric("Gauge", "threads", "Calls that this worker computes at once.")
_CODES: ErrorCodes = {UnknownShopError: grpc.StatusCode.FAILED_PRECONDITION}

_log = logging.getLogger(__name__)


class _Servicer(Protocol):
    def warm_up(self) -> None: ...

    def register(self, server: grpc.aio.Server) -> None: ...


async def serve_worker(role: str, config: ServiceConfig, parent: Parent) -> None:
    threads = config.threads or available_cpus()
    _log.info("loading kernels", extra={"threads": threads})
    compiler.listeners.append(lambda _: parent.tell(Report("compiling")))
    handover = Handover(config.handover) if config.handover else None
    servicer = _load(role, ShopCache(handover=handover))
    pool, share = ThreadPoolExecutor(threads, role), FairShare(threads)
    loop = asyncio.get_running_loop()

    async def invoke(method: Any, request: Any, context: Context) -> Any:
        async with share.turn(logs.run_id.get()):
            if WITNESS_HEADER in dict(context.invocation_metadata() or ()):
                await context.send_initial_metadata([(WITNESS_HEADER, _PROCESS)])
            return await loop.run_in_executor(pool, method, request, context)

    options = None if config.listener.is_unix else _ROTATE_CONNECTIONS
    service = f"paretoshop.v1.{_class_name(role)}Service"
    server = Server(service, config, parent, _CODES, invoke, options)
    servicer.register(server.grpc)
    await server.start()
    _THREADS.track(lambda: threads)
    if config.warm_up:
        # Compiling makes much garbage.
        compiler.listeners.append(lambda _: gc.enable())
        warm = loop.run_in_executor(pool, servicer.warm_up)
        signalled: asyncio.Future[Any] = asyncio.ensure_future(server.signalled.wait())
        await asyncio.wait([warm, signalled], return_when=asyncio.FIRST_COMPLETED)
        if not warm.done():
            return
        warm.result()
    await server.serve_until_signalled()
    await server.drain()


def import_all() -> None:
    """Do what each worker would do before its first call, short of loading a kernel."""
    for role in WORKERS:
        _load(role)
    compiler.get_ready_to_load()


def warm_up_all() -> None:
    for role in WORKERS:
        _load(role).warm_up()


def _load(role: str, shops: ShopCache | None = None) -> _Servicer:
    module = import_module(f"paretoshop_services.workers.{role.replace('-', '_')}")
    servicer: _Servicer = getattr(module, _class_name(role))(shops)
    return servicer


def _class_name(role: str) -> str:
    return role.title().replace("-", "")
