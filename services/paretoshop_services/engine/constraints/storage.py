"""Storage: a job that is complete too soon has a cost, so its last operation may wait."""

from paretoshop_services.engine.constraints.max_wait import start_to_end_at
from paretoshop_services.engine.data import ShopArrays
from paretoshop_services.engine.jit import inline


@inline
def is_stored(shop: ShopArrays, operation: int) -> bool:
    """Whether it is the last of a job that costs storage."""
    if not shop.has_early_costs:
        return False
    job = shop.jobs[shop.operations[operation].job]
    return bool(job.early_rate and operation + 1 == job.stop)


@inline
def unstored_end(shop: ShopArrays, operation: int) -> int:
    """The first end of such an operation that takes no storage."""
    job = shop.jobs[shop.operations[operation].job]
    end: int = job.stored_until - job.wait
    return end


@inline
def unstored_start(shop: ShopArrays, operation: int, choice: int) -> int:
    return max(0, start_to_end_at(shop, shop.modes[choice], unstored_end(shop, operation)))
