"""One run's calls to the workers: deadlines, retries, and getting its shop to every replica.

A call is a pure function of its request, so it can be sent again to any replica.
"""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

from google.protobuf.descriptor import Descriptor
from google.protobuf.message import Message
from grpc import StatusCode
from grpc.aio import AioRpcError

from paretoshop.errors import ParetoshopError
from paretoshop.rpc.diagnosis import true_cause
from paretoshop.v1.shop_pb2 import Shop
from paretoshop_services.codec.handover import Handover
from paretoshop_services.codec.packing import PackedShop
from paretoshop_services.codec.wire import digest_of
from paretoshop_services.orchestrator.calls.pool import Call, WorkerPool
from paretoshop_services.runtime.guard import RUN_ID_HEADER, WITNESS_HEADER
from paretoshop_services.runtime.metrics import Metric

_CALL_SECONDS = Metric("Histogram", "worker_call_seconds", "Time of a call to a worker.", "worker")
_RETRIES = Metric("Counter", "worker_retries", "Calls sent again.", "worker", "reason")

_ABSENT = (StatusCode.UNAVAILABLE, StatusCode.CANCELLED)
# These last until someone mends the deployment, as while a new token is rolled out.
_MISCONFIGURED = {
    StatusCode.UNAUTHENTICATED: "it refuses the orchestrator's token",
    StatusCode.UNIMPLEMENTED: "another kind of service answers there",
}
_MAX_FAULTS = 3
# A call that has been lost this often is sent alone, to see whether it is the cause.
_SUSPECT_LOSSES = 2
_MAX_CRASHES = 3
_MAX_TIMEOUT = 24 * 3600
_MAX_BURST = 256
_MAX_UPLOAD_BYTES = 64 * 2**20
# A connection that is renewed within this time is not worth telling the watchers about.
_GRACE_SECONDS = 0.25

R = TypeVar("R", bound=Message)

_log = logging.getLogger(__name__)


class WorkerError(ParetoshopError):
    """The workers keep failing on a request, so the run cannot go on."""


class Timekeeper(Protocol):
    """Is told which time the workers were not there for."""

    def standing(self) -> AbstractContextManager[None]: ...

    def attempt(self, is_lost: Callable[[Exception], bool]) -> AbstractContextManager[None]: ...


@dataclass(slots=True)
class _Route:
    """What a run has learned about one kind of worker."""

    pool: WorkerPool
    timeout: float
    digest: str = ""
    burst: int = 1
    whole_calls_left: int = 0
    # The processes that began a call sent alone and never answered, since one last did.
    crashed: set[str] = field(default_factory=set)

    def take_digest(self) -> str:
        """The digest for the next call, or nothing if that call should carry the whole shop."""
        if not self.whole_calls_left:
            return self.digest
        self.whole_calls_left -= 1
        return ""

    def note_miss(self) -> None:
        # The repeated call goes to the next replica, and not to the one that lacks the shop. A
        # burst of whole calls that is as long as the rotation reaches them all.
        if not self.whole_calls_left:
            self.whole_calls_left = self.burst = min(2 * self.burst, _MAX_BURST)

    def note_loss(self, error: AioRpcError) -> None:
        """A cut link leaves the process as it was, so only crashes add up."""
        if process := dict(tuple(error.initial_metadata() or ())).get(WITNESS_HEADER):
            self.crashed.add(str(process))
        if len(self.crashed) >= _MAX_CRASHES:
            raise WorkerError(
                f"a task of this run crashed the {self.pool.role} worker {_MAX_CRASHES} times."
                " The worker may lack the memory for this shop: see its log"
            )


