"""All that we ask of numba beyond its documented interface.

Each of these only saves time, and is left out when numba is not as we expect it.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numba

from paretoshop_services.engine.jit.cache import Shelf
from paretoshop_services.engine.jit.parallel_compilation import compile_elsewhere

# A wrong guess at numba's insides could crash the process, so it is made only where tested.
IS_TESTED = numba.__version__.startswith(("0.68.",))

# Each is called with a kernel's name before that kernel is compiled.
listeners: list[Callable[[str], object]] = []

_numba: Any = numba
# Taken before any shelf's lock. numba compiles one function at a time in any case.
_turn = threading.RLock()
# A thread that has waited this long for its turn has its kernel compiled by another process.
_PATIENCE_SECONDS = 1.5
_log = logging.getLogger(__name__)


def supported(**options: object) -> dict[str, object]:
    """Those of some undocumented options that this numba has."""
    with suppress(ImportError, AttributeError):
        known = import_module("numba.core.cpu").CPUTargetOptions
        return {name: value for name, value in options.items() if hasattr(known, name)}
    return {}


def for_linking_only() -> dict[str, object]:
    """Options for a function that only other compiled functions call.

    numba would optimise it and turn it into machine code, with all that it calls, and do that again
    for each caller up the chain. With these, it is done once, for the whole kernel.
    """
    if not IS_TESTED:
        return {}
    with suppress(ImportError, AttributeError):
        return {"pipeline_class": _linking_pipeline()}
    return {}


def _linking_pipeline() -> type:
    pipeline: Any = import_module("numba.core.compiler").Compiler
    library: Any = import_module("numba.core.codegen").JITCodeLibrary

    class Unfinished(library):  # type: ignore[misc]
        codegen = SimpleNamespace(set_env=lambda *_: None)

        def _optimize_final_module(self) -> None: ...

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, _: str) -> int:
            return 0

    class ForLinking(pipeline):  # type: ignore[misc]
        def compile_extra(self, function: Callable[..., Any]) -> object:
            self.state.library = Unfinished(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function)

    return ForLinking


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
    with suppress(AttributeError):
        kernel.compile = _Guard(name, shelf, function, kernel.compile)
    if IS_TESTED:
        with suppress(ImportError, AttributeError):
            _load_quickly(kernel)
    return kernel


def get_ready_to_load() -> None:
    """Do now what numba does as it loads its first kernel, whichever that is."""
    import_module("numpy.ma")
    if IS_TESTED:
        with suppress(ImportError, AttributeError, TypeError):
            import_module("numba.core.entrypoints").init_all()
            context = import_module("numba.core.registry").cpu_target.target_context
            import_module("numba.core.runtime.nrt").rtsys.initialize(context)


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
    ours = {"CACHE_DIR": str(folder)}
    if PortableLocator:
        ours["CACHE_LOCATOR_CLASSES"] = f"{__name__}.PortableLocator"
    theirs = {name: getattr(config, name, "") for name in ours}
    vars(config).update(ours)
    try:
        yield
    finally:
        vars(config).update(theirs)


def _portable_locator() -> type | None:
    """Files a kernel without the path of its source, so that installations share the cache."""
    with suppress(ImportError, AttributeError):
        base = import_module("numba.core.caching").UserProvidedCacheLocator
        methods = {"get_suitable_cache_subpath": staticmethod(lambda _: "code")}
        return type("PortableLocator", (base,), methods)
    return None


PortableLocator = _portable_locator()


def _load_quickly(kernel: Any) -> None:
    runtime, load = import_module("numba.core.runtime.nrt").rtsys, kernel._cache.load_overload

    def load_overload(signature: object, context: object) -> object:
        try:
            return load(signature, _LoadingContext(context, runtime))
        except (AttributeError, TypeError):
            return load(signature, context)

    kernel._cache.load_overload = load_overload


class _LoadingContext:
    """numba's target context, less the half second or more that `refresh` takes to import all
    that it can compile. Loading a compiled kernel needs only its runtime.
    """

    def __init__(self, context: object, runtime: Any) -> None:
        self._context, self._runtime = context, runtime

    def refresh(self) -> None:
        self._runtime.initialize(self._context)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)
