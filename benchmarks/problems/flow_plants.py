"""Generated plants that also have ovens, transfer batches, longest waits, transport, materials and
prices.
"""

import random
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from benchmarks.problems.factory import DAY, HOUR
from benchmarks.problems.generated import EVERYTHING, generated_plant
from paretoshop import (
    Job,
    Machine,
    Material,
    MaterialAmount,
    Operation,
    Receipt,
    Shop,
    Transport,
    Window,
)

FLOW = frozenset({"ovens", "transfers", "max_waits", "transport", "materials", "prices"})
_RECIPES = {"shallow": 6 * HOUR, "medium": 8 * HOUR, "deep": 11 * HOUR}
_HARDENED = 0.4  # the share of the jobs
_OPERATIONS_A_FURNACE, _JOBS_A_MATERIAL = 400, 8


def flow_plant(
    operations: int, seed: int = 1, features: Collection[str] = EVERYTHING | FLOW
) -> Shop:
    shop = generated_plant(operations, seed, set(features) - FLOW)
    chance = random.Random(f"flow {operations} {seed}")
    for feature, add in _ADDITIONS.items():
        if feature in features:
            shop = add(shop, chance)
    return shop


def _with_ovens(shop: Shop, chance: random.Random) -> Shop:
    """Two steps of some jobs become hardening, and tempering within four hours."""
    count = 1 + sum(len(job.operations) for job in shop.jobs) // _OPERATIONS_A_FURNACE
    furnaces, tempers = ([f"{kind}{n}" for n in range(count)] for kind in ("Furnace", "Temper"))

    def hardened(job: Job) -> Job:
        steps, size = list(job.operations), chance.randint(20, 350)
        if len(steps) < 4 or chance.random() > _HARDENED:
            return job
        at, (recipe, time) = (
            chance.randint(1, len(steps) - 2),
            chance.choice(list(_RECIPES.items())),
        )
        harden = Operation(dict.fromkeys(furnaces, time), family=recipe, size=size)
        temper = Operation(
            dict.fromkeys(tempers, 3 * HOUR), family="temper", size=size, max_wait=4 * HOUR
        )
        for index, step in ((at, harden), (at + 1, temper)):
            steps[index] = replace(step, name=steps[index].name, after=steps[index].after)
        return replace(job, operations=steps)

    ovens = [
        Machine(
            name,
            batch_capacity=chance.choice([400, 600]),
            unbroken=True,
            downtime=[Window(day := chance.randrange(2, 20) * DAY, day + DAY)],
        )
        for name in (*furnaces, *tempers)
    ]
    return replace(shop, jobs=list(map(hardened, shop.jobs)), machines=[*shop.machines, *ovens])


def _with_transfers(shop: Shop, chance: random.Random) -> Shop:
    def sending(step: Operation) -> Operation:
        return (
            replace(step, transfer_share=1 / chance.randint(2, 7))
            if chance.random() < 0.2
            else step
        )

    jobs = [replace(job, operations=list(map(sending, job.operations))) for job in shop.jobs]
    machines = [replace(m, setup_waits_for_job=chance.random() < 0.3) for m in shop.machines]
    return replace(shop, jobs=jobs, machines=machines)


def _with_max_waits(shop: Shop, chance: random.Random) -> Shop:
    """Not behind a first operation, which may be pinned."""

    def hurried(job: Job) -> Job:
        steps = list(job.operations)
        for index in range(2, len(steps)):
            if steps[index].max_wait is None and chance.random() < 0.03:
                longest = steps[index - 1].wait + chance.choice([8, 24]) * HOUR
                steps[index] = replace(steps[index], max_wait=longest)
        return replace(job, operations=steps)

    return replace(shop, jobs=list(map(hurried, shop.jobs)))


def _with_transport(shop: Shop, chance: random.Random) -> Shop:
    """The machines stand in three halls."""
    halls = {machine.name: chance.randrange(3) for machine in shop.machines}
    trips = [
        Transport(origin, to, 15 * abs(hall - halls[to]))
        for origin, hall in {"": 0, **halls}.items()
        for to in halls
        if hall != halls[to]
    ]
    return replace(shop, transports=trips)


def _with_materials(shop: Shop, chance: random.Random) -> Shop:
    """Half of what is bought is in stock. The earliest jobs make parts for the others."""
    jobs, kinds = (
        sorted(shop.jobs, key=lambda job: job.due or 0),
        1 + len(shop.jobs) // _JOBS_A_MATERIAL,
    )
    feeders = {link.job for job in jobs for step in job.operations for link in step.after}
    free = [job for job in jobs if job.name not in feeders and len(job.operations) > 1]
    makers, changed, demand = free[: kinds // 2], {}, Counter[str]()
    for job in free[len(makers) :]:
        name, quantity = f"P{chance.randrange(kinds)}", chance.randint(5, 40)
        if chance.random() < 0.6:
            demand[name] += quantity
            index = chance.randrange(1, len(job.operations))
            changed[job.name] = _changed(job, index, consumes=[MaterialAmount(name, quantity)])
    materials, horizon = [], int(max(job.due or 0 for job in jobs))
    for number in range(kinds):
        name, needed = f"P{number}", demand[f"P{number}"]
        missing = needed - needed // 2
        materials.append(Material(name, needed // 2))
        if number < len(makers):
            made = _changed(makers[number], -1, produces=[MaterialAmount(name, missing)])
            changed[made.name] = replace(made, due=None)
        else:
            receipt = Receipt(chance.randrange(horizon // 2 + 1), missing, f"PO{number}")
            materials[-1] = replace(materials[-1], receipts=[receipt])
    return replace(
        shop, jobs=[changed.get(job.name, job) for job in shop.jobs], materials=materials
    )


def _changed(job: Job, index: int, **fields: Any) -> Job:
    steps = list(job.operations)
    steps[index] = replace(steps[index], **fields)
    return replace(job, operations=steps)


def _with_prices(shop: Shop, chance: random.Random) -> Shop:
    def priced(machine: Machine) -> Machine:
        rate = chance.choice([30, 45, 60, 90]) / HOUR
        return replace(machine, rate=rate, setup_rate=rate)

    return replace(
        shop,
        jobs=[replace(j, late_rate=150 * j.weight / DAY, late_penalty=50) for j in shop.jobs],
        machines=list(map(priced, shop.machines)),
        setups=[replace(setup, cost=setup.duration // 2) for setup in shop.setups],
        currency="EUR",
    )


_ADDITIONS = {
    "ovens": _with_ovens,
    "transfers": _with_transfers,
    "max_waits": _with_max_waits,
    "transport": _with_transport,
    "materials": _with_materials,
    "prices": _with_prices,
}
