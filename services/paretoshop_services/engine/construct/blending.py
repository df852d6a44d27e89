"""The crossover that feeds the local searches: a point on the path between two schedules."""

import numpy as np

from paretoshop_services.engine.data import Array, ShopArrays

_REASSIGNED = 0.5  # the share of the mutations
_SHIFT = 0.25  # the spread of the others, as a share of the order


def blend(
    shop: ShopArrays,
    orders: Array,
    choices: Array,
    shares: Array,
    mutations: Array,
    seed: int,
    by_job: Array | None = None,
    by_time: Array | None = None,
) -> tuple[Array, Array]:
    """A child of each two rows, which takes a share of its genes from the second.

    Each operation sits at a weighted mean of its two positions, so a child keeps every precedence
    that its parents agree on. A child marked in `by_job` takes each job whole from one parent:
    where they disagree on which jobs to give up, the middle is worse than either. One marked in
    `by_time` takes a stretch of the second's order whole, and so keeps work that is packed well.
    Each mutation gives one operation a random mode, or shifts a job.
    """
    rng = np.random.default_rng(seed)
    count = orders.shape[1]
    positions = np.empty(orders.shape)
    np.put_along_axis(positions, orders, np.arange(count), axis=1)
    given, shares = shares, shares[:, None]
    if by_job is not None and by_job.any():
        taken = rng.random((len(shares), len(shop.jobs))) < shares
        shares = np.where(by_job[:, None], taken[:, shop.operations["job"]], shares)
    keys = (1 - shares) * positions[0::2] + shares * positions[1::2]
    children = np.where(rng.random(keys.shape) < shares, choices[1::2], choices[0::2])
    for child in np.flatnonzero([] if by_time is None else by_time):
        first, second = positions[2 * child : 2 * child + 2]
        length = int(count * given[child])
        start = rng.integers(-length // 2, count - length // 2)
        side = np.searchsorted([start, start + length], second, "right")  # 1 within the stretch
        keys[child] = np.where(side == 1, second, first) + count * side
        children[child] = np.where(side == 1, choices[2 * child + 1], choices[2 * child])
    for child in np.repeat(np.arange(len(keys)), mutations):
        operation = rng.integers(count)
        entry = shop.operations[operation]
        if rng.random() < _REASSIGNED:
            children[child, operation] = rng.integers(entry["first_mode"], entry["mode_stop"])
        else:
            job = shop.jobs[entry["job"]]
            keys[child, job["first"] : job["stop"]] += rng.normal(0, count * _SHIFT)
    return np.argsort(keys, axis=1, kind="stable").astype(np.uint32), children
