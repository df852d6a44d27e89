"""Copies all that a server has stored to a file, and back."""

import asyncio
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import grpc

from paretoshop.client.connection import Connection, Retries
from paretoshop.client.failures import is_lost, refusal
from paretoshop.errors import InputError, ParetoshopError, UnavailableError
from paretoshop.files import StrPath, check_writable
from paretoshop.rpc.channel import PATIENT
from paretoshop.v1 import server_pb2 as api
from paretoshop.v1.orchestrator_pb2_grpc import OrchestratorServiceStub

_CHUNK_BYTES = 2**18
_GREETING_SECONDS = 60


class Backups(Connection):
    def backup(self, path: StrPath | BinaryIO) -> int:
        """Save all that the server has stored, as of one moment. Returns the size in bytes.

        A path gets the whole backup or stays as it was, and only its owner can read it.
        """
        with closing(Transfer(self)) as transfer:
            return transfer.backup(path)

    def restore(self, path: StrPath | BinaryIO, *, force: bool = False) -> int:
        """Put a backup in the place of all that the server has. Returns its number of runs.

        If the server has runs, that takes `force`. It keeps what it had in its state folder.
        """
        with closing(Transfer(self)) as transfer:
            return transfer.restore(path, force=force)


class AsyncBackups(Connection):
    async def backup(self, path: StrPath | BinaryIO) -> int:
        """Like `Client.backup`."""
        with closing(Transfer(self)) as transfer:
            return await asyncio.to_thread(transfer.backup, path)

    async def restore(self, path: StrPath | BinaryIO, *, force: bool = False) -> int:
        """Like `Client.restore`."""
        with closing(Transfer(self)) as transfer:
            return await asyncio.to_thread(transfer.restore, path, force=force)


class Transfer:
    """One blocking backup or restore, on a connection of its own. `close` ends it, from any thread.

    It is tried only once: a pipe cannot be wound back, and a restore is not safe to repeat.
    """

    def __init__(self, client: Connection) -> None:
        if client._closed:
            raise ParetoshopError("the client is closed")
        self._contact = client._contact
        self._channels = {way: way.open(PATIENT) for way in self._contact.ways}

    def close(self) -> None:
        for channel in self._channels.values():
            channel.close()

    def backup(self, path: StrPath | BinaryIO) -> int:
        size = 0
        with _writing(path) as file, _explaining("The backup is not complete: try again"):
            for response in self._call("CreateBackup", api.CreateBackupRequest()):
                file.write(response.chunk)
                size += len(response.chunk)
        return size

    def restore(self, path: StrPath | BinaryIO, *, force: bool) -> int:
        failures: list[Exception] = []

        def requests(file: BinaryIO) -> Iterator[api.RestoreBackupRequest]:
            yield api.RestoreBackupRequest(force=bool(force))
            try:
                while chunk := file.read(_CHUNK_BYTES):
                    yield api.RestoreBackupRequest(chunk=chunk)
            except Exception as error:
                # This is gRPC's thread. The server refuses what it has as cut off.
                failures.append(error)

        outcome = "It has all of the backup or none of it: `paretoshop events` says which"
        with _reading(path) as file, _explaining(outcome):
            try:
                return int(self._call("RestoreBackup", requests(file)).run_count)
            except grpc.RpcError:
                if failures:
                    raise failures[0] from None
                raise

    def _call(self, name: str, request: object) -> Any:
        """Start the RPC, once a call that is safe to repeat has found the way to the server."""
        retries = Retries(self._contact)
        while True:
            stub: Any = OrchestratorServiceStub(self._channels[retries.way])
            metadata = retries.way.metadata
            try:
                stub.GetCaller(api.GetCallerRequest(), metadata=metadata, timeout=_GREETING_SECONDS)
            except grpc.RpcError as error:
                time.sleep(retries.pause_after(error))
            else:
                retries.answered()
                return getattr(stub, name)(request, metadata=metadata)


@contextmanager
def _explaining(outcome_if_lost: str) -> Iterator[None]:
    try:
        yield
    except grpc.RpcError as error:
        if is_lost(error, stream=True):
            cause = error.details() or error.code().name
            raise UnavailableError(f"lost the server ({cause:.300}). {outcome_if_lost}") from None
        raise refusal(error) from None


@contextmanager
def _writing(path: StrPath | BinaryIO) -> Iterator[BinaryIO]:
    if not isinstance(path, str | os.PathLike):
        yield path
        path.flush()
        return
    check_writable(path)
    target = Path(os.path.realpath(path))
    try:
        with ExitStack() as stack:
            # Only its owner can read such a file, from its first byte on.
            descriptor, name = tempfile.mkstemp(".tmp", ".paretoshop-", target.parent)
            stack.callback(Path(name).unlink, missing_ok=True)
            with os.fdopen(descriptor, "wb") as file:
                yield file
                file.flush()
                os.fsync(descriptor)
            Path(name).replace(target)
    except OSError as error:
        raise ParetoshopError(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def _reading(path: StrPath | BinaryIO) -> Iterator[BinaryIO]:
    if not isinstance(path, str | os.PathLike):
        yield path
        return
    log = Path(f"{os.path.realpath(path)}-wal")
    try:
        if log.exists() and log.stat().st_size:
            raise InputError(
                f"cannot restore {path}: its latest changes are in {log.name}."
                " Use `paretoshop backup` on a server that runs on that folder"
            )
        # Closing a buffered pipe would wait for a read that gRPC's thread has begun.
        with Path(path).open("rb", buffering=0) as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
