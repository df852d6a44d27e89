"""Routes that say what they read, and refuse the rest. No part of a request is passed over.

DeclaredRoute("/api/v1/runs", list_runs, query=["limit"])      # list_runs(request)
DeclaredRoute(run + "/stop", stop, method="POST")              # stop(request)
FormRoute(solution + "/edit", edit, ["job", "operation"])      # edit(request, form)
"""

from collections import Counter
from collections.abc import AsyncGenerator, AsyncIterator, Awaitable, Callable, Collection
from contextlib import asynccontextmanager
from typing import Any

from starlette.datastructures import FormData, ImmutableMultiDict
from starlette.exceptions import HTTPException
from starlette.formparsers import FormParser, MultiPartException, MultiPartParser
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.staticfiles import StaticFiles
from starlette.types import Receive, Scope, Send

from paretoshop.dashboard._forms import REPEATABLE
from paretoshop.errors import InputError

_MULTIPART, _URL_ENCODED = "multipart/form-data", "application/x-www-form-urlencoded"
# Many clients cannot post without a body, and send the second.
_EMPTY_BODIES = (b"", b"{}")
_UNSUPPORTED_MEDIA_TYPE = 415
_MOST_PARTS = 1000
# Enough to name a stray field, on a route that may be open to strangers.
_STRAY_PARTS = 8


class DeclaredRoute(Route):
    """A route that reads no body. `query` is None for a page, whose address the browser reads."""

    def __init__(
        self,
        path: str,
        handler: Callable[[Request], Awaitable[Response]],
        *,
        method: str = "GET",
        query: Collection[str] | None = (),
    ) -> None:
        async def endpoint(request: Request) -> Response:
            async with _checked(request, (), query):
                return await handler(request)

        super().__init__(path, endpoint, methods=[method])


class FormRoute(Route):
    """A POST of a form. `_forms.REPEATABLE` has the fields that may come several times."""

    def __init__(
        self,
        path: str,
        handler: Callable[[Request, FormData], Awaitable[Response]],
        fields: Collection[str],
        *,
        query: Collection[str] = (),
    ) -> None:
        async def endpoint(request: Request) -> Response:
            async with _checked(request, fields, query) as form:
                return await handler(request, form)

        super().__init__(path, endpoint, methods=["POST"])


class DeclaredFiles(StaticFiles):
    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async with _checked(Request(scope, receive), (), None):
            await super().__call__(scope, receive, send)


@asynccontextmanager
async def _checked(
    request: Request, fields: Collection[str], query: Collection[str] | None
) -> AsyncIterator[FormData]:
    form = await _Body(request, fields).form()
    try:
        for name in request.query_params:
            if name in fields:
                raise InputError(f"{name}: send it in the form, not in the address", field=name)
        if query is not None:
            _check_names(request.query_params, query, "query parameter")
        _check_names(form, fields, "field")
        yield form
    finally:
        await form.close()


def _check_names(given: ImmutableMultiDict[str, Any], known: Collection[str], kind: str) -> None:
    for name, count in Counter(name for name, _ in given.multi_items()).items():
        if name not in known:
            advice = f"use {', '.join(known)}" if known else "leave it out, as this route has none"
            raise InputError(f"there is no {kind} {name!r:.60}; {advice}", field=name)
        if count > 1 and name not in REPEATABLE:
            raise InputError(f"{name}: it is given {count} times; give it once", field=name)


class _Body:
    """Starlette's own `form()` makes an empty form of any body that it cannot read."""

    def __init__(self, request: Request, fields: Collection[str]) -> None:
        self._request, self._fields = request, fields
        self._type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        self._beginning = b""

    async def form(self) -> FormData:
        try:
            form = await self._parsed()
        except MultiPartException as error:
            if self._beginning not in _EMPTY_BODIES:
                cause = error.message.rstrip(".")
                raise self._refusal(400, f"the form cannot be read ({cause})") from None
            form = None
        if self._beginning in _EMPTY_BODIES:
            return FormData()
        if form is None:
            kind = f"of type {self._type!r:.60}" if self._type else "with no Content-Type"
            raise self._refusal(_UNSUPPORTED_MEDIA_TYPE, f"a body {kind} is not read")
        # `curl -d` calls it a form, whatever it sends.
        if self._type == _URL_ENCODED and self._beginning.startswith((b"{", b"[")):
            raise self._refusal(400, "a body of JSON is not read")
        return form

    async def _parsed(self) -> FormData | None:
        headers, chunks = self._request.headers, self._chunks()
        most = len(self._fields) + _STRAY_PARTS
        if any(name in REPEATABLE for name in self._fields):
            most = _MOST_PARTS
        if self._type == _URL_ENCODED:
            return await FormParser(headers, chunks, max_fields=most).parse()
        if self._type == _MULTIPART:
            return await _WholeParts(headers, chunks, max_files=most, max_fields=most).parse()
        # A client that is still sending would lose the answer.
        async for _ in chunks:
            pass
        return None

    async def _chunks(self) -> AsyncGenerator[bytes, None]:
        async for chunk in self._request.stream():
            if self._beginning in (*_EMPTY_BODIES, b"{"):
                self._beginning += chunk.translate(None, b" \t\r\n")[:3]
            yield chunk

    def _refusal(self, status: int, cause: str) -> HTTPException:
        if not self._fields:
            return HTTPException(400, "this route reads no body; leave it out")
        form = f"a form ({_MULTIPART} or {_URL_ENCODED})"
        return HTTPException(status, f"{cause}; send {form} of {', '.join(self._fields)}")


class _WholeParts(MultiPartParser):
    """Without the closing boundary, the last field would be dropped."""

    _has_ended = False

    def on_end(self) -> None:
        self._has_ended = True

    async def parse(self) -> FormData:
        form = await super().parse()
        if not self._has_ended:
            await form.close()
            raise MultiPartException("It ends before its closing boundary.")
        return form
