"""The RPCs that copy all that an orchestrator keeps, and put such a copy back."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack
from pathlib import Path

from paretoshop.v1 import plants_pb2
from paretoshop.v1 import server_pb2 as api
from paretoshop_services.orchestrator.errors import StorageError
from paretoshop_services.orchestrator.runs.runs import Runs
from paretoshop_services.orchestrator.storage.backups import Transfer
from paretoshop_services.orchestrator.storage.database import Database
from paretoshop_services.orchestrator.storage.store import Store

_log = logging.getLogger(__name__)


class BackupServicer:
    def __init__(self, database: Database, runs: Runs, store: Store) -> None:
        self._database, self._runs, self._store = database, runs, store

    async def CreateBackup(
        self, request: api.CreateBackupRequest, context: object
    ) -> AsyncIterator[api.CreateBackupResponse]:
        async with Transfer(self._database) as transfer:
            async for chunk in transfer.send():
                yield api.CreateBackupResponse(chunk=chunk)
        _log.info("backup sent")

    async def RestoreBackup(
        self, requests: AsyncIterator[api.RestoreBackupRequest], context: object
    ) -> api.RestoreBackupResponse:
        first = await anext(requests, api.RestoreBackupRequest())
        await self._require_consent(first.force)
        async with AsyncExitStack() as stack:
            transfer = await stack.enter_async_context(Transfer(self._database))
            file = await transfer.receive(_chunks(first, requests))
            # From here on, the caller's hanging up must neither stop us nor take the file away.
            return await asyncio.shield(self._restore(file, first.force, stack.pop_all()))

    async def _restore(
        self, file: Path, force: bool, transfer: AsyncExitStack
    ) -> api.RestoreBackupResponse:
        async with transfer, self._runs.paused():
            # A run may have come during the upload.
            await self._require_consent(force)
            kept = await self._database.replace_with(file)
            _log.info("backup restored", extra={"kept": kept and str(kept)})
            await self._record(f"what it replaced is kept as {kept.name}" if kept else "")
            return api.RestoreBackupResponse(run_count=await self._run_count())

    async def _require_consent(self, force: bool) -> None:
        if not force and (count := await self._run_count()):
            raise StorageError(
                f"the server has {count} {'run' if count == 1 else 'runs'}, which a restore would"
                " replace. To restore all the same, add --force"
            )

    async def _record(self, note: str) -> None:
        try:
            await self._store.plants.record(plants_pb2.EVENT_KIND_RESTORED, note=note)
        except StorageError as error:
            # An error would tell the caller that nothing has changed.
            _log.error("cannot record the restore", extra={"cause": str(error)})

    async def _run_count(self) -> int:
        sql = "SELECT count(*) FROM runs"
        return int(await self._database.transact(lambda db: db.execute(sql).fetchone()[0]))


async def _chunks(
    first: api.RestoreBackupRequest, others: AsyncIterator[api.RestoreBackupRequest]
) -> AsyncIterator[bytes]:
    yield first.chunk
    async for request in others:
        yield request.chunk
