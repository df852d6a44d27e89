"""Sequence-dependent setups. One pauses over breaks, and may run before its job arrives.

A machine can rule out either.
"""

from typing import Any

from paretoshop_services.engine.constraints.calendar import fit_after, fit_before
from paretoshop_services.engine.data import SETTING_UP, ShopArrays
from paretoshop_services.engine.jit import inline


@inline
def setup_time(shop: ShopArrays, setup_row: int, mode: Any) -> int:
    """The setup for `mode` on a machine whose last operation left it in `setup_row`."""
    setup: int = shop.setups[setup_row + mode.setup_column] + mode.setup
    return setup


@inline
def setup_phase(shop: ShopArrays, mode: Any) -> Any:
    return shop.phases[mode.phases + SETTING_UP]


@inline
def setup_end(shop: ShopArrays, mode: Any, free: int, setup: int) -> int:
    """If it begins as soon as its machine is `free`."""
    if not setup:
        return free
    return fit_after(shop, setup_phase(shop, mode).calendar, free, setup, True)[1]


@inline
def setup_start(shop: ShopArrays, mode: Any, deadline: int, setup: int) -> int:
    """If it ends as late as it may."""
    if not setup:
        return deadline
    return fit_before(shop, setup_phase(shop, mode).calendar, deadline, setup, True)[0]


@inline
def waits_for_job(shop: ShopArrays, entry: Any, machine: int) -> bool:
    """Whether the setup of the operation `entry` begins only when its job is there."""
    return shop.has_handovers and bool(shop.stations[machine].setup_waits) and not entry.has_begun
