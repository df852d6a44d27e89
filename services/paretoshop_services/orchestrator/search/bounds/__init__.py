"""Values that no schedule can beat, worked out from the shop alone.

Each comes from a relaxation: jobs that never wait for each other (`paths`), or one group of
machines or one resource with all else unlimited (`bottlenecks`, `lateness`).
"""

import numpy as np

from paretoshop.runs.objectives import OBJECTIVE_TABLE, Floors, JobFloor
from paretoshop.shop.calendar import ShopCalendar, calendar_of
from paretoshop.shop.model import Shop, trusted
from paretoshop.shop.overtime import on_offer, with_purchases
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.scores import SCORE_NAMES
from paretoshop_services.orchestrator.search.bounds.bottlenecks import bottlenecks
from paretoshop_services.orchestrator.search.bounds.groups import busiest_load, machine_groups
from paretoshop_services.orchestrator.search.bounds.lateness import least_lateness
from paretoshop_services.orchestrator.search.bounds.paths import flow_times, must_move, paths_of
from paretoshop_services.orchestrator.search.bounds.setups import least_setups
from paretoshop_services.orchestrator.search.bounds.work import Work


def lower_bounds(shop: Shop, calendar: ShopCalendar, arrays: ShopArrays) -> Array:
    """One for each score, in the engine's whole numbers."""
    floors = floors_of(shop, calendar, arrays)
    rows = map(OBJECTIVE_TABLE.get, SCORE_NAMES)
    return np.array([row.bound(floors) if row else 0 for row in rows], np.int64)


def floors_of(shop: Shop, calendar: ShopCalendar, arrays: ShopArrays) -> Floors:
    if arrays.has_overtime:
        shop = trusted(with_purchases(shop, on_offer(shop)))
        calendar = calendar_of(shop)
    work = Work(shop, calendar, arrays)
    jobs, paths = arrays.jobs, paths_of(work)
    setups, groups = least_setups(work), machine_groups(work)
    narrows = bottlenecks(work, paths, setups, groups)
    load = busiest_load(work, groups)
    ends = [paths.completions.max(), load + paths.heads.min(), *(each.makespan for each in narrows)]
    late = np.maximum(paths.completions - jobs["due"], 0)
    lateness = least_lateness(jobs, paths, narrows)
    extra = total = (
        arrays.overtime_paid + jobs["late_rate"] @ late + jobs["late_penalty"] @ (late > 0)
    )
    if arrays.has_costs:
        extra = extra + work.least(arrays.option_costs).sum()
        total = total + work.least(work.shared_out(arrays.mode_costs) + arrays.option_costs).sum()
    return Floors(
        makespan=int(max(ends)),
        busiest_load=load,
        work=int(work.loads.sum()),
        setup=setups.total,
        jobs=list(map(JobFloor, late.tolist(), jobs["weight"].tolist(), flow_times(work, paths))),
        tardiness=lateness.weighted,
        late_jobs=lateness.jobs,
        max_tardiness=lateness.worst,
        moved=must_move(work, paths),
        cost=int(total),
        extra_cost=int(extra),
    )
