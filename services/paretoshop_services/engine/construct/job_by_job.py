"""First schedules that know the calendar: take whole jobs in turn, and fit each into the gaps."""

import numpy as np

from paretoshop_services.engine.constraints.precedence import mend_orders
from paretoshop_services.engine.data import NEVER, UNPINNED, Array, Chromosomes, ShopArrays
from paretoshop_services.engine.insertion import Prices, insert_all
from paretoshop_services.engine.jit import by_reference, inline, kernel, signed
from paretoshop_services.engine.schedule import Timetable, new_timetable

# How far short, heavy jobs go ahead of their turn. That pays when many will be late anyway.
_HASTES = (0.0, 0.3, 0.0, 1.0, 0.05, 4.0)
# Jobs in a batch, by whether due dates count.
_BATCHINGS = {True: (0, 1.5, 0, 3), False: (3, 8, 24, 1000)}
_PRICES = (Prices(1.0, 0.5), Prices(3.0, 2.0), Prices(0.3, 0.1), Prices(8.0, 4.0), Prices(2.0, 1.0))
_MOST_ROUNDS, _MOST_OPERATIONS_REBUILT = 30, 100_000


def build(shop: ShopArrays, count: int, by_due_date: bool, seed: int) -> tuple[Array, Array]:
    """The orders and choices of `count` varied schedules."""
    table, operations = new_timetable(shop), len(shop.operations)
    built = Chromosomes.unheld(*np.zeros((2, count, operations), np.uint32))
    for row in range(count):
        rng = np.random.default_rng([seed, row])
        keys = _job_keys(shop, by_due_date, _HASTES[row % len(_HASTES)])
        keys += rng.normal(0, shop.typical_duration * rng.random() * min(row, 2), len(keys))
        if shop.has_setups:
            keys = _in_batches(shop, keys, _BATCHINGS[by_due_date][row % 4], rng)
        _fill(shop, table, built.take(slice(row, row + 1)), keys, _PRICES[row % len(_PRICES)])
    if by_due_date and (shop.has_needs or shop.has_links):
        _promote_the_late(shop, table, built.take(slice(1)), np.random.default_rng(seed))
    return built.orders, built.choices


def _fill(
    shop: ShopArrays, table: Timetable, row: Chromosomes, keys: Array, prices: Prices
) -> None:
    (order,), (choice,), (holds,) = row
    order[:] = np.argsort(keys[shop.operations["job"]], kind="stable")
    mend_orders(shop, row.orders)
    insert_all(shop, table, order, choice, holds, (0, len(order)), prices)


def _promote_the_late(
    shop: ShopArrays, table: Timetable, best: Chromosomes, rng: np.random.Generator
) -> None:
    """Build again and again, with each late job taken sooner, and keep the most punctual.

    That is the "squeaky wheel" of Joslin and Clements (1999). It pays where a job also waits for
    crews and parts, which its key knows nothing of.
    """
    jobs, pins = shop.jobs, shop.operations["pinned_start"]
    weights = jobs["weight"] / max(1, jobs["weight"].mean())
    trial, leads, least = best.take([0]), np.zeros(len(jobs)), (np.inf, np.inf)
    for _ in range(min(_MOST_ROUNDS, _MOST_OPERATIONS_REBUILT // len(pins))):
        _fill(shop, table, trial, _job_keys(shop, True, 0, leads), _PRICES[0])
        late = np.maximum(table.times["done"][jobs["stop"] - 1] - jobs["due"], 0) * weights
        standing = (table.times["start"] - pins)[pins != UNPINNED].sum(), late.sum()
        if standing < least:
            least, best.orders[:], best.choices[:] = standing, trial.orders, trial.choices
        if not late.any():
            return
        leads += late * rng.uniform(0, 2, len(jobs))


def _in_batches(shop: ShopArrays, keys: Array, span: float, rng: np.random.Generator) -> Array:
    """Keys that take about `span` jobs of a family at a time."""
    families = shop.jobs["family"]
    count = families.max() + 1
    if not span or 2 * count > len(families):
        return keys
    # Each family's runs begin at another place, so that a batch is due whenever it is taken.
    places = np.argsort(np.argsort(keys, kind="stable")) / (span * count)
    offsets = (rng.permutation(count) / count)[families]
    within_a_batch = places / (2 * count * (places.max() + 1))
    batched: Array = np.floor(places + offsets) - offsets + within_a_batch
    return batched


def _job_keys(shop: ShopArrays, by_due_date: bool, haste: float, leads: Array | int = 0) -> Array:
    """For each job, a time by which it had better be under way. It is due `leads` sooner."""
    jobs, operations = shop.jobs, shop.operations
    work = shop.options["duration"][operations["first_option"]] + operations["wait"]
    lengths = np.add.reduceat(work, jobs["first"].astype(np.intp))
    dated = (jobs["due"] < NEVER) & by_due_date
    after_all_that_are_due = jobs["due"][dated].max(initial=0) + work.sum() * dated.any()
    dues = np.where(dated, jobs["due"], jobs["release"] + after_all_that_are_due)
    weights = np.maximum(jobs["weight"] * dated, 1)
    if dated.any():
        crowding = len(jobs) / len(shop.machines)
        dues = dues + haste * crowding * lengths * weights[dated].mean() / weights
    order = np.arange(len(operations), dtype=np.uint32)
    mend_orders(shop, order[None])
    latest = np.zeros(len(order))
    _latest_starts(shop, order, (dues - leads).astype(float), work, latest)
    keys: Array = latest[jobs["first"]] + lengths * (0.5 if dated.any() else 0)
    return keys


@kernel
def _latest_starts(shop: ShopArrays, order: Array, dues: Array, work: Array, latest: Array) -> None:
    """In an empty shop. So a part is as urgent as the assembly, or the pin, that it leads to."""
    shop = by_reference(shop)
    for position in range(len(order) - 1, -1, -1):
        operation = signed(order[position])
        entry = shop.operations[operation]
        deadline = dues[entry.job]
        if operation + 1 < shop.jobs[entry.job].stop:
            deadline = _deadline_for(shop, latest, operation + 1, operation)
        for onward in shop.links[entry.first_onward : entry.link_stop]:
            deadline = min(deadline, _deadline_for(shop, latest, signed(onward), operation))
        latest[operation] = deadline - work[operation]


@inline
def _deadline_for(shop: ShopArrays, latest: Array, onward: int, operation: int) -> float:
    pin = shop.operations[onward].pinned_start
    races_a_pin = pin != UNPINNED and shop.operations[operation].pinned_start == UNPINNED
    # A pin must be met, so it goes ahead of every due date.
    return float(pin) - 2.0**50 if races_a_pin else float(latest[onward])
