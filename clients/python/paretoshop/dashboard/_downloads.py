"""A result, or advice, as a file to download."""

import asyncio
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from starlette.responses import Response

from paretoshop.advice import Remedies, Risk
from paretoshop.errors import NotFoundError
from paretoshop.formats import Reading
from paretoshop.result import Result
from paretoshop.shop.model import Shop

_MEDIA_TYPES = {
    "csv": "text/csv",
    "dates.csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


async def download(
    result: Result, suffix: str, extension: str, reading: Reading | None = None
) -> Response:
    """The same bytes that `--output` writes, named after the shop."""
    if extension not in _MEDIA_TYPES:
        raise NotFoundError(f"there is no such format: use {', '.join(_MEDIA_TYPES)}")
    return await _file(partial(result.save, reading=reading), result.shop, suffix, extension)


async def download_advice(advice: Remedies | Risk) -> Response:
    return await _file(advice.save, advice.shop, type(advice).__name__.lower(), "xlsx")


async def _file(
    save: Callable[[Path], object], shop: Shop | None, suffix: str, extension: str
) -> Response:
    stem = re.sub(r"\W+", "-", shop.name if shop else "").strip("-")[:60] or "shop"
    name = quote(f"{stem}-{suffix}.{extension}")
    return Response(
        await asyncio.to_thread(_saved, save, extension),
        media_type=_MEDIA_TYPES[extension],
        headers={"Content-Disposition": f"attachment; filename*=UTF-8''{name}"},
    )


def _saved(save: Callable[[Path], object], extension: str) -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder, f"result.{extension}")
        save(path)
        return path.read_bytes()
