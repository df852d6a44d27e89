"""Finds the RPC that a request names, and the form in which to answer it."""

import asyncio
import json
from dataclasses import dataclass

from connectrpc.code import Code
from connectrpc.errors import ConnectError
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from paretoshop.dashboard._api.connect import ConnectAnswer
from paretoshop.dashboard._api.encodings import AS_BINARY, AS_JSON, as_object
from paretoshop.dashboard._api.events import as_events
from paretoshop.dashboard._api.failures import as_response, invalid
from paretoshop.dashboard._api.forwarding import Forwarding
from paretoshop.dashboard._api.methods import JSON, KEY_HEADER, METHODS, Method


@dataclass(frozen=True, slots=True)
class Service:
    """An ASGI application for the path parameter `method`."""

    max_bytes: int
    closing: asyncio.Event

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            answer = await self._answer(Request(scope, receive))
        except ConnectError as error:
            answer = as_response(error)
        await answer(scope, receive, send)

    async def _answer(self, request: Request) -> ASGIApp:
        # First, as a client that is still sending would lose a refusal.
        body = await request.body()
        name = request.path_params["method"]
        if name not in METHODS:
            cause = f"there is no method {name!r:.60}; /openapi.json lists them"
            return as_response(ConnectError(Code.UNIMPLEMENTED, cause), 404)
        method = METHODS[name]
        content_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        if request.method == "GET":
            content_type = JSON
        if refusal := _refusal(method, request.method, content_type):
            return refusal
        if request.method == "GET":
            body = json.dumps(as_object(request.query_params.multi_items())).encode()
        elif request.query_params:
            raise invalid("", "a POST has its fields in the body, not in the address")
        encoding = AS_JSON if content_type.endswith("json") else AS_BINARY
        # The header's standard puts the key in quotes, and most callers do not.
        key = request.headers.get(KEY_HEADER, "").strip('"')
        forwarding = Forwarding(method, encoding, key, request.state.client, self.closing)
        if method.rpc.server_streaming and content_type == JSON:
            return await as_events(forwarding.server_stream(body))
        return ConnectAnswer(forwarding, body, self.max_bytes)


def _refusal(method: Method, verb: str, content_type: str) -> Response | None:
    """The library would refuse these too, but without a word."""
    if verb not in method.verbs:
        cause = f"call {method.rpc.name} with {' or '.join(method.verbs)}"
        return as_response(invalid("", cause), 405, {"Allow": ", ".join(method.verbs)})
    if content_type not in method.content_types:
        cause = f"send the header Content-Type: {method.content_types[0]}"
        accepted = {"Accept-Post": ", ".join(method.content_types)}
        return as_response(invalid("", cause), 415, accepted)
    return None
