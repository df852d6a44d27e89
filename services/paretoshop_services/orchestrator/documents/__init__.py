"""Files that callers send and get. The readers and writers are slow to import, so each of these
modules is loaded when it is first used, as `documents.reading` and so on."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["judging", "reading", "updating", "writing"]

if TYPE_CHECKING:
    from paretoshop_services.orchestrator.documents import judging, reading, updating, writing
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return import_module(f"{__name__}.{name}")
