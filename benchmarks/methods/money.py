"""The cheapest plan that `plan` finds, with the parts of its bill."""

from collections.abc import Callable
from dataclasses import asdict

from benchmarks.methods.method import Method, Rig
from benchmarks.trials import Figures, Trial
from benchmarks.validity import require_valid
from paretoshop import Shop
from paretoshop.replanning import planner_settings
from paretoshop.schedule.bill import bill_of
from paretoshop.shop.supply import supplied


def cheapest_plan(name: str, shop_of: Callable[[str], Shop]) -> Method:
    """`check` must confirm all the plans of the run, and their costs."""

    def measure(trial: Trial, rig: Rig) -> Figures:
        shop = supplied(whole := shop_of(trial.shop))
        settings = planner_settings(shop, time_limit=trial.limit, seed=trial.seed)
        require_valid(whole, result := rig.cluster.client.solve(shop, **settings))
        plan = result.pick("extra_cost")
        figures = {"value": plan.objectives["extra_cost"], "plans": len(result.solutions)}
        return figures | asdict(bill_of(shop, plan))

    return Method(name, measure)
