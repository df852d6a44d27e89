"""Ten working days of breakdowns and rush orders, met in two ways.

Each way starts from the same plan and meets the same upsets, but lives with its own choices. Every
schedule is checked before it counts. The output is Markdown, for docs/replanning.md.
"""

import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from statistics import mean
from typing import NamedTuple

import click

import paretoshop
from benchmarks.cluster import running
from benchmarks.markdown import table
from benchmarks.problems.public import metal_shop
from benchmarks.validity import InvalidPlanError
from paretoshop import Client, Result, Shop, Solution
from paretoshop.client.going_on import GoingOn
from paretoshop.replanning import planner_settings, prepare, what_if
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.history import next_day

_RUSH = "Rush"
_RUSH_WEIGHT = 5
_RUSH_QUANTITIES = (20, 30, 40)
_RUSH_DAYS = 3
_REPAIR_HOURS = (4, 28)


class Day(NamedTuple):
    """The shop as it is known at `now`."""

    now: datetime
    shop: Shop


class Outcome(NamedTuple):
    """What became of the orders, and what it took. Lateness is in days."""

    late_orders: float
    lateness: float
    weighted_lateness: float
    late_rush_orders: float
    reshuffles: float
    moves: float


Way = Callable[[Client, Day, Result, SettingsKeywords], Result]


def replan_calmly(client: Client, day: Day, plan: Result, search: SettingsKeywords) -> Result:
    result = GoingOn(day.shop, plan, None, day.now, 0, (), search).replan(client)
    if result.pick().objectives["total_tardiness"] > result.waiting["total_tardiness"]:
        raise InvalidPlanError("the recommended plan is later than simply waiting")
    return result


def plan_afresh(client: Client, day: Day, plan: Result, search: SettingsKeywords) -> Result:
    """It keeps what has begun, and knows nothing else of the earlier plan."""
    rest = prepare(day.shop, plan, day.now, objectives=plan.objectives)
    result = client.solve(rest.shop, **search | {"objectives": plan.objectives, "planning": True})
    return replace(result, previous=rest.before)


WAYS: dict[str, Way] = {"`replan`": replan_calmly, "Plan afresh": plan_afresh}


def reshuffled(shop: Shop, before: Solution, after: Solution, now: float) -> int:
    """Of what was to start within a day, all but the most that keep their machine and order."""
    rows = {(row.job, row.operation): row for row in after.schedule}
    soon = [row for row in before.schedule if now <= row.start < now + next_day(shop)]
    unlimited = {machine.name for machine in shop.machines if machine.unlimited}
    runs: dict[object, list[float]] = defaultdict(list)
    for old in sorted(soon, key=lambda row: (row.start, row.end)):
        if (new := rows[old.job, old.operation]).machine == old.machine:
            run = runs[old if old.machine in unlimited else old.machine]
            place = bisect_right(run, new.start)
            run[place : place + 1] = [new.start]
    return len(soon) - sum(map(len, runs.values()))


def upsets(shop: Shop, days: int, seed: int) -> Iterator[Day]:
    """Each weekday at 09:30 a machine fails, and a small rush order comes in."""
    assert shop.start
    chance, dates = random.Random(seed), weekdays(shop.start.replace(hour=9, minute=30))
    machines = [machine.name for machine in shop.machines if not machine.unlimited]
    outside = {machine.name for machine in shop.machines if machine.unlimited}
    models = [
        job.name
        for job in shop.jobs
        if all(not step.after and outside.isdisjoint(step.options) for step in job.operations)
    ]
    for number, now in enumerate(dates[1 : days + 1], 1):
        repaired = now + timedelta(hours=chance.randint(*_REPAIR_HOURS))
        shop = what_if.with_downtime(shop, chance.choice(machines), now, repaired)
        shop = what_if.with_order(
            shop,
            f"{_RUSH} {number}",
            like=chance.choice(models),
            release=now,
            due=dates[number + _RUSH_DAYS].replace(hour=0, minute=0) + timedelta(days=1),
            weight=_RUSH_WEIGHT,
            quantity=chance.choice(_RUSH_QUANTITIES),
        )
        yield Day(now, shop)


