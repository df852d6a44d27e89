"""Pinned starts, and the present: only pinned work, and its setup, may lie before now.

A pin is timed as a release date. A start past it counts in the breach, a score that outranks
every objective, so a search can pass through schedules that miss it.
"""

from typing import Any

from paretoshop_services.engine.data import NEVER, UNPINNED, ShopArrays
from paretoshop_services.engine.jit import inline, signed


@inline
def is_pinned(entry: Any) -> bool:
    return bool(entry.pinned_start != UNPINNED)


@inline
def first_start(shop: ShopArrays, entry: Any) -> int:
    return signed(entry.pinned_start) if is_pinned(entry) else shop.now


@inline
def first_setup_start(shop: ShopArrays, entry: Any) -> int:
    return 0 if is_pinned(entry) else shop.now


@inline
def last_start(entry: Any) -> int:
    return signed(entry.pinned_start) if is_pinned(entry) else NEVER


@inline
def pin_delay(entry: Any, start: int) -> int:
    return max(0, start - last_start(entry))
