"""The gear works, planned once, and planned again each morning."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.floor import Floor
from benchmarks.methods.method import Rig
from benchmarks.problems.gear_works import Erp, late_cost, with_nothing_to_buy
from benchmarks.replay import Day, replan_calmly, weekdays
from benchmarks.trials import Figures, Trial
from benchmarks.validity import require_valid
from paretoshop import Client, Result, Shop, Update, check
from paretoshop.replanning import planner_settings
from paretoshop.runs.solutions import as_seen_from
from paretoshop.shop.supply import supplied

DAYS, ORDERS_A_DAY, SPREAD = 5, 2, 0.15


def planned_once(trial: Trial, rig: Rig) -> Figures:
    client, times = rig.cluster.client, []

    def hear(update: Update) -> None:
        if update.added:
            times.append(time.perf_counter() - started)

    started = time.perf_counter()
    result = _planned(client, shop := with_nothing_to_buy(), trial, hear)
    figures = {"first_plan": times[0], "plans": len(result.solutions)}
    return figures | _late_costs(result) | {"faults": len(check(shop, result))}


def replanned_daily(trial: Trial, rig: Rig) -> Figures:
    """The floor follows the recommended plan."""
    client, reshuffled = rig.cluster.client, 0.0
    with TemporaryDirectory() as folder:
        erp = Erp(Path(folder), trial.seed)
        shop, floor = erp.whole, Floor(erp.whole, trial.seed, SPREAD)
        require_valid(shop, plan := _planned(client, shop, trial))
        for now in weekdays(shop.date_of(0))[1 : DAYS + 1]:
            floor.follow(
                as_seen_from(erp.whole, plan.pick(), plan.shop), int(erp.whole.time_of(now))
            )
            erp.take_orders(ORDERS_A_DAY, now)
            floor.take_orders(erp.whole)
            shop = erp.export(floor)
            plan = replan_calmly(
                client, Day(now, shop), plan, {"time_limit": trial.limit, "seed": trial.seed}
            )
            require_valid(shop, replace(plan, solutions=[plan.pick()]))
            reshuffled += plan.pick().objectives["reshuffled_operations"]
    require_valid(shop, afresh := _planned(client, shop, trial))
    return _late_costs(plan) | {
        "afresh": _late_costs(afresh)["value"],
        "finished": erp.late_cost_so_far(floor),
        "operations_done": sum(each.finished is not None for each in floor.progress.values()),
        "reshuffled": reshuffled,
    }


def _planned(
    client: Client, shop: Shop, trial: Trial, hear: Callable[[Update], object] | None = None
) -> Result:
    """As `plan` does."""
    settings = planner_settings(shop := supplied(shop), time_limit=trial.limit, seed=trial.seed)
    return client.solve(shop, on_update=hear, **settings)


def _late_costs(result: Result) -> Figures:
    assert result.shop
    least = min(late_cost(result.shop, plan) for plan in result.solutions)
    return {"value": least, "recommended": late_cost(result.shop, result.pick())}
