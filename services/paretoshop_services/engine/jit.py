"""How kernels are compiled.

Kernels allocate nothing: their callers pass in every array. That lets us turn off numba's
reference counting, which costs dearly in hot loops and in compile time.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.runtime.nrt import rtsys
from numba.extending import register_jitable

from paretoshop_services import kernel_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_numba: Any = numba
_numba.config.CACHE_DIR = str(kernel_cache.folder())
_runtime: Any = rtsys
_jitable: Any = register_jitable
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# Indices are stored unsigned, which spares an access numba's test for a negative index. Sums on
# them are made signed, which keeps a variable to one type and a function to one compilation.
signed = cast(Callable[[int], int], np.int64)
unsigned = cast(Callable[[int], int], np.uint32)


class _LoadingContext:
    """numba's target context, less the half second or more that `refresh` takes to import all
    that it can compile. Loading a compiled kernel needs only its runtime.
    """

    def __init__(self, context: Any) -> None:
        self._context = context

    def refresh(self) -> None:
        _runtime.initialize(self._context)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


def kernel(function: Function) -> Function:
    """An entry point, called from Python. It is cached on disk and releases the GIL."""
    compiled = _numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    # The cache is private to numba. Should it move, kernels only load more slowly.
    with suppress(AttributeError):
        load = compiled._cache.load_overload
        compiled._cache.load_overload = lambda types, context: load(types, _LoadingContext(context))
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """A part of a kernel, called only from compiled code."""
    return cast(Function, _jitable(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A small part of a kernel, copied into its callers."""
    return cast(Function, _jitable(forceinline=True, **_OPTIONS)(function))
