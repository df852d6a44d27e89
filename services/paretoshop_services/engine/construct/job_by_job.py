"""First schedules that know the calendar: take whole jobs in turn, and fit each into the gaps."""

import numpy as np

from paretoshop_services.engine.constraints.calendar import fit_before
from paretoshop_services.engine.constraints.pin import is_pinned
from paretoshop_services.engine.constraints.precedence import latest_end
from paretoshop_services.engine.construct.pegging import needed_by
from paretoshop_services.engine.data import NEVER, Array, Chromosomes, ShopArrays
from paretoshop_services.engine.gaps import ANY_MODE, Surcharges
from paretoshop_services.engine.insertion import insert_all
from paretoshop_services.engine.jit import by_reference, kernel, signed
from paretoshop_services.engine.ordering import mend_orders
from paretoshop_services.engine.ranking import UNBOUNDED, rank
from paretoshop_services.engine.schedule import Schedule, new_schedule
from paretoshop_services.engine.scores import TOTAL_TARDINESS

# How far short, heavy jobs go ahead of their turn. That pays when many will be late anyway.
_HASTES = (0.0, 0.3, 0.0, 1.0, 0.05, 4.0)
# Jobs in a campaign of one family, by whether due dates count.
_CAMPAIGNS = {True: (0, 1.5, 0, 3), False: (3, 8, 24, 1000)}
_SURCHARGES = [
    Surcharges(*each) for each in ((1.0, 0.5), (3.0, 2.0), (0.3, 0.1), (8.0, 4.0), (2.0, 1.0))
]
_MOST_NOISE = 2  # on a job's key, in typical durations
_LEAD_OF_A_PIN = 2.0**50
_MOST_PROMOTION = 2  # times a job's weighted lateness
_LEVELS_PEGGED = 4  # of a bill of materials
_MOST_ROUNDS, _MOST_OPERATIONS_REBUILT = 30, 100_000


def build(shop: ShopArrays, count: int, by_due_date: bool, seed: int) -> Chromosomes:
    """`count` varied schedules."""
    schedule, operations = new_schedule(shop), len(shop.operations)
    built = Chromosomes.unheld(shop, *np.zeros((2, count, operations), np.uint32))
    for row in range(count):
        rng = np.random.default_rng([seed, row])
        keys = _job_keys(shop, by_due_date, _HASTES[row % len(_HASTES)])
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
        fill_by_keys(shop, schedule, trial, _job_keys(shop, True, 0, leads), _SURCHARGES[0])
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


def _job_keys(shop: ShopArrays, by_due_date: bool, haste: float, leads: Array | int = 0) -> Array:
    """For each job, a time by which it had better be under way. It is due `leads` sooner."""
    _, starts, lengths = _backward_pass(shop, by_due_date, haste, leads)
    is_dated = by_due_date and (shop.jobs["due"] < NEVER).any()
    keys: Array = starts[shop.jobs["first"]] + lengths * (0.5 if is_dated else 0)
    return keys


def job_dates(shop: ShopArrays, by_due_date: bool) -> Array:
    """For each job, by when it should be complete: for its own sake, or for those that need it."""
    return _backward_pass(shop, by_due_date, 0, 0)[0]


def _backward_pass(
    shop: ShopArrays, by_due_date: bool, haste: float, leads: Array | int
) -> tuple[Array, Array, Array]:
    """The jobs' latest completions, the operations' latest starts, and the jobs' lengths."""
    jobs, operations = shop.jobs, shop.operations
    work = shop.modes["duration"][operations["first_mode"]] + shop.waits()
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
    starts = np.zeros((3, len(order)))
    dues = (dues - leads).astype(float)
    _latest_starts(shop, order, dues, starts)
    for _ in range(_LEVELS_PEGGED * shop.has_stock):
        dues = np.minimum(dues, needed_by(shop, starts[0]))
        _latest_starts(shop, order, dues, starts)
    return np.minimum(dues, starts[2, jobs["stop"] - 1] + jobs["wait"]), starts[0], lengths


@kernel
def _latest_starts(shop: ShopArrays, order: Array, dues: Array, starts: Array) -> None:
    """In an empty shop. So a part is as urgent as the assembly, or the pin, that it leads to.

    The second row of `starts` is as unpinned work sees them: a pin goes ahead of every due date.
    The third has the latest ends. Breaks count only where there are crews, whose shifts are short.
    """
    shop = by_reference(shop)
    for position in range(len(order) - 1, -1, -1):
        operation = signed(order[position])
        entry = shop.operations[operation]
        job, deadline = shop.jobs[entry.job], np.inf
        if operation + 1 == job.stop:
            deadline = dues[entry.job] - job.wait
        deadline = latest_end(shop, starts[0 if is_pinned(entry) else 1], operation, deadline, 0)
        mode = shop.modes[entry.first_mode]
        start = deadline - mode.duration
        if shop.has_crews and 0 < deadline < NEVER // 2:
            start = fit_before(
                shop, mode.calendar, int(deadline), mode.setup + mode.duration, True
            )[0]
        starts[0, operation], starts[2, operation] = start, deadline
        starts[1, operation] = entry.pinned_start - _LEAD_OF_A_PIN if is_pinned(entry) else start
