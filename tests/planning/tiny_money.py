"""Seeded tiny shops with overtime, a subcontractor and storage. All times are whole numbers."""

import random
from dataclasses import replace

from paretoshop import Job, Machine, Need, Operation, Option, Resource, Setup, Shifts, Shop
from paretoshop.shop.history import with_operations, with_options

PERIOD = 10
_FEATURES = "storage", "outside", "people", "tool", "setups", "rates", "closures", "bought", "now"
_JOB_SIZES = [(2, 2), (2, 1), (2, 1, 1), (1, 1, 1), (1, 1, 1, 1)]
_WORKER = Need(skill="work")


def tiny_shop_with_money(seed):
    """Every job costs something for each tick that it is late, and every option can be used."""
    rng = random.Random(f"money {seed}")
    has = {feature for feature in _FEATURES if rng.random() < 0.45}
    pauses, hours = rng.random() < 0.6, rng.randint(4, 7)
    machines = [_machine(rng, name, has) for name in "AB"]
    jobs = [
        _job(
            rng, f"J{number}", [_operation(rng, has, 7 if pauses else 4) for _ in range(size)], has
        )
        for number, size in enumerate(rng.choice(_JOB_SIZES), 1)
    ]
    ann = Resource("Ann", 0, period=PERIOD, shifts=[(0, hours, 1)], skills=["work"])
    tool = Resource("Tool", 1, overrides=[(start := rng.randint(3, 9), start + 2, 0)])
    changeovers = [
        Setup(before, after, rng.randint(0, 2), cost=rng.choice([0, 3]))
        for before, after in (("red", "blue"), ("blue", "red"), ("", "red"))
    ]
    return Shop(
        jobs,
        machines + [Machine("Outside", unlimited=True)] * ("outside" in has),
        setups=changeovers * ("setups" in has),
        resources=[ann] * ("people" in has) + [tool] * ("tool" in has),
        pause_over_breaks=pauses,
        now=rng.randint(1, 6) * ("now" in has),
    )


def with_money(shop, seed):
    """Any shop, with overtime, options' costs, and costs of being late and early."""
    rng = random.Random(f"prices {seed}")

    def offering(machine):
        edges = sorted(rng.sample(range(30), 2 * rng.randint(0, 3)))
        windows = [(a, b, rng.randint(0, 9)) for a, b in zip(edges[::2], edges[1::2], strict=True)]
        bought = rng.random() < 0.2
        return replace(machine, overtime=windows[bought:], bought_overtime=windows[:bought])

    def priced(option):
        return replace(option, cost=rng.choice([0, 0, 2.5, 8]))

    jobs = [
        replace(j, late_rate=rng.randint(1, 9), early_rate=rng.randint(0, 2)) for j in shop.jobs
    ]
    shop = replace(shop, jobs=jobs, machines=list(map(offering, shop.machines)))
    return with_operations(shop, lambda _, step: with_options(step, priced))


def _machine(rng, name, has):
    """A window may touch the shift, overlap it, or stand apart."""
    hours = rng.randint(4, 6)
    first = hours + rng.randint(-1, 1)
    split = rng.randint(first + 1, PERIOD - 1)
    spans = [(first, split), (split, PERIOD), (PERIOD + hours, PERIOD + hours + 3)]
    windows = [
        (*span, rng.choice([2, 5, 9.5, 20])) for span in rng.sample(spans, rng.randint(1, 2))
    ]
    bought = "bought" in has and rng.random() < 0.5
    closed, closes = rng.randint(2, 12), "closures" in has
    return Machine(
        name,
        shifts=Shifts(PERIOD, [(0, hours)]),
        overtime=windows[bought:],
        bought_overtime=windows[:bought],
        downtime=[(closed, closed + 2)] * (closes and rng.random() < 0.5),
        holidays=[(PERIOD, 2 * PERIOD)] * (closes and rng.random() < 0.3),
        needs=[_WORKER] * ("people" in has and rng.random() < 0.6),
        setup_needs=[_WORKER] * ("people" in has and rng.random() < 0.5),
        rate=rng.randint(0, 3) * ("rates" in has),
        setup_rate=rng.randint(0, 2) * ("rates" in has),
    )


def _operation(rng, has, longest):
    options = [
        Option(name, rng.randint(1, longest), cost=rng.choice([0, 0, 0, 4]))
        for name in rng.sample("AB", rng.choice([1, 1, 2]))
    ]
    if "tool" in has and rng.random() < 0.6:
        options = [replace(option, needs=["Tool"]) for option in options]
    if "outside" in has and rng.random() < 0.6:
        options.append(Option("Outside", rng.randint(3, 9), cost=rng.choice([3, 8, 15.25])))
    return Operation(options, setup=rng.randint(0, 1) * ("setups" in has))


def _job(rng, name, operations, has):
    due, is_stored = rng.randint(5, 17), "storage" in has and rng.random() < 0.8
    return Job(
        name,
        operations,
        release=rng.choice([0, 0, 2, 5]),
        due=due,
        family=rng.choice(["red", "blue"]),
        late_rate=rng.choice([1, 2, 5]),
        late_penalty=rng.choice([0, 0, 10]),
        early_rate=rng.choice([0.5, 1, 3]) * is_stored,
        deliver_from=due - rng.randint(1, 4) if is_stored and rng.random() < 0.4 else None,
    )
