"""Making the millions of small objects of a large shop or front."""

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

_Part = TypeVar("_Part")


@contextmanager
def in_bulk() -> Iterator[None]:
    """Pause the search for reference cycles. They have none, and it can take half the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def with_fields(part: _Part, values: Mapping[str, Any]) -> _Part:
    """`dataclasses.replace` in a third of its time, for values that need no conversion."""
    kind: Any = type(part)
    copy: _Part = object.__new__(kind)
    for name in kind.__slots__:
        object.__setattr__(copy, name, values[name] if name in values else getattr(part, name))
    return copy
