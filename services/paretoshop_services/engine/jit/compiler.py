"""What we ask of numba beyond its documented interface. Each only saves time, and
docs/architecture.md says how much. pyproject.toml allows only the numba that they are tested with.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numba

from paretoshop_services.engine.jit.cache import Shelf
from paretoshop_services.engine.jit.parallel_compilation import compile_elsewhere

# Each is called with a kernel's name before that kernel is compiled.
listeners: list[Callable[[str], object]] = []

_numba: Any = numba
_core: Any = _numba.core
# Taken before any shelf's lock. numba compiles one function at a time in any case.
_turn = threading.RLock()
# A thread that has waited this long for its turn has its kernel compiled by another process.
_PATIENCE_SECONDS = 1.5
_log = logging.getLogger(__name__)


class _Unfinished(_core.codegen.JITCodeLibrary):  # type: ignore[misc]
    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None: ...

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, _: str) -> int:
        return 0


class ForLinkingOnly(_core.compiler.Compiler):  # type: ignore[misc]
    """The pipeline for a function that only other compiled functions call.

    numba would optimise it and turn it into machine code, with all that it calls, and do that again
    for each caller up the chain. With this, it is done once, for the whole kernel.
    """

    def compile_extra(self, function: Callable[..., Any]) -> object:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class PortableLocator(_core.caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Files a kernel without the path of its source, so that installations share the cache."""

    @staticmethod
    def get_suitable_cache_subpath(_: str) -> str:
        return "code"


def cached(function: Callable[..., Any], **options: object) -> Any:
    """`numba.njit`, with a cache that mends itself."""
    name = f"{function.__module__.partition('.engine.')[2]}.{function.__name__}".lstrip(".")
    shelf = Shelf(name)
    try:
        with _caching_in(shelf.path):
            kernel = _numba.njit(cache=True, **options)(function)
    except Exception as error:
        _log.warning("cannot cache a kernel", extra={"kernel": name, "cause": repr(error)})
        return _numba.njit(**options)(function)
    kernel.compile = _Guard(name, shelf, function, kernel.compile)
    load = kernel._cache.load_overload
    kernel._cache.load_overload = lambda signature, target: load(signature, _LoadingContext(target))
    return kernel


def get_ready_to_load() -> None:
    """Do now what numba does as it loads its first kernel, whichever that is."""
    import_module("numpy.ma")
    _core.entrypoints.init_all()
    _LoadingContext(_core.registry.cpu_target.target_context).refresh()


class _Guard:
    """Stands before a kernel's `compile`, which loads it from its shelf or else builds it."""

    def __init__(
        self,
        name: str,
        shelf: Shelf,
        function: Callable[..., Any],
        compile_: Callable[[object], object],
    ) -> None:
        self._name, self._shelf, self._function, self._compile = name, shelf, function, compile_

    def __call__(self, signature: object) -> object:
        with self._in_turn(signature), self._shelf.locked():
            if not self._shelf.is_whole():
                self._start_afresh()
            try:
                entry_point = self._compile(signature)
            except Exception:
                # The files may be at fault, or the disk. A fault in the kernel will come again.
                self._shelf.clear()
                return self._compile(signature)
            self._shelf.seal()
            return entry_point

    @contextmanager
    def _in_turn(self, signature: object) -> Iterator[None]:
        if not _turn.acquire(timeout=_PATIENCE_SECONDS):
            if not (self._shelf.is_locked() or self._shelf.is_whole()):
                compile_elsewhere(self._function, signature)
            _turn.acquire()
        try:
            yield
        finally:
            _turn.release()

    def _start_afresh(self) -> None:
        self._shelf.clear()
        _log.info("compiling a kernel", extra={"kernel": self._name})
        for listener in listeners:
            listener(self._name)


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """numba chooses a function's folder as it decorates it. Other functions keep theirs."""
    config = _numba.config
    ours = {"CACHE_DIR": str(folder), "CACHE_LOCATOR_CLASSES": f"{__name__}.PortableLocator"}
    theirs = {name: getattr(config, name, "") for name in ours}
    vars(config).update(ours)
    try:
        yield
    finally:
        vars(config).update(theirs)


class _LoadingContext:
    """numba's target context, less the half second or more that `refresh` takes to import all
    that it can compile. Loading a compiled kernel needs only its runtime.
    """

    def __init__(self, context: object) -> None:
        self._context = context

    def refresh(self) -> None:
        _core.runtime.nrt.rtsys.initialize(self._context)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)
