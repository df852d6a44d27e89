"""First schedules that know the calendar: take whole jobs in turn, and fit each into the gaps."""

import numpy as np

from paretoshop_services.engine.chromosomes import Chromosomes
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges
from paretoshop_services.engine.insertion import insert_all
from paretoshop_services.engine.ordering import mend_orders
from paretoshop_services.engine.ranking import UNBOUNDED, rank
from paretoshop_services.engine.schedule import Schedule, new_schedule
from paretoshop_services.engine.scores import TOTAL_TARDINESS
from paretoshop_services.engine.urgency import job_keys

# How far short, heavy jobs go ahead of their turn. That pays when many will be late anyway.
_HASTES = (0.0, 0.3, 0.0, 1.0, 0.05, 4.0)
# Jobs in a campaign of one family, by whether due dates count.
_CAMPAIGNS = {True: (0, 1.5, 0, 3), False: (3, 8, 24, 1000)}
_SURCHARGES = [
    Surcharges(*each) for each in ((1.0, 0.5), (3.0, 2.0), (0.3, 0.1), (8.0, 4.0), (2.0, 1.0))
]
_MOST_NOISE = 2  # on a job's key, in typical durations
_MOST_PROMOTION = 2  # times a job's weighted lateness
_MOST_ROUNDS, _MOST_OPERATIONS_REBUILT = 30, 100_000


def build(shop: ShopArrays, count: int, by_due_date: bool, seed: int) -> Chromosomes:
    """`count` varied schedules."""
    schedule, operations = new_schedule(shop), len(shop.operations)
    built = Chromosomes.unheld(shop, *np.zeros((2, count, operations), np.uint32))
    for row in range(count):
        rng = np.random.default_rng([seed, row])
        keys = job_keys(shop, by_due_date, _HASTES[row % len(_HASTES)])
        noise = shop.typical_duration * rng.random() * min(row, _MOST_NOISE)
        keys += rng.normal(0, noise, len(keys))
        if shop.has_setups:
            spans = _CAMPAIGNS[by_due_date]
            keys = _in_campaigns(shop, keys, spans[row % len(spans)], rng)
        surcharges = _SURCHARGES[row % len(_SURCHARGES)]
        fill_by_keys(shop, schedule, built.take(slice(row, row + 1)), keys, surcharges)
    if by_due_date and (shop.has_needs or shop.has_links or shop.is_tied):
        _promote_the_late(shop, schedule, built.take(slice(1)), np.random.default_rng(seed))
    return built


def fill_by_keys(
    shop: ShopArrays, schedule: Schedule, row: Chromosomes, keys: Array, surcharges: Surcharges
) -> None:
    """Take the jobs in the order of their keys."""
    order, choice, holds, staff = row.row(0)
    order[:] = np.argsort(keys[shop.operations["job"]], kind="stable")
    mend_orders(shop, row.orders)
    choice[:], holds[:], staff[:] = ANY_MODE, 0, shop.planned_staff
    insert_all(shop, schedule, order, choice, holds, staff, surcharges)
    if shop.needs_its_starts:
        holds[:] = schedule.operations["start"]


def _promote_the_late(
    shop: ShopArrays, schedule: Schedule, best: Chromosomes, rng: np.random.Generator
) -> None:
    """Build again and again, with each late job taken sooner, and keep the most punctual.

    That is the "squeaky wheel" of Joslin and Clements (1999). It pays where a job also waits for
    crews and parts, which its key knows nothing of.
    """
    jobs = shop.jobs
    weights = jobs["weight"] / max(1, jobs["weight"].mean())
    trial, leads, least = best.take([0]), np.zeros(len(jobs)), None
    for _ in range(min(_MOST_ROUNDS, _MOST_OPERATIONS_REBUILT // len(shop.operations))):
        fill_by_keys(shop, schedule, trial, job_keys(shop, True, 0, leads), _SURCHARGES[0])
        late = np.maximum(shop.completions(schedule.operations["end"]) - jobs["due"], 0) * weights
        standing = rank(schedule.scores, UNBOUNDED, TOTAL_TARDINESS, UNBOUNDED)
        if least is None or standing < least:
            least = standing
            best.orders[:], best.choices[:], best.holds[:], best.staff[:] = trial
        if not late.any():
            return
        leads += late * rng.uniform(0, _MOST_PROMOTION, len(jobs))


def _in_campaigns(shop: ShopArrays, keys: Array, span: float, rng: np.random.Generator) -> Array:
    """Keys that take about `span` jobs of a family at a time."""
    families = shop.jobs["family"]
    count = families.max() + 1
    if not span or 2 * count > len(families):
        return keys
    # Each family's runs begin at another place, so that a campaign is due whenever it is taken.
    places = np.argsort(np.argsort(keys, kind="stable")) / (span * count)
    offsets = (rng.permutation(count) / count)[families]
    within = places / (2 * count * (places.max() + 1))
    grouped: Array = np.floor(places + offsets) - offsets + within
    return grouped
