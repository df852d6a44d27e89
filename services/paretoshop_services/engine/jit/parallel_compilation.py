"""Compiles a kernel in another process, since numba compiles only one at a time in each."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

from paretoshop_services.engine.jit import cache


def compile_elsewhere(function: Callable[..., Any], signature: object) -> None:
    """Put a kernel into the cache. If this fails, the caller finds it missing, and compiles it."""
    command = [sys.executable, "-P", "-c", f"import {__name__} as it; it.compile_as_told()"]
    environment = {**os.environ, "PARETOSHOP_CACHE": str(cache.folder().parent)}
    quiet = subprocess.DEVNULL
    with (
        suppress(OSError, pickle.PicklingError),
        subprocess.Popen(
            command, 0, env=environment, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
        ) as helper,
    ):
        assert helper.stdin
        helper.stdin.write(pickle.dumps((function.__module__, function.__name__, signature)))
        helper.wait()


def compile_as_told() -> None:
    module, name, signature = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    getattr(import_module(module), name).compile(signature)
    os._exit(0)


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)
