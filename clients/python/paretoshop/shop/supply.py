"""Whether there can ever be enough of each material, and which orders to do without if not.

Time plays no part, since any operation can wait for the last receipt.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.shop.deadlock import deadlock_of
from paretoshop.shop.network import Network
from paretoshop.shop.parts import AnyShop, Job, LeftOut, ShopData, has_begun
from paretoshop.shop.precedence import ancestors
from paretoshop.shop.stock import Stock
from paretoshop.shop.ticks import from_ticks
from paretoshop.shop.words import listed

_NAMES_SHOWN = 8


def check_supply(shop: ShopData) -> None:
    """Raise InputError if the materials allow no schedule."""
    if not shop.materials:
        return
    balance = _Balance(shop)
    if short := balance.short():
        causes = [balance.shortage_in_words(name) for name in short[:_NAMES_SHOWN]]
        causes += [f"{len(short) - _NAMES_SHOWN:,} more materials are short"] * (
            len(short) > _NAMES_SHOWN
        )
        remedy = "Add stock or a receipt, or use plan, which plans the other orders"
        raise InputError(f"{'; '.join(causes)}. {remedy}", field="materials")
    if cause := deadlock_of(balance.stock):
        raise InputError(f"the shop has no schedule: {cause}; add stock", field="materials")


def supplied(shop: AnyShop) -> AnyShop:
    """The shop for a first plan, in which orders that were left out before get a new chance."""
    return with_supplied_orders(with_all_orders(shop))


def with_supplied_orders(shop: AnyShop, planned: Container[str] = ()) -> AnyShop:
    """The shop, with orders `left_out` until there is enough for the rest.

    The urgent stay, and an order that was `planned` before does not give way to a new one.
    """
    if not shop.materials or not (balance := _Balance(shop, planned)).short():
        return shop
    cause = balance.shortage_in_words(balance.short()[0])
    reasons = balance.leave_out()
    left_out = [LeftOut(job, *reasons[job.name]) for job in shop.jobs if job.name in reasons]
    jobs = (_begun_part(job, shop.now) if job.name in reasons else job for job in shop.jobs)
    if not (kept := [job for job in jobs if job.operations]):
        raise InputError(
            f"no order can be planned: {cause}. Add stock or a receipt", field="materials"
        )
    return replace(shop, jobs=kept, left_out=[*shop.left_out, *left_out])


def with_all_orders(shop: AnyShop) -> AnyShop:
    """The shop with the orders that were left out among its jobs again."""
    if not shop.left_out:
        return shop
    jobs = {job.name: job for job in (*shop.jobs, *(entry.job for entry in shop.left_out))}
    return replace(shop, jobs=list(jobs.values()), left_out=())


def left_out_in_words(entry: LeftOut) -> str:
    if not entry.material:
        return "it follows an order that is left out"
    return f"there can never be enough {entry.material}: {entry.missing:,} more are needed in all"


def left_out_notes(shop: ShopData, most: int | None = None) -> list[str]:
    """A sentence for each reason. With `most`, so many of them and of names, and then a count."""
    groups = defaultdict(list)
    for entry in shop.left_out:
        groups[left_out_in_words(entry)].append(entry.job.name)
    shown = list(groups.items())[:most]
    sentences = [
        f"{listed(jobs, most or len(jobs))} {'are' if jobs[1:] else 'is'} left out, because {why}."
        for why, jobs in shown
    ]
    if rest := len(shop.left_out) - sum(len(jobs) for _, jobs in shown):
        sentences.append(f"{rest:,} more {'orders are' if rest > 1 else 'order is'} left out.")
    return sentences


def _begun_part(job: Job, now: float) -> Job:
    """That still has its machines."""
    begun = [replace(step, after=()) for step in job.operations if has_begun(step, now)]
    return replace(job, operations=begun, due=None, promised=None, deliver_from=None)


class _Balance:
    """What is left of each material once the orders that are kept are done."""

    def __init__(self, shop: ShopData, planned: Container[str] = ()) -> None:
        self._planned = planned
        self._network = network = Network(shop)
        self.stock = Stock(network)
        self._left = Counter(self.stock.bought)
        self._changes: dict[str, Counter[str]] = defaultdict(Counter)
        for sign, movements in ((1, self.stock.gives), (-1, self.stock.takes)):
            for number, amounts in movements.items():
                for name, quantity in amounts.items():
                    self._left[name] += sign * quantity
                    if not network.has_begun(number):
                        self._changes[network.jobs[number].name][name] += sign * quantity
        self._jobs = sorted(shop.jobs, key=self._urgency)
        self._followers: dict[str, set[str]] = defaultdict(set)
        self._leaders: dict[str, set[str]] = defaultdict(set)
        for leader, follower in _links(network):
            self._followers[leader].add(follower)
            self._leaders[follower].add(leader)
        self._reasons: dict[str, tuple[str, float]] = {}

    def short(self) -> list[str]:
        return [name for name, left in self._left.items() if left < 0]

    def shortage_in_words(self, material: str) -> str:
        users, missing = list(self._users(material)), -self._left[material]
        names = ", ".join(map(repr, users[:_NAMES_SHOWN]))
        names += f" and {len(users) - _NAMES_SHOWN:,} more" * (len(users) > _NAMES_SHOWN)
        needed = -sum(self._changes[job][material] for job in users)
        return (
            f"there can never be enough of {material!r}: it is {self._units(missing):,} short of"
            f" the {self._units(needed):,} needed by job{'s' * (len(users) > 1)} {names}"
        )

    def leave_out(self) -> dict[str, tuple[str, float]]:
        """The material that each order lacks, and how much of that is missing."""
        while short := self.short():
            material, missing = short[0], self._units(-self._left[short[0]])
            for user in reversed(list(self._users(material))):
                if self._left[material] < 0:
                    self._drop(user, (material, missing))
        # What a later drop has freed may be enough for an earlier one.
        while sum(map(self._take_back, self._jobs)):
            pass
        return self._reasons

    def _users(self, material: str) -> Iterator[str]:
        kept = (job.name for job in self._jobs if job.name not in self._reasons)
        return (name for name in kept if self._changes[name][material] < 0)

    def _drop(self, job: str, reason: tuple[str, float]) -> None:
        for name in ancestors(self._followers.__getitem__, [job]) - self._reasons.keys():
            self._reasons[name] = reason if name == job else ("", 0)
            self._left.subtract(self._changes[name])

    def _take_back(self, job: Job) -> bool:
        if job.name not in self._reasons or self._reasons.keys() & self._leaders[job.name]:
            return False
        changes = self._changes[job.name]
        if lacking := [name for name, change in changes.items() if self._left[name] + change < 0]:
            if self._reasons[job.name][0] not in lacking:
                missing = -self._left[lacking[0]] - changes[lacking[0]]
                self._reasons[job.name] = lacking[0], self._units(missing)
            return False
        del self._reasons[job.name]
        self._left.update(changes)
        return True

    def _urgency(self, job: Job) -> tuple[float, ...]:
        is_pinned = any(step.pinned_start is not None for step in job.operations)
        is_new = job.name not in self._planned
        is_under_way = is_pinned or bool(job.operations_done)
        return job.promised is None, not is_under_way, is_new, job.due is None, job.due or 0

    def _units(self, parts: int) -> float:
        return from_ticks(parts, self._network.calendar.quantity_scale)


def _links(network: Network) -> Iterator[tuple[str, str]]:
    """Each job that has yet to begin an operation, with another job that follows that one."""
    for job, before in zip(network.jobs, network.before, strict=True):
        for number in before:
            if network.jobs[number] is not job and not network.has_begun(number):
                yield network.jobs[number].name, job.name
