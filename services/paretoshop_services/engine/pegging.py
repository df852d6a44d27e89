"""By when the jobs that make materials are needed, as MRP pegs them: first come, first served."""

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays, spread


def needed_by(shop: ShopArrays, starts: Array) -> Array:
    """For each job, the start of the first taker whom purchases and earlier jobs leave short.

    The takers of a material come in the order of `starts`, and so do its makers.
    """
    needed = np.full(len(shop.jobs), np.inf)
    takers, taken = _movements(shop, "first_taken", "taken_stop", starts)
    makers, made = _movements(shop, "first_given", "given_stop", starts)
    for material in np.unique(made["material"]).tolist():
        takes, makes = taken["material"] == material, made["material"] == material
        supplied = made["quantity"][makes].cumsum() - made["quantity"][makes]
        supplied += shop.materials["bought"][material]
        first_short = np.searchsorted(taken["quantity"][takes].cumsum(), supplied, "right")
        times = np.append(starts[takers[takes]], np.inf)[first_short]
        np.minimum.at(needed, shop.operations["job"][makers[makes]], times)
    return needed


def _movements(shop: ShopArrays, first: str, stop: str, starts: Array) -> tuple[Array, Array]:
    """Operations, and beside each one of its movements."""
    movers = shop.movers[np.argsort(starts[shop.movers], kind="stable")]
    owners, rows = spread(shop.flows[first][movers], shop.flows[stop][movers])
    return movers[owners], shop.movements[rows]
