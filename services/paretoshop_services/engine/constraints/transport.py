"""Transport: calendar time between a job's operations, which depends on their two machines."""

from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline


@inline
def trip(shop: ShopArrays, origin: int, operation: int, machine: int) -> int:
    """To an operation on a machine, from that of its job's previous one or of the origin."""
    if not (shop.has_transports and shop.flows[operation].travels):
        return 0
    time: int = shop.transports[shop.stations[origin].place, shop.stations[machine].place]
    return time
