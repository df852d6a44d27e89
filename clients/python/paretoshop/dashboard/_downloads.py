"""A plan, a front or advice, as a file to download."""

import asyncio
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import Response

from paretoshop.advice import Remedies, Risk
from paretoshop.advice.files import workbook_of
from paretoshop.dashboard._callers import client_of
from paretoshop.errors import NotFoundError
from paretoshop.exports import MEDIA_TYPES, file_name


async def download(request: Request) -> Response:
    path = request.path_params
    extension, solution_id = path["extension"], path.get("solution")
    if extension not in MEDIA_TYPES:
        raise NotFoundError(f"there is no such format: use {', '.join(MEDIA_TYPES)}")
    # The server would take it for the whole front.
    if solution_id == 0:
        raise NotFoundError("there is no solution 0")
    name, content = await client_of(request).export(path["run"], solution_id, extension)
    return _attachment(name, content, extension)


async def download_advice(advice: Remedies | Risk) -> Response:
    title = advice.shop.name if advice.shop else ""
    name = file_name(title, f"-{type(advice).__name__.lower()}", "xlsx")
    return _attachment(name, await asyncio.to_thread(workbook_of, advice), "xlsx")


def _attachment(name: str, content: bytes, extension: str) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, media_type=MEDIA_TYPES[extension], headers=headers)
