"""Sequence-dependent setups. One may run before its job arrives, and always pauses over breaks."""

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
