"""A shop's mirror image, in which time runs backward from a horizon.

To schedule it as early as possible is to schedule the shop as late as possible, so one timing rule
serves both ways. Operation `n` of the one is operation `-1 - n` of the other, as with jobs, and
modes keep their numbers. It only ever suggests an order, which is then timed in the shop itself. So
it may leave out pins, due dates, an earlier plan, transfer batches and the times of receipts, and
put an operation's own setup on the wrong side of it, and start an unattended run at any time.
"""

from typing import Any

import numpy as np

from paretoshop_services.engine.data import (
    NEVER,
    UNPINNED,
    UNPLANNED,
    Array,
    ShopArrays,
    index_edges,
)
from paretoshop_services.engine.windows import Cycle, lay_out, repeated

# A calendar that would take more windows to reach the horizon is left out.
_MOST_WINDOWS = 20_000


def mirrored(shop: ShopArrays, horizon: int) -> ShopArrays:
    """Its time 0 is the shop's `horizon`."""
    count = len(shop.operations)
    jobs, operations = shop.jobs[::-1].copy(), shop.operations[::-1].copy()
    jobs["first"], jobs["stop"] = count - jobs["stop"], count - jobs["first"]
    jobs["release"], jobs["wait"] = jobs["wait"].copy(), np.maximum(jobs["release"], shop.now)
    jobs["due"] = jobs["promised"] = jobs["newly_due"] = NEVER
    operations["job"] = len(jobs) - 1 - operations["job"]
    operations["pinned_start"], operations["planned_start"] = UNPINNED, UNPLANNED
    operations["has_begun"] = False

    # A changeover is found by adding a row to a column, so to swap them turns it round.
    modes, queues = shop.modes.copy(), shop.queues.copy()
    modes["setup_row"], modes["setup_column"] = shop.modes["setup_column"], shop.modes["setup_row"]
    queues["first_setup_row"] = 0

    edges, edges_by_tail = index_edges(_reversed_edges(shop, jobs), operations)
    calendars, windows, buckets = _reversed_calendars(shop, horizon)
    return _with_reversed_flow(shop)._replace(
        jobs=jobs,
        operations=operations,
        modes=modes,
        queues=queues,
        edges=edges,
        edges_by_tail=edges_by_tail,
        imminent=shop.imminent[:0],
        posts=shop.posts[::-1].copy(),
        calendars=calendars,
        resources=calendars[: len(shop.resources)],
        windows=windows,
        buckets=buckets,
        machines=calendars[: len(shop.machines)],
        now=0,
        has_pinned_starts=False,
        has_planned_starts=False,
        has_promises=False,
    )


def _with_reversed_flow(shop: ShopArrays) -> ShopArrays:
    """What an operation took it gives, from a stock that begins as the shop's ends."""
    given, materials = shop.flows[::-1], shop.materials.copy()
    flows = given.copy()
    for takes, gives in (("first_taken", "first_given"), ("taken_stop", "given_stop")):
        flows[takes], flows[gives] = given[gives], given[takes]
    flows["wait"], flows["travels"] = 0, True
    stations = shop.stations.copy()
    stations["is_unattended"] = False
    materials["opening"] = materials["bought"] = materials["closing"]
    return shop._replace(
        flows=flows,
        stations=stations,
        materials=materials,
        receipts=shop.receipts[:0],
        movers=(len(shop.operations) - 1 - shop.movers).astype(np.uint32),
        transports=shop.transports.T.copy(),
        has_transfers=False,
    )


def _reversed_edges(shop: ShopArrays, jobs: Array) -> Array:
    """Those of the jobs come first."""
    count, of_jobs = len(shop.operations), shop.operations["first_in"]
    own, links = shop.edges[of_jobs], np.delete(shop.edges, of_jobs)
    own["head"], own["lag"] = np.arange(count), shop.waits()[::-1]
    own["tail"] = np.roll(own["head"], 1)
    own["tail"][jobs["first"]] = count
    links["tail"], links["head"] = count - 1 - links["head"], count - 1 - links["tail"]
    return np.concatenate([own, links], dtype=own.dtype)


def _reversed_calendars(shop: ShopArrays, horizon: int) -> tuple[Array, Array, Array]:
    # Resources with one calendar share their windows.
    calendars = shop.calendars["first_window"].tolist()
    owners = dict(zip(calendars, shop.calendars, strict=True))
    cycles = {key: _reversed_cycle(shop, owner, horizon) for key, owner in owners.items()}
    resources, windows, buckets = lay_out([cycles[key] for key in calendars], horizon)
    for field in ("guards", "most_steps", "kind", "pauses_alone"):
        resources[field] = shop.calendars[field]
    return resources, windows, buckets


def _reversed_cycle(shop: ShopArrays, resource: Any, horizon: int) -> Cycle:
    """Past the shop's time 0 nothing is in the way, so that all work has a place."""
    own = shop.windows[resource["first_window"] : resource["window_stop"]]
    rows = np.column_stack([own["open"], own["close"], own["capacity"]])
    fullest, period = int(rows[:, 2].max()), int(resource["period"])
    repeating = int(resource["window_stop"] - resource["cycle_first"])
    times = max(0, horizon - int(resource["horizon"])) // period + 2 if period else 0
    if times * repeating > _MOST_WINDOWS:
        return Cycle(((0, NEVER, fullest),), 0, 0)
    rows = repeated(rows, repeating, period, times)
    windows = [
        (max(0, horizon - close), horizon - start, capacity)
        for start, close, capacity in rows[rows[:, 0] < horizon][::-1].tolist()
    ]
    opens = horizon
    if windows and windows[-1][1:] == (horizon, fullest):
        opens = windows.pop()[0]
    return Cycle((*windows, (opens, NEVER, fullest)), len(windows), 0)
