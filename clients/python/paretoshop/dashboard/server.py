"""Puts the web application together, and serves it until it is interrupted."""

import asyncio
import logging
import socket
from collections.abc import Collection, Iterable

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Mount
from starlette.types import ASGIApp

from paretoshop.dashboard._api import api_routes
from paretoshop.dashboard._callers import Callers
from paretoshop.dashboard._declared import DeclaredFiles, DeclaredRoute, FormRoute
from paretoshop.dashboard._failures import on_error
from paretoshop.dashboard._guard import HEALTH_PATH, Guard
from paretoshop.dashboard._hosts import Hosts
from paretoshop.dashboard._login import LOGIN_PATH, LOGOUT_PATH, STATIC, Login
from paretoshop.dashboard._routes import Routes
from paretoshop.dashboard._uploads import Draining, UploadLimit
from paretoshop.errors import InputError, ParetoshopError
from paretoshop.rpc.config import Listener

_DRAIN_SECONDS = 5
# The two `static` folders are served as one, so the page imports the views as its own.
_STATIC_FOLDERS = (("paretoshop.dashboard", "static"), ("paretoshop.charts", "static"))


def listen(listener: Listener) -> socket.socket:
    host = listener.host.strip("[]")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if listener.is_unix:
        raise InputError("--host: a browser needs a network address, such as 127.0.0.1")
    try:
        port = socket.create_server((host, listener.port), family=family)
    except OSError as error:
        cause = (error.strerror or "").partition(" (while")[0]
        message = f"cannot listen on {listener.address(listener.port)}: {cause}"
        raise ParetoshopError(f"{message}. Choose another --port or --host") from None
    # Connections inherit it. Without it, a body waits until its headers have been acknowledged.
    port.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return port


async def serve(
    callers: Callers,
    listener: Listener,
    port: socket.socket,
    allowed_hosts: Collection[str],
    max_upload: int,
) -> None:
    """`max_upload` is in megabytes."""
    # The caller is told of a broken form, and it need not fill our log.
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
    closing = asyncio.Event()
    login = Login(callers)
    routes = [*Routes(max_upload, closing).table(), *api_routes(max_upload, closing)]
    app = _application(routes, login)
    config = uvicorn.Config(
        Draining(Guard(UploadLimit(app, max_upload), login, Hosts(allowed_hosts))),
        ws="none",
        lifespan="off",
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
        ssl_certfile=listener.tls_cert,
        ssl_keyfile=listener.tls_key,
    )
    async with callers.client:
        await _Server(config, closing).serve([port])


def _application(routes: Iterable[BaseRoute], login: Login) -> ASGIApp:
    return Starlette(
        routes=[
            DeclaredRoute("/", _page, query=None),
            DeclaredRoute("/runs/{run}", _page, query=None),
            DeclaredRoute(HEALTH_PATH, _health),
            DeclaredRoute(LOGIN_PATH, _to_page, query=None),
            FormRoute(LOGIN_PATH, login.submit, ["token", "next"]),
            DeclaredRoute(LOGOUT_PATH, login.leave, method="POST"),
            Mount("/static", DeclaredFiles(packages=list(_STATIC_FOLDERS))),
            *routes,
        ],
        exception_handlers=dict.fromkeys(
            (ParetoshopError, HTTPException, ClientDisconnect), on_error
        ),
    )


async def _page(_: Request) -> Response:
    return FileResponse(STATIC / "index.html")


async def _to_page(_: Request) -> Response:
    return RedirectResponse("/")


async def _health(_: Request) -> Response:
    return PlainTextResponse("ok")


class _Server(uvicorn.Server):
    """Ends the event feeds first, or every open page would hold up the shutdown."""

    def __init__(self, config: uvicorn.Config, closing: asyncio.Event) -> None:
        super().__init__(config)
        self._closing = closing

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._closing.set()
        await super().shutdown(sockets)
