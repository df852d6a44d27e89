"""A mistyped year must not have every shift up to it walked through."""

import random
from dataclasses import replace
from datetime import datetime
from itertools import count

import pytest

from paretoshop import Job, Machine, Operation, Resource, Result, Shifts, Shop, Solution, explain
from paretoshop import ScheduledOperation as Row
from paretoshop.charts.chart import chart_of
from paretoshop.explaining.supply import Supply
from paretoshop.shop.calendar import ShopCalendar
from paretoshop.shop.capacity import Capacity
from paretoshop.shop.working_time import WorkingTime

WEEKS = 52 * 7000
FAR = 168 * WEEKS
DAYS = [(24 * day + 6, 24 * day + 22) for day in range(5)]
MORNINGS = [(start, start + 8, 1) for start, _ in DAYS]
MACHINE = Machine("M", shifts=Shifts(168, DAYS), needs={"Crew": 1, "Setters": 1})
RESOURCES = [Resource(name, 0, period=168, shifts=MORNINGS) for name in ("Crew", "Setters")]
STEP, FIRST, LAST = Operation({"M": 4}), (6, 10), (FAR + 6, FAR + 10)


def plan(job, *spans, machines=(MACHINE,), **fields):
    start = datetime(2027, 3, 1)
    shop = Shop([job], machines, resources=RESOURCES, unit="hours", start=start, **fields)
    rows = [Row("A", f"O{n}", "M", *span) for n, span in enumerate(spans, 1)]
    return Result(
        solutions=[Solution(1, {"makespan": rows[-1].end}, rows)],
        objectives=["makespan"],
        algorithm="tabu",
        seed=1,
        generations=1,
        seconds=0,
        stop_reason="generations",
        shop=shop,
    )


PLANS = {
    "release": plan(Job("A", [STEP], due=1, release=FAR), LAST),
    "due": plan(Job("A", [STEP], due=FAR), FIRST),
    "pin": plan(Job("A", [replace(STEP, pinned_machine="M", pinned_start=FAR + 6)], due=1), LAST),
    "wait": plan(Job("A", [replace(STEP, wait=FAR - 4), STEP], due=1), FIRST, LAST),
    "now": plan(Job("A", [STEP], due=1), LAST, now=FAR),
    "duration": plan(
        Job("A", [Operation({"M": 10 * WEEKS + 4})], due=1),
        (6, FAR // 4 + 10),
        pause_over_breaks=True,
    ),
}


@pytest.fixture
def few_steps(monkeypatch):
    """Fails once far fewer spans have been looked at than there are shifts."""
    steps = count()

    def counting(walk):
        def counted(*arguments):
            for span in walk(*arguments):
                assert next(steps) < WEEKS
                yield span

        return counted

    monkeypatch.setattr(Capacity, "between", counting(Capacity.between))
    monkeypatch.setattr(WorkingTime, "windows_between", counting(WorkingTime.windows_between))


@pytest.mark.parametrize("name", PLANS)
def test_shares_and_loads_still_add_up(few_steps, name):
    explanation = explain(PLANS[name], "A")
    [order], [machine, crew, _] = explanation.orders, explanation.loads

    assert sum(share.duration for share in order.shares) == order.completion - order.release
    assert (crew.load, crew.capacity) == (machine.load, machine.capacity)


@pytest.mark.parametrize("extension", ["xlsx", "html", "svg"])
@pytest.mark.parametrize("name", PLANS)
def test_the_files_are_written(few_steps, tmp_path, name, extension):
    path = tmp_path / f"plan.{extension}"
    PLANS[name].save(path)
    assert 0 < path.stat().st_size < 2**21


def test_the_machines_of_a_chart_share_a_limit_on_breaks():
    far, others = 168 * 52 * 70, [replace(MACHINE, name=f"M{n}") for n in range(20)]
    for release, has_breaks in (far, False), (far // 70, True):
        job = Job("A", [STEP], release=release)
        result = plan(job, (release + 6, release + 10), machines=[MACHINE, *others])
        rows = chart_of(result.shop, result.pick()).machines
        assert {bool(row.breaks) for row in rows} == {has_breaks}


@pytest.mark.parametrize("seed", range(20))
def test_supply_is_the_sum_over_every_tick(seed):
    draw = random.Random(seed).randint
    machines = [
        Machine(name, shifts=shifts, downtime=[(at := draw(0, 400), at + draw(1, 200))])
        for name, shifts in (
            ("M", Shifts(draw(4, 6), [(1, 3)])),
            ("N", Shifts(draw(3, 6), [(0, 1)]) if seed % 2 else None),
        )
    ]
    crew = Resource("Crew", 1, period=4, shifts=[(1, 3, 2)], overrides=[(5, draw(6, 90), 3)])
    calendar = ShopCalendar(Shop([Job("A", [Operation({"M": 1})])], machines, resources=[crew]))
    capacity, times = calendar.capacity["Crew"], list(calendar.working_time.values())
    start, end = draw(0, 500), draw(9_000, 12_000)

    open_ticks = (t for t in range(start, end) if any(time.left_at(t) for time in times))
    assert Supply(capacity, times, 1).between(start, end) == sum(map(capacity.at, open_ticks))