def live_through(
    days: Sequence[Day], way: Way, client: Client, plan: Result, search: SettingsKeywords
) -> Outcome:
    moves = reshuffles = 0
    for day in days:
        before, plan = plan.pick(), way(client, day, plan, search)
        if faults := paretoshop.check(day.shop, replace(plan, solutions=[plan.pick()])):
            raise InvalidPlanError(f"{way.__name__} made an invalid schedule: {faults[0]}")
        moved = sum(change.kind == "moved" for change in paretoshop.changes(before, plan.pick()))
        upset = reshuffled(day.shop, before, plan.pick(), day.shop.time_of(day.now))
        moves, reshuffles = moves + moved, reshuffles + upset
        late_by = plan.pick().objectives["total_tardiness"] / next_day(day.shop)
        figures = f"{late_by:.1f} days late by weight, {upset} reshuffled, {moved} moved"
        click.echo(f"{way.__name__}, {day.now:%a %d %b}: {figures}", err=True)
    shop = days[-1].shop
    late, a_day = Timetable(shop, plan.pick()).lateness, next_day(shop)
    return Outcome(
        late_orders=sum(map(bool, late.values())),
        lateness=sum(late.values()) / a_day,
        weighted_lateness=sum(job.weight * late.get(job.name, 0) for job in shop.jobs) / a_day,
        late_rush_orders=sum(bool(late[name]) for name in late if name.startswith(_RUSH)),
        reshuffles=reshuffles,
        moves=moves,
    )


def weekdays(first: datetime) -> list[datetime]:
    dates = (first + timedelta(days=day) for day in range(365))
    return [date for date in dates if date.weekday() < 5]


def _row(name: str, outcomes: Sequence[Outcome]) -> list[str]:
    figures = (mean(column) for column in zip(*outcomes, strict=True))
    return [name, *(f"{figure:,.1f}".removesuffix(".0") for figure in figures)]


@click.command()
@click.option("--days", type=click.IntRange(1, 200), default=10, show_default=True)
@click.option("--seeds", type=click.IntRange(1), default=3, show_default=True)
@click.option("--seconds", type=float, default=5, show_default=True, help="For each replan.")
@click.option("--generations", type=int, help="In place of --seconds: the same on any machine.")
def main(days: int, seeds: int, seconds: float, generations: int | None) -> None:
    """Replay upsets on the metal shop of the public data. The figures are means over the seeds."""
    shop = metal_shop().shop
    outcomes: dict[str, list[Outcome]] = {name: [] for name in WAYS}

    def effort(times: int) -> SettingsKeywords:
        return (
            {"generations": times * generations} if generations else {"time_limit": times * seconds}
        )

    with running() as cluster:
        client = cluster.client
        first = client.solve(shop, **planner_settings(shop, **effort(4)))
        for seed in range(1, seeds + 1):
            known = list(upsets(shop, days, seed))
            for name, way in WAYS.items():
                search: SettingsKeywords = {**effort(1), "seed": seed}
                outcomes[name].append(live_through(known, way, client, first, search))
    late = Timetable(shop, first.pick()).lateness.values()
    header = ["Way", "Orders late", "Days late", "By weight", "Rush orders late"]
    click.echo(
        table(
            [*header, "Reshuffled", "Moved"],
            [_row(name, own) for name, own in outcomes.items()],
            f"The first plan had {sum(map(bool, late))} orders late,"
            f" by {sum(late) / next_day(shop):.1f} days in all.",
            f"Days: {days}. Seeds: {seeds}. Each replan: "
            + (f"{generations} generations." if generations else f"{seconds:g} s."),
        )
    )


if __name__ == "__main__":
    main()
