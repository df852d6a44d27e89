"""What every request passes on its way to a handler: the token check, parsing, and metrics."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import aclosing, asynccontextmanager
from typing import Any, NamedTuple, TypeAlias

import grpc
from google.protobuf.message import DecodeError

from paretoshop.errors import AuthenticationError, InputError
from paretoshop.rpc import logs
from paretoshop_services.runtime.callers import Caller, Tokens, caller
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


class _Call(NamedTuple):
    name: str
    run_id: str
    authorization: str
    caller: Caller


class Guard(grpc.aio.ServerInterceptor):
    """Lets anyone ask for health, and only those with a token ask for anything else."""

    def __init__(self, tokens: Tokens, codes: ErrorCodes, invoke: Invoke | None) -> None:
        self._tokens = tokens
        self._codes: ErrorCodes = {AuthenticationError: grpc.StatusCode.UNAUTHENTICATED, **codes}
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
        authorization = str(headers.get("authorization", ""))
        if not (holder := self._tokens.holder_of(authorization)):
            _REQUESTS.record(1, name, "UNAUTHENTICATED")
            # As a stream, it is answered before any of the request is read.
            return grpc.stream_stream_rpc_method_handler(_refuse)
        if not service.startswith("/paretoshop."):
            return handler
        call = _Call(name, str(headers.get(RUN_ID_HEADER, ""))[:64], authorization, holder)
        if handler.request_streaming:
            return self._upload(handler, call)
        return (self._stream if handler.response_streaming else self._unary)(handler, call)

    def _unary(self, handler: Any, call: _Call) -> Handler:
        async def answer(data: bytes, context: Context) -> Any:
            async with self._answering(call, context):
                return await self._invoke(handler.unary_unary, _parse(handler, data), context)

        return grpc.unary_unary_rpc_method_handler(answer, None, handler.response_serializer)

    def _upload(self, handler: Any, call: _Call) -> Handler:
        async def answer(messages: AsyncIterator[bytes], context: Context) -> Any:
            async with self._answering(call, context):
                requests = (_parse(handler, data) async for data in messages)
                return await handler.stream_unary(requests, context)

        return grpc.stream_unary_rpc_method_handler(answer, None, handler.response_serializer)

    def _stream(self, handler: Any, call: _Call) -> Handler:
        async def answer(data: bytes, context: Context) -> None:
            async with self._answering(call, context):
                responses = handler.unary_stream(_parse(handler, data), context)
                async with aclosing(responses):
                    async for response in responses:
                        # A stream may last for days, and must not outlast its token.
                        if self._tokens.holder_of(call.authorization) != call.caller:
                            raise AuthenticationError("the token has been withdrawn or changed")
                        try:
                            await context.write(response)
                        except grpc.aio.InternalError:
                            return  # The caller hung up.

        return grpc.unary_stream_rpc_method_handler(answer, None, handler.response_serializer)

    @asynccontextmanager
    async def _answering(self, call: _Call, context: Context) -> AsyncIterator[None]:
        name = call.name
        logs.run_id.set(call.run_id)
        caller.set(call.caller)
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
