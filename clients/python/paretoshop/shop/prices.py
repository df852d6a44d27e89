"""Which kinds of prices a shop has."""

from paretoshop.shop.overtime import on_offer
from paretoshop.shop.parts import ShopData, detailed_options, stored_until


def has_prices(shop: ShopData) -> bool:
    return (
        any(m.rate or m.setup_rate or m.bought_overtime for m in shop.machines)
        or any(setup.cost for setup in shop.setups)
        or prices_lateness(shop)
        or has_spending_choices(shop)
    )


def prices_lateness(shop: ShopData) -> bool:
    return any(job.due is not None and (job.late_rate or job.late_penalty) for job in shop.jobs)


def has_spending_choices(shop: ShopData) -> bool:
    """Whether a plan may buy overtime or an option, or has to pay for storage."""
    steps = (step for job in shop.jobs for step in job.operations)
    return (
        bool(on_offer(shop))
        or any(stored_until(job) is not None for job in shop.jobs)
        or any(option.cost for step in steps for option in detailed_options(step))
    )
