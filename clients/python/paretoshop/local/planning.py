"""A planner's routine on this machine: plan, replan and promise."""

import warnings
from collections.abc import Callable, Iterable
from contextlib import closing
from datetime import datetime, timedelta
from typing import Unpack

from paretoshop.advice.records import Variation
from paretoshop.local.solving import connect, private_cluster, solve
from paretoshop.promises import Promise
from paretoshop.replanning import planner_settings, planner_shop
from paretoshop.replanning.assessing import warnings_about
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords, check_arguments
from paretoshop.runs.run import Update
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.model import Shop
from paretoshop.shop.supply import left_out_notes, supplied


def plan(
    shop: Shop,
    *,
    breaks: str = "pause",
    workers: int | None = None,
    warm_start: Iterable[ScheduledOperation] = (),
    on_update: Callable[[Update], object] | None = None,
    **settings: Unpack[SettingsKeywords],
) -> Result:
    """`solve` with a planner's defaults. It takes the same arguments, and `breaks`.

    Due dates come first, and the other objectives follow from what the shop has. Operations
    "pause" over breaks, unless they are to "fit" between them. The result's `offers()` are about
    five plans that really differ, and its `pick()` is one that gives up little lateness.
    Orders that can never have their materials are named in a warning, and in the `left_out` of the
    result's shop.
    """
    check_arguments(shop, {})
    shop = supplied(planner_shop(shop, breaks))
    _warn(left_out_notes(shop))
    settings = planner_settings(shop, **settings)
    return solve(shop, workers=workers, warm_start=warm_start, on_update=on_update, **settings)


def replan(
    shop: Shop,
    previous: Result,
    *,
    now: float | datetime,
    from_pick: str | int | None = None,
    freeze: float | timedelta = 0,
    workers: int | None = None,
    on_update: Callable[[Update], object] | None = None,
    shop_changes: Iterable[ShopChange] = (),
    **settings: Unpack[SettingsKeywords],
) -> Result:
    """Solve a shop again, keeping what the solution `from_pick` of `previous` began by `now`.

    `shop` is the latest export. The standing changes of `previous` are applied to it, and then
    `shop_changes`. What begins within `freeze` is held too. A warning names all that cannot be
    kept. The objectives and the rule for picking are those of `previous`. After `plan`, so is the
    rule for breaks, and the result's `pick()` is calm. The other arguments are those of `solve`.
    """
    check_arguments(shop, {})
    with closing(private_cluster(workers)) as cluster:
        from paretoshop.client.going_on import GoingOn

        going_on = GoingOn(shop, previous, from_pick, now, freeze, shop_changes, settings)
        with connect(cluster) as client:
            result = going_on.replan(client, on_update)
    _warn([*going_on.notes, *warnings_about(result)])
    return result


def promise(
    shop: Shop,
    previous: Result,
    order: str | None = None,
    *,
    now: float | datetime | None = None,
    from_pick: str | int | None = None,
    freeze: float | timedelta = 0,
    workers: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    seed: int = 1,
    shop_changes: Iterable[ShopChange] = (),
    confidence: float | None = None,
    variation: Variation | None = None,
) -> Promise:
    """When an order can be done with no other order later, and what earlier dates would cost.

    Name the `order`, unless it is the only new one. `now` defaults to the time of the plan, and
    the search to ten seconds. With a `confidence`, such as 0.9, each date holds with that chance in
    trials with the `variation` of `risk`. The other arguments are those of `replan`.
    """
    settings: SettingsKeywords = {
        "time_limit": time_limit,
        "generations": generations,
        "seed": seed,
    }
    check_arguments(shop, settings)
    with closing(private_cluster(workers)) as cluster:
        from paretoshop.client.going_on import GoingOn

        going_on = GoingOn(shop, previous, from_pick, now, freeze, shop_changes, settings)
        with connect(cluster) as client:
            found = going_on.promise(client, order, confidence, variation)
    _warn(going_on.notes)
    return found


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
