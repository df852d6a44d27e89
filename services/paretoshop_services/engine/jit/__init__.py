"""How kernels are compiled. Nothing outside this folder touches numba's insides.

Kernels allocate nothing: their callers pass in every array. That lets us turn off numba's
reference counting, which costs dearly in hot loops and in compile time.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba.extending import register_jitable

from paretoshop_services.engine.jit import compiler
from paretoshop_services.engine.jit.references import by_reference as by_reference

Function = TypeVar("Function", bound=Callable[..., Any])

_jitable: Any = register_jitable
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_PART_OPTIONS = _OPTIONS | {"pipeline_class": compiler.ForLinkingOnly}

# Indices are stored unsigned, which spares an access numba's test for a negative index. Sums on
# them are made signed, which keeps a variable to one type and a function to one compilation.
signed = cast(Callable[[int], int], np.int64)
unsigned = cast(Callable[[int], int], np.uint32)


def kernel(function: Function) -> Function:
    """An entry point, called from Python. It is cached on disk and releases the GIL."""
    return cast(Function, compiler.cached(function, nogil=True, **_OPTIONS))


def step(function: Function) -> Function:
    """A part of a kernel, called only from compiled code."""
    # Unless it is told, numba copies a function into its caller whenever that one is copied.
    return cast(Function, _jitable(forceinline=False, **_PART_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A small part of a kernel, copied into its callers."""
    return cast(Function, _jitable(forceinline=True, **_PART_OPTIONS)(function))
