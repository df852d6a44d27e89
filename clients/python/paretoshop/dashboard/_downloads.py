"""A result as a file to download."""

import asyncio
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from starlette.responses import Response

from paretoshop.errors import NotFoundError
from paretoshop.formats import Reading
from paretoshop.result import Result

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
    stem = re.sub(r"\W+", "-", result.shop.name if result.shop else "").strip("-")[:60] or "shop"
    name = quote(f"{stem}-{suffix}.{extension}")
    return Response(
        await asyncio.to_thread(_saved, result, extension, reading),
        media_type=_MEDIA_TYPES[extension],
        headers={"Content-Disposition": f"attachment; filename*=UTF-8''{name}"},
    )


def _saved(result: Result, extension: str, reading: Reading | None) -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder, f"result.{extension}")
        result.save(path, reading=reading)
        return path.read_bytes()
