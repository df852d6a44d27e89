"""The process of the orchestrator: its parts put together, and its chores."""

import asyncio
import logging
from collections.abc import Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from paretoshop.rpc.config import WORKERS, ServiceConfig
from paretoshop.v1 import orchestrator_pb2_grpc, run_pb2
from paretoshop_services.orchestrator.backup_servicer import BackupServicer
from paretoshop_services.orchestrator.calls.pool import WorkerPool
from paretoshop_services.orchestrator.entrance import Entrance
from paretoshop_services.orchestrator.errors import STATUS_CODES, StorageError
from paretoshop_services.orchestrator.planning.searches import Searches
from paretoshop_services.orchestrator.planning.trials import Trials
from paretoshop_services.orchestrator.plants_servicer import PlantsServicer
from paretoshop_services.orchestrator.runs.live_run import Resources
from paretoshop_services.orchestrator.runs.runs import Runs
from paretoshop_services.orchestrator.runs.solutions import Solutions
from paretoshop_services.orchestrator.servicer import Orchestrator
from paretoshop_services.orchestrator.storage.database import Database
from paretoshop_services.orchestrator.storage.store import Store
from paretoshop_services.runtime.metrics import Metric
from paretoshop_services.runtime.parent import Parent
from paretoshop_services.runtime.server import Server

_RUNS = Metric("Gauge", "runs", "Runs that have not ended.", "state")
_QUEUE_LENGTH = Metric("Gauge", "queue_length", "Runs that wait for their turn.")
_LIVE_STATES = {
    "queued": run_pb2.RUN_STATE_QUEUED,
    "running": run_pb2.RUN_STATE_RUNNING,
    "waiting": run_pb2.RUN_STATE_WAITING,
}
_DAY = 24 * 3600

_log = logging.getLogger(__name__)


async def serve_orchestrator(config: ServiceConfig, parent: Parent) -> None:
    state = Path(config.state)
    throwaway = config.scratch is not None and state.is_relative_to(config.scratch)
    with closing(Database(state, throwaway=throwaway)) as database:
        store = Store(database)
        pools = {role: WorkerPool(role, config) for role in WORKERS}
        started = asyncio.Event()
        resources = Resources(config, store, pools, started)
        runs = Runs(resources)
        server = Server("paretoshop.v1.OrchestratorService", config, parent, STATUS_CODES)
        solutions = Solutions(store)
        servicer: Any = Entrance(
            store.plants,
            Orchestrator(runs, store, solutions, Searches(resources), Trials(resources)),
            PlantsServicer(runs, store.plants, solutions, config.heartbeat),
            BackupServicer(database, runs, store),
        )
        orchestrator_pb2_grpc.add_OrchestratorServiceServicer_to_server(servicer, server.grpc)
        # A cluster's workers are sure to come, so no run should pay for their start with its time.
        awaited = pools.values() if config.parent is not None else ()
        chores = [asyncio.create_task(_announce_start(awaited, started))]
        await runs.resume()
        await server.start()
        _export_gauges(runs)
        if config.retention:
            chores.append(asyncio.create_task(_expire(runs, config.retention * _DAY)))
        await server.serve_until_signalled()
        for chore in chores:
            chore.cancel()
        await runs.close()
        await server.drain()


async def _announce_start(pools: Iterable[WorkerPool], started: asyncio.Event) -> None:
    for pool in pools:
        await pool.wait_until_ready()
    started.set()


async def _expire(runs: Runs, retention: float) -> None:
    while True:
        try:
            await runs.delete_older_than(retention)
        except StorageError as error:
            _log.error("cannot delete old runs", extra={"cause": str(error)})
        await asyncio.sleep(min(max(retention / 10, 1), 600))


def _export_gauges(runs: Runs) -> None:
    _QUEUE_LENGTH.track(partial(runs.count, run_pb2.RUN_STATE_QUEUED))
    for name, state in _LIVE_STATES.items():
        _RUNS.track(partial(runs.count, state), name)
