"""What every request passes on its way to a handler: the token check, parsing, and metrics."""

import asyncio
import hmac
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import aclosing, asynccontextmanager
from typing import Any, TypeAlias

import grpc
from google.protobuf.message import DecodeError

from paretoshop.errors import InputError
from paretoshop.rpc import logs
from paretoshop_services.runtime.metrics import Metric
from paretoshop_services.runtime.status import Context, ErrorCodes, abort, code_of

RUN_ID_HEADER = "paretoshop-run-id"
# A worker answers this header at once as it begins the call, with a name of its process.
WITNESS_HEADER = "paretoshop-witness"

Handler: TypeAlias = "grpc.RpcMethodHandler[Any, Any]"
# Calls a servicer's method with a request and its context.
Invoke = Callable[[Any, Any, Context], Awaitable[Any]]

_REQUESTS = Metric("Counter", "requests", "Requests answered.", "method", "code")
_SECONDS = Metric("Histogram", "request_seconds", "Time from request to answer.", "method")

_log = logging.getLogger(__name__)


class Guard(grpc.aio.ServerInterceptor):
    """Lets anyone ask for health, and only those with the token ask for anything else."""

    def __init__(self, token: str | None, codes: ErrorCodes, invoke: Invoke | None) -> None:
        self._token = token
        self._codes = codes
        self._invoke: Invoke = invoke or (lambda method, *arguments: method(*arguments))

    async def intercept_service(
        self,
        continuation: Callable[[grpc.HandlerCallDetails], Awaitable[Any]],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> Any:
        service, _, name = handler_call_details.method.rpartition("/")
        handler = await continuation(handler_call_details)
        if handler is None or service == "/grpc.health.v1.Health":
            return handler
        headers = dict(handler_call_details.invocation_metadata or ())
        if not self._admits(str(headers.get("authorization", ""))):
            _REQUESTS.record(1, name, "UNAUTHENTICATED")
            # As a stream, it is answered before any of the request is read.
            return grpc.stream_stream_rpc_method_handler(_refuse)
        if not service.startswith("/paretoshop."):
            return handler
        run_id = str(headers.get(RUN_ID_HEADER, ""))[:64]
        wrap = self._stream if handler.response_streaming else self._unary
        return wrap(handler, name, run_id)

    def _admits(self, authorization: str) -> bool:
        if not self._token:
            return True
        scheme, _, token = authorization.partition(" ")
        matches = hmac.compare_digest(token.encode(errors="replace"), self._token.encode())
        return matches and scheme.lower() == "bearer"

    def _unary(self, handler: Any, name: str, run_id: str) -> Handler:
        async def answer(data: bytes, context: Context) -> Any:
            async with self._answering(name, run_id, context):
                return await self._invoke(handler.unary_unary, _parse(handler, data), context)

        return grpc.unary_unary_rpc_method_handler(answer, None, handler.response_serializer)

    def _stream(self, handler: Any, name: str, run_id: str) -> Handler:
        async def answer(data: bytes, context: Context) -> None:
            async with self._answering(name, run_id, context):
                responses = handler.unary_stream(_parse(handler, data), context)
                async with aclosing(responses):
                    async for response in responses:
                        try:
                            await context.write(response)
                        except grpc.aio.InternalError:
                            return  # The caller hung up.

        return grpc.unary_stream_rpc_method_handler(answer, None, handler.response_serializer)

    @asynccontextmanager
    async def _answering(self, name: str, run_id: str, context: Context) -> AsyncIterator[None]:
        logs.run_id.set(run_id)
        started, code = time.perf_counter(), grpc.StatusCode.OK
        try:
            yield
        except asyncio.CancelledError:
            code = grpc.StatusCode.CANCELLED
            raise
        except Exception as error:
            code = code_of(error, self._codes)
            await abort(context, code, error)
        finally:
            seconds = time.perf_counter() - started
            _REQUESTS.record(1, name, code.name)
            _SECONDS.record(seconds, name)
            _log.debug("request", extra={"method": name, "code": code.name, "seconds": seconds})


def _parse(handler: Any, data: bytes | None) -> Any:
    # Left to gRPC, this failure would be reported as the server's fault.
    try:
        return handler.request_deserializer(data)
    except (DecodeError, TypeError):
        raise InputError("the request is not a protobuf message of the right type") from None


async def _refuse(_: object, context: Context) -> None:
    text = "the token is missing or wrong: give it with --token-file or PARETOSHOP_TOKEN"
    await context.abort(grpc.StatusCode.UNAUTHENTICATED, text)
