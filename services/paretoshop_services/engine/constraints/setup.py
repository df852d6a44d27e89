"""Sequence-dependent setups. One pauses over breaks, and may run before its job arrives.

A machine can rule out either.
"""

from typing import Any

from paretoshop_services.engine.constraints.calendar import fit_after, fit_before
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline


@inline
def setup_time(shop: ShopArrays, setup_row: int, mode: Any) -> int:
    """The setup for `mode` on a machine whose last operation left it in `setup_row`."""
    setup: int = shop.setups[setup_row + mode.setup_column] + mode.setup
    return setup


@inline
def setup_end(shop: ShopArrays, machine: int, free: int, setup: int) -> int:
    """If it begins as soon as its machine is `free`."""
    return fit_after(shop, machine, free, setup, True)[1] if setup else free


@inline
def setup_start(shop: ShopArrays, machine: int, deadline: int, setup: int) -> int:
    """If it ends as late as it may."""
    return fit_before(shop, machine, deadline, setup, True)[0] if setup else deadline


@inline
def waits_for_job(shop: ShopArrays, entry: Any, machine: int) -> bool:
    """Whether the setup of the operation `entry` begins only when its job is there."""
    return shop.has_handovers and bool(shop.stations[machine].setup_waits) and not entry.has_begun
