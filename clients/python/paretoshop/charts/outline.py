"""What the views must know of a run before they show any of its solutions."""

from collections.abc import Sequence
from typing import Any

from paretoshop.runs.lineage import Offer
from paretoshop.runs.objectives import is_money, is_time
from paretoshop.schedule.bill import bill_of
from paretoshop.schedule.figures import bill_figures, figures
from paretoshop.schedule.staffing import people_of
from paretoshop.shop.model import Shop
from paretoshop.shop.prices import has_prices


def outline_of(shop: Shop | None, objectives: Sequence[str], planning: bool) -> dict[str, Any]:
    jobs = shop.jobs if shop else ()
    return {
        "name": (shop.name if shop else "") or "Unnamed shop",
        "unit": shop.unit if shop else "",
        "start": shop.start.isoformat() if shop and shop.start else None,
        "now": shop.now if shop else 0,
        "jobs": len(jobs),
        "has_due_dates": any(job.due is not None for job in jobs),
        "resources": [resource.name for resource in shop.resources] if shop else [],
        "people": list(people_of(shop)) if shop else [],
        "objectives": list(objectives),
        "times": list(filter(is_time, objectives)),
        "money": list(filter(is_money, objectives)),
        "currency": shop.currency if shop else "",
        "has_materials": bool(shop and shop.materials),
        "left_out": [entry.job.name for entry in shop.left_out] if shop else [],
        "planning": planning,
    }


def offer_as_json(shop: Shop, offer: Offer) -> dict[str, Any]:
    """The offer's solution must have its schedule."""
    return {
        "id": offer.solution.id,
        "name": offer.name,
        "is_chosen": offer.is_chosen,
        "figures": figures(shop, offer.solution),
        "bill": bill_figures(shop, bill_of(shop, offer.solution)) if has_prices(shop) else {},
    }
