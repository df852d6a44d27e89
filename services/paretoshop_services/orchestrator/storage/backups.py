"""Backups on their way out of the state folder, and into it."""

import asyncio
import secrets
import shutil
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event
from typing import Self, TypeVar

from paretoshop_services.orchestrator.storage import backup_file
from paretoshop_services.orchestrator.storage.database import Database

# Well under the 4 MiB that any gRPC client accepts.
_CHUNK_BYTES = 2**18

T = TypeVar("T")


class Transfer:
    """One backup's file, and the thread that works on it. Both end with the `async with`."""

    def __init__(self, database: Database) -> None:
        self._database = database
        # In a folder of its own, since SQLite puts other files beside it.
        self._path = database.transfers / secrets.token_hex(8) / "backup.sqlite"
        self._thread = ThreadPoolExecutor(1, "backup")
        self._abandoned = Event()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self._abandoned.set()
        # On the same thread, this comes after any work that a cancellation left running.
        removal = self._thread.submit(shutil.rmtree, self._path.parent, ignore_errors=True)
        self._thread.shutdown(wait=False)
        await asyncio.shield(asyncio.wrap_future(removal))

    async def send(self) -> AsyncGenerator[bytes, None]:
        """The database as it is now. It is copied first, so a slow reader holds up no log."""
        await self._do(self._make_folder)
        await self._do(self._database.copy_to, self._path, self._abandoned)
        await self._do(backup_file.seal, self._path)
        sent = 0
        while chunk := await self._do(self._read, sent):
            sent += len(chunk)
            yield chunk

    async def receive(self, chunks: AsyncIterator[bytes]) -> Path:
        """A checked database of today's version. What its header rules out is not read on."""
        start = b""
        while len(start) < backup_file.HEADER_BYTES:
            if (chunk := await anext(chunks, None)) is None:
                break
            start += chunk
        size = backup_file.stated_size(start)
        await self._do(self._database.require_room, size)
        await self._do(self._make_folder)
        received = await self._do(self._append, start)
        async for chunk in chunks:
            received = await self._do(self._append, chunk)
            if received > size + backup_file.SEAL_BYTES:
                break
        await self._do(backup_file.make_ready, self._path, size)
        return self._path

    async def _do(self, work: Callable[..., T], *arguments: object) -> T:
        with self._database.explaining():
            return await asyncio.get_running_loop().run_in_executor(self._thread, work, *arguments)

    def _make_folder(self) -> None:
        self._path.parent.mkdir(0o700, parents=True)

    def _read(self, offset: int) -> bytes:
        with self._path.open("rb") as file:
            file.seek(offset)
            return file.read(_CHUNK_BYTES)

    def _append(self, chunk: bytes) -> int:
        with self._path.open("ab") as file:
            file.write(chunk)
            return file.tell()
