"""Every RPC of the orchestrator over HTTP, found in the service's descriptor. See docs/http.md."""

import asyncio
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Route

from paretoshop.dashboard._api.methods import SERVICE
from paretoshop.dashboard._api.serving import Service

OPENAPI = Path(__file__).with_name("openapi.json")


def api_routes(max_upload: int, closing: asyncio.Event) -> list[BaseRoute]:
    """`max_upload` is in megabytes. A call goes through the client in `request.state.client`."""
    return [
        Route("/openapi.json", _document),
        Route(f"/{SERVICE.full_name}/{{method:path}}", Service(max_upload * 2**20, closing)),
    ]


async def _document(_: Request) -> Response:
    return FileResponse(OPENAPI)
