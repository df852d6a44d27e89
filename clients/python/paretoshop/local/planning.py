"""A planner's routine on this machine: plan, replan and promise."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Unpack

from paretoshop.local.solving import connect, private_cluster, solve
from paretoshop.replanning import Promise, Replan, planner_settings, planner_shop, prepare
from paretoshop.replanning.promising import OBJECTIVES, SECONDS, Question, new_order, promise_from
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords, check_arguments
from paretoshop.runs.run import Update
from paretoshop.runs.solutions import ScheduledOperation, Solution
from paretoshop.shop.model import Shop

if TYPE_CHECKING:
    from paretoshop.client import Client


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
    """
    check_arguments(shop, {})
    shop = planner_shop(shop, breaks)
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
    **settings: Unpack[SettingsKeywords],
) -> Result:
    """Solve a shop again, keeping what the solution `from_pick` of `previous` began by `now`.

    `shop` is the shop as it is now. What begins within `freeze` is held too. A warning names each
    such operation that cannot be kept. The objectives and the rule for picking are those of
    `previous`. After `plan`, so is the rule for breaks, "moved_operations" is an objective too, and
    the result's `pick()` moves few. The other arguments are those of `solve`.
    """
    rest = _prepared(shop, previous, now, from_pick, freeze, settings.get("objectives"))
    settings = {**rest.settings, **settings}
    result = solve(
        rest.shop, workers=workers, warm_start=rest.warm_start, on_update=on_update, **settings
    )
    return rest.finish(result)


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
) -> Promise:
    """When a new order can be done with no other order later, and what earlier dates would cost.

    `shop` has the new order in it. Name the `order` if several are new. `now` defaults to the time
    of the plan, and the search to ten seconds. The other arguments are those of `replan`.
    """
    check_arguments(shop, {"time_limit": time_limit, "generations": generations, "seed": seed})
    if now is None:
        now = max(shop.now, previous.shop.now if previous.shop else 0)
    rest = _prepared(shop, previous, now, from_pick, freeze, OBJECTIVES)
    new_order(rest, order)
    with closing(private_cluster(workers)) as cluster, connect(cluster) as client:
        return promise_with(client, rest, order, time_limit, generations, seed)


def promise_with(
    client: "Client",
    rest: Replan,
    order: str | None,
    time_limit: float | None,
    generations: int | None,
    seed: int,
) -> Promise:
    """A promise takes two searches, which share the time."""
    seconds = time_limit or (None if generations else SECONDS)

    def search(question: Question) -> Sequence[Solution]:
        return client.solve(
            question.shop,
            warm_start=question.warm_start,
            objectives=OBJECTIVES,
            time_limit=seconds and seconds / 2,
            generations=generations,
            seed=seed,
        ).solutions

    return promise_from(rest, order, search)


def _prepared(
    shop: Shop,
    previous: Result,
    now: float | datetime,
    pick: str | int | None,
    freeze: float | timedelta,
    objectives: Sequence[str] | None,
) -> Replan:
    check_arguments(shop, {})
    rest = prepare(shop, previous, now, pick, freeze=freeze, objectives=objectives)
    for note in rest.notes:
        warnings.warn(note, stacklevel=3)
    return rest
