"""Questions about a plan, answered on this machine: what to buy, and how likely each date is."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime, timedelta

from paretoshop.advice import Remedies, Risk
from paretoshop.advice.records import Gain, Variation
from paretoshop.client import Client
from paretoshop.client.going_on import Question
from paretoshop.local.solving import connect, private_cluster
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.shop_changes import ShopChange


def expedite(
    result: Result,
    order: str | None = None,
    *,
    pick: str | int | None = None,
    now: float | datetime | None = None,
    freeze: float | timedelta = 0,
    gains: bool = True,
    workers: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    seed: int = 1,
) -> Remedies:
    """The cheapest ways to get an order on time, and what more capacity would gain.

    Args:
        result: A plan, or any other result that holds its shop.
        order: The job's name. By default, all late orders.
        pick: The solution to ask about. By default, the chosen one.
        now: What the plan begins before this stays. By default, the time it was planned from.
        freeze: What begins within this long after `now` stays too.
        gains: Whether to rank what one more machine, shift or person would gain.
        workers: The cores to use. By default, all.
        time_limit: The seconds for all searches together: by default 60, and at most 300.
        generations: Those of each search instead. With one `seed` they give one answer.
        seed: The seed of the searches.
    """
    settings = SettingsKeywords(time_limit=time_limit, generations=generations, seed=seed)
    question = Question(result, pick, now, freeze, (), settings)
    with _client(workers) as client:
        return question.expedite(client, order, gains=gains)


def measure_changes(
    result: Result,
    shop_changes: Iterable[ShopChange],
    *,
    pick: str | int | None = None,
    now: float | datetime | None = None,
    freeze: float | timedelta = 0,
    workers: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    seed: int = 1,
) -> Gain:
    """What some changes gain together, by planning with and without them with the same effort.

    The searches take ten seconds by default. The other arguments are those of `expedite`.
    """
    settings = SettingsKeywords(time_limit=time_limit, generations=generations, seed=seed)
    question = Question(result, pick, now, freeze, shop_changes, settings)
    with _client(workers) as client:
        return question.measure(client)


def risk(
    result: Result,
    *,
    pick: str | int | None = None,
    now: float | datetime | None = None,
    freeze: float | timedelta = 0,
    variation: Variation | None = None,
    trials: int | None = None,
    confidence: float | None = None,
    robust: bool = True,
    workers: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    seed: int = 1,
) -> Risk:
    """Each order's chance to be on time, when run times vary and machines fail.

    The plan is played through in 1,000 `trials` by default. Each order's safe finish holds with the
    chance `confidence`, by default 0.9. The chances are only as good as the assumed `variation`.
    The search for a `robust` plan takes 20 seconds by default. The other arguments are those of
    `expedite`.
    """
    settings = SettingsKeywords(time_limit=time_limit, generations=generations, seed=seed)
    question = Question(result, pick, now, freeze, (), settings)
    with _client(workers) as client:
        return question.risk(client, variation, trials, confidence, robust=robust)


@contextmanager
def _client(workers: int | None) -> Iterator[Client]:
    with closing(private_cluster(workers)) as cluster, connect(cluster) as client:
        yield client
