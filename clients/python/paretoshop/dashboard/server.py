"""Puts the web application together, and serves it until it is interrupted."""

import asyncio
import logging
import socket
from collections.abc import Collection

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import Mount
from starlette.types import ASGIApp

from paretoshop.client.asynchronous import AsyncClient
from paretoshop.dashboard._declared import DeclaredFiles, DeclaredRoute, FormRoute
from paretoshop.dashboard._failures import on_error
from paretoshop.dashboard._guard import HEALTH_PATH, LOGIN_PATH, STATIC, Guard, Login
from paretoshop.dashboard._routes import Routes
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
        return socket.create_server((host, listener.port), family=family)
    except OSError as error:
        cause = (error.strerror or "").partition(" (while")[0]
        message = f"cannot listen on {listener.address(listener.port)}: {cause}"
        raise ParetoshopError(f"{message}. Choose another --port or --host") from None


async def serve(
    client: AsyncClient,
    listener: Listener,
    port: socket.socket,
    allowed_hosts: Collection[str],
    max_upload: int,
) -> None:
    """`max_upload` is in megabytes."""
    # The caller is told of a broken form, and it need not fill our log.
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
    closing = asyncio.Event()
    login = Login(listener.token)
    app = _application(Routes(client, max_upload, closing), login, max_upload)
    config = uvicorn.Config(
        Guard(app, login, allowed_hosts),
        ws="none",
        lifespan="off",
        log_level="warning",
        server_header=False,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
        ssl_certfile=listener.tls_cert,
        ssl_keyfile=listener.tls_key,
    )
    async with client:
        await _Server(config, closing).serve([port])


def _application(routes: Routes, login: Login, max_upload: int) -> ASGIApp:
    return Starlette(
        routes=[
            DeclaredRoute("/", _page, query=None),
            DeclaredRoute("/runs/{run}", _page, query=None),
            DeclaredRoute(HEALTH_PATH, _health),
            DeclaredRoute(LOGIN_PATH, _to_page, query=None),
            FormRoute(LOGIN_PATH, login.submit, ["token", "next"]),
            Mount("/static", DeclaredFiles(packages=list(_STATIC_FOLDERS))),
            *routes.table(),
        ],
        exception_handlers=dict.fromkeys(
            (ParetoshopError, HTTPException, ClientDisconnect), on_error
        ),
        max_body_size=max_upload * 2**20,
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
