"""A planner's defaults, for a first plan and for those that follow it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from paretoshop.errors import InputError
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.objectives import (
    COST,
    EXTRA_COST,
    MOVES,
    NEWLY_LATE,
    RESHUFFLES,
    TARDINESS,
    UPSETS,
)
from paretoshop.runs.picking import CHEAPEST, PUNCTUAL, lead_objective
from paretoshop.shop.parts import AnyShop, ShopData, detailed_options
from paretoshop.shop.prices import has_prices, has_spending_choices

_MOST_OBJECTIVES = 4


def planner_shop(shop: AnyShop, breaks: str = "pause") -> AnyShop:
    """The shop with this rule for breaks: operations "pause" over them, or "fit" between them."""
    if breaks not in ("pause", "fit"):
        raise InputError(f"breaks: {breaks!r:.60} is not one of pause, fit", field="breaks")
    pauses = breaks == "pause"
    return shop if shop.pause_over_breaks == pauses else replace(shop, pause_over_breaks=pauses)


def planner_settings(shop: ShopData, **given: Unpack[SettingsKeywords]) -> SettingsKeywords:
    """The settings that were given, and a planner's defaults for the rest."""
    wanted = [*filter(None, [given.get("focus")]), *given.get("max", ())]
    objectives = _with(planner_objectives(shop), wanted)
    return {"objectives": objectives, "planning": True, **given}


def planner_objectives(shop: ShopData) -> list[str]:
    """The extra cost, if there is something to buy or to store, lateness, if anything is due,
    cost, if anything has a price, and whatever else a schedule of this shop can change.
    """
    steps = [step for job in shop.jobs for step in job.operations]
    has_due_dates = any(job.due is not None for job in shop.jobs)
    detailed = list(filter(None, map(detailed_options, steps)))
    relevant = {
        EXTRA_COST: has_spending_choices(shop),
        "total_tardiness": has_due_dates,
        "late_jobs": has_due_dates,
        COST: has_prices(shop),
        "makespan": True,
        "total_setup": bool(shop.setups)
        or any(len({o.setup for o in own}) > 1 for own in detailed),
        "total_flow_time": len(steps) > len(shop.jobs),
        "total_workload": any(len(set(step.options.values())) > 1 for step in steps)
        or any(len({o.duration for o in own}) > 1 for own in detailed),
        "critical_workload": any(len(step.options) > 1 for step in steps),
    }
    return [name for name, is_relevant in relevant.items() if is_relevant][:_MOST_OBJECTIVES]


def calm_objectives(shop: ShopData, earlier: Sequence[str], pick_rule: str) -> list[str]:
    """The extra cost if it led the choice, lateness if anything is due, the earlier objectives
    that have room, and the upsets.
    """
    has_due_dates = any(job.due is not None for job in shop.jobs)
    leads = pick_rule == CHEAPEST or lead_objective(earlier) == EXTRA_COST
    is_priced = leads and EXTRA_COST in earlier and pick_rule != PUNCTUAL
    own = [EXTRA_COST] * is_priced + [TARDINESS] * has_due_dates
    own += (name for name in earlier if name not in UPSETS)
    if pick_rule in own:
        return _with(own, [pick_rule, MOVES])
    return [*_with(own or ["makespan"], [MOVES]), RESHUFFLES, *[NEWLY_LATE] * has_due_dates]


def _with(objectives: Sequence[str], wanted: Sequence[str]) -> list[str]:
    names = list(dict.fromkeys([*objectives, *wanted]))
    spare = [name for name in names if name not in wanted]
    while len(names) > _MOST_OBJECTIVES and spare:
        names.remove(spare.pop())
    return names
