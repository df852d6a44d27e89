"""Packed shops, handed from an orchestrator to the workers of its own cluster as files.

To read and pack a large shop takes seconds, and each worker would do it again, one after another.
A worker that finds no file asks for the shop as a remote one does, so a fault here costs only time.
"""

import pickle
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from paretoshop_services.codec.packing import PackedShop

_DIGEST = re.compile(r"[0-9a-f]{64}")
_PROTOCOL = 5  # The first that writes and reads an array without a copy of it.


class Handover:
    """The files are pickles, so `folder` must be one that no other user can enter."""

    def __init__(self, folder: str) -> None:
        self._folder = Path(folder)

    @contextmanager
    def offering(self, digest: str, shop: PackedShop) -> Iterator[None]:
        path = self._path(digest)
        with suppress(OSError), path.open("wb") as file:
            pickle.dump(shop, file, _PROTOCOL)
        try:
            yield
        finally:
            with suppress(OSError):
                path.unlink()

    def take(self, digest: str) -> PackedShop | None:
        if _DIGEST.fullmatch(digest):
            faults = OSError, EOFError, pickle.UnpicklingError
            with suppress(*faults), self._path(digest).open("rb") as file:
                shop: PackedShop = pickle.load(file)
                return shop
        return None

    def _path(self, digest: str) -> Path:
        return self._folder / f"{digest}.shop"
