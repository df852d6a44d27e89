"""How kernels are compiled.

Kernels allocate nothing: their callers pass in every array. That lets us turn off numba's
reference counting, which costs dearly in hot loops and in compile time.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import config, njit
from numba.extending import register_jitable

from paretoshop_services import kernel_cache

Function = TypeVar("Function", bound=Callable[..., Any])

config.CACHE_DIR = str(kernel_cache.folder())
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """An entry point, called from Python. It is cached on disk and releases the GIL."""
    return cast(Function, njit(cache=True, nogil=True, **_OPTIONS)(function))


def step(function: Function) -> Function:
    """A part of a kernel, called only from compiled code."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A small part of a kernel, copied into its callers."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))