class Gateway:
    """`on_wait` is told a role and what the run waits for there, or "" once it waits no more."""

    def __init__(
        self,
        pools: Mapping[str, WorkerPool],
        run_id: str,
        shop: Shop,
        timeout: float,
        on_wait: Callable[[str, str], None] = lambda _role, _cause: None,
        clock: Timekeeper | None = None,
    ) -> None:
        timeout = min(timeout, _MAX_TIMEOUT)
        self._routes = {role: _Route(pool, timeout) for role, pool in pools.items()}
        self._headers = [(RUN_ID_HEADER, run_id)]
        self._shop = shop
        self._uploads = asyncio.Semaphore(max(2, _MAX_UPLOAD_BYTES // shop.ByteSize()))
        self._on_wait = on_wait
        self._standing = clock.standing if clock else nullcontext
        self._attempt = partial(clock.attempt, _is_lost) if clock else nullcontext
        self._waiting: Counter[str] = Counter()
        self.calls_made = self.calls_answered = 0

    @contextmanager
    def handing_over(self, shop: PackedShop, folder: str | None) -> Iterator[None]:
        """Leave the packed shop in the folder that the workers share, if there is one."""
        if folder is None:
            yield
            return
        digest = digest_of(self._shop)
        for route in self._routes.values():
            route.digest = digest
        with Handover(folder).offering(digest, shop):
            yield

    @contextmanager
    def unhurried(self) -> Iterator[None]:
        """Lift the deadlines, as for calls that may have to compile their kernels."""
        usual = {role: route.timeout for role, route in self._routes.items()}
        for route in self._routes.values():
            route.timeout = _MAX_TIMEOUT
        try:
            yield
        finally:
            for role, route in self._routes.items():
                route.timeout = usual[role]

    async def call(self, request: Message, response_type: type[R]) -> R:
        self.calls_made += 1
        response = await self._call_until_answered(request, response_type)
        self.calls_answered += 1
        return response

    async def _call_until_answered(self, request: Message, response_type: type[R]) -> R:
        role, path = _locate(request.DESCRIPTOR)
        route = self._routes[role]
        missed, faults, losses = False, 0, 0
        while True:
            timeout = route.timeout
            call = Call(path, request, response_type, timeout, self._headers)
            try:
                with self._attempt():
                    response: R = await self._send(
                        route, call, whole=missed, alone=losses >= _SUSPECT_LOSSES
                    )
                return response
            except AioRpcError as error:
                code, details = error.code(), error.details() or ""
                if code in _ABSENT:
                    losses += 1
                    route.note_loss(error)
            _RETRIES.record(1, role, code.name)
            if code == StatusCode.FAILED_PRECONDITION and not missed:
                missed = True
                route.note_miss()
                continue
            _log.warning(
                "a call failed", extra={"worker": role, "code": code.name, "cause": details}
            )
            if code == StatusCode.DEADLINE_EXCEEDED:
                # The worker may be hung, or the call just long. Doubling ends either case.
                route.timeout = max(route.timeout, min(2 * timeout, _MAX_TIMEOUT))
            elif code in _ABSENT:
                with self._standing():
                    await self._await_worker(route.pool, details)
            elif code in _MISCONFIGURED:
                with self._standing():
                    await self._await_mending(route.pool, _MISCONFIGURED[code])
            elif (faults := faults + 1) == _MAX_FAULTS:
                raise WorkerError(f"the {role} worker failed with {code.name}: {details}")

    async def _send(self, route: _Route, call: Call, *, whole: bool, alone: bool) -> Any:
        started, role = time.perf_counter(), route.pool.role
        request: Any = call.request
        make = route.pool.call
        if alone:
            call = call._replace(headers=[*call.headers, (WITNESS_HEADER, "1")])
            make = route.pool.call_alone
        if digest := "" if whole else route.take_digest():
            request.shop.digest = digest
            response = await make(call)
        else:
            async with self._uploads:
                # A copy, so that the request does not keep the shop in memory after the call.
                with_shop = type(request)()
                with_shop.CopyFrom(request)
                with_shop.shop.shop.CopyFrom(self._shop)
                response = await make(call._replace(request=with_shop))
            route.digest = response.shop_digest
        if alone:
            route.crashed.clear()
        _CALL_SECONDS.record(time.perf_counter() - started, role)
        if not self._waiting[role]:
            self._on_wait(role, "")
        return response

    async def _await_worker(self, pool: WorkerPool, details: str) -> None:
        await asyncio.sleep(0.02)
        try:
            await asyncio.wait_for(pool.wait_until_ready(), _GRACE_SECONDS)
        except TimeoutError:
            self._waiting[pool.role] += 1
            try:
                if self._waiting[pool.role] == 1:
                    cause = await asyncio.to_thread(true_cause, pool.endpoint, details)
                    self._on_wait(pool.role, _waiting_for(pool, _in_plain_words(cause)))
                await pool.wait_until_ready()
            finally:
                self._waiting[pool.role] -= 1
            self._on_wait(pool.role, "")

    async def _await_mending(self, pool: WorkerPool, cause: str) -> None:
        self._on_wait(pool.role, _waiting_for(pool, cause))
        await asyncio.sleep(1)


def _is_lost(error: Exception) -> bool:
    """A worker that misses a deadline is there, and may have been searching all the while."""
    return isinstance(error, AioRpcError) and error.code() in _ABSENT


def _waiting_for(pool: WorkerPool, cause: str) -> str:
    address = pool.address
    place = "" if address.startswith("unix:") else f" at {address:.200}"
    return f"waiting for a worker: {pool.role}{place} ({cause})"


def _in_plain_words(details: str) -> str:
    text = details.lower()
    if "unhealthy" in text:
        return "it is warming up or draining"
    if "resolv" in text or "dns" in text:
        return "the name does not resolve"
    if any(word in text for word in ("tls", "ssl", "certificate", "peer name", "verification")):
        return "the TLS handshake fails; check --tls-ca and --tls-name"
    return "none answers"


@cache
def _locate(request: Descriptor) -> tuple[str, str]:
    """The role that takes this kind of request, and the path of its method."""
    (service,) = request.file.services_by_name.values()
    role = Path(request.file.name).stem.replace("_", "-")
    return role, f"/{service.full_name}/{request.name.removesuffix('Request')}"
