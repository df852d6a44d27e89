"""Materials: an operation takes some when it starts, and adds some when its wait is over.

Each has a profile of its stock over time, beside those of the resources. An operation waits until
it can take its share and leave enough for all that are already timed. So the order of the
operations decides who gets scarce stock. It also decides whether there is a schedule at all: one
that finds too little is timed all the same, and leaves a shortage.
"""

from typing import Any

from paretoshop_services.engine.constraints.cumulative import Usage, add_use, step_at
from paretoshop_services.engine.constraints.precedence import edges_into
from paretoshop_services.engine.data import NEVER, Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, step, unsigned

# Stock stays until then, which is before a profile's last step.
_FOR_GOOD = NEVER - 1


@inline
def takes_stock(shop: ShopArrays, operation: int) -> bool:
    return shop.has_stock and bool(
        shop.flows[operation].taken_stop > shop.flows[operation].first_taken
    )


@inline
def gives_stock(shop: ShopArrays, operation: int) -> bool:
    return shop.has_stock and bool(
        shop.flows[operation].given_stop > shop.flows[operation].first_given
    )


@step
def open_stock(shop: ShopArrays, usage: Usage) -> None:
    """Enter the opening stock and the receipts into profiles that are clear."""
    for material in range(len(shop.materials)):
        _add(shop, usage, material, 0, shop.materials[material].opening)
    for receipt in shop.receipts:
        _add(shop, usage, signed(receipt.material), receipt.time, receipt.quantity)


@step
def move_stock(
    shop: ShopArrays, usage: Usage, operation: int, span: tuple[int, int], sign: int
) -> None:
    """Enter what an operation takes and gives, or with a `sign` of -1 undo that."""
    flow = shop.flows[operation]
    for taken in shop.movements[flow.first_taken : flow.taken_stop]:
        _add(shop, usage, signed(taken.material), span[0], -sign * taken.quantity)
    for given in shop.movements[flow.first_given : flow.given_stop]:
        _add(shop, usage, signed(given.material), span[1] + flow.wait, sign * given.quantity)


@step
def in_stock(shop: ShopArrays, usage: Usage, operation: int, ready: int) -> int:
    """The first time from `ready` on when it can have its materials, less any that never come."""
    flow, steps = shop.flows[operation], usage.steps
    for taken in shop.movements[flow.first_taken : flow.taken_stop]:
        profile = _profile(shop, usage, taken.material)
        at = step_at(steps, profile, _FOR_GOOD - 1)
        if steps[at].used >= taken.quantity:
            while steps[at].time > ready and steps[unsigned(at - 1)].used >= taken.quantity:
                at -= 1
            ready = max(ready, steps[at].time)
    return ready


@inline
def is_supplied(shop: ShopArrays, usage: Usage, operation: int) -> bool:
    """Whether it can ever have its materials, with no more operations timed."""
    flow, supplied = shop.flows[operation], True
    for taken in shop.movements[flow.first_taken : flow.taken_stop]:
        last = step_at(usage.steps, _profile(shop, usage, taken.material), _FOR_GOOD - 1)
        supplied &= usage.steps[last].used >= taken.quantity
    return supplied


@step
def shortage(shop: ShopArrays, usage: Usage) -> int:
    """How far stocks fall below zero from now on. A typical movement is a typical duration."""
    total = 0
    for material in range(len(shop.materials)):
        profile, least = _profile(shop, usage, material), 0
        for at in range(profile.first, profile.last):
            if usage.steps[at + 1].time > shop.now:
                least = min(least, usage.steps[at].used)
        if least:
            total += 1 + int(shop.typical_duration * -least / shop.materials[material].typical)
    return total


@inline
def shares_material(shop: ShopArrays, taker: int, first: int, stop: int) -> bool:
    """Whether an operation takes a material that one of some rows of `movements` moves."""
    flow, shares = shop.flows[taker], False
    for taken in shop.movements[flow.first_taken : flow.taken_stop]:
        for other in shop.movements[first:stop]:
            shares |= other.material == taken.material
    return shares


@step
def defer_until_supplied(shop: ShopArrays, order: Array, scratch: Array) -> None:
    """Hold each operation back in an order until those before it leave it enough.

    Where materials go round in a circle, some may be left over. They come last.
    """
    deferred, is_placed, levels = scratch[0], scratch[1], scratch[2]
    for material in range(len(shop.materials)):
        levels[material] = shop.materials[material].bought
    for operation in range(len(order)):
        is_placed[operation] = False
    placed = count = 0
    for position in range(len(order)):
        deferred[count], index = order[position], count
        count += 1
        while index < count:
            operation = deferred[index]
            if not _try_to_place(shop, operation, is_placed, levels):
                index += 1
                continue
            order[placed] = operation
            placed, count = placed + 1, count - 1
            for later in range(index, count):
                deferred[later] = deferred[later + 1]
            index = 0 if gives_stock(shop, operation) else index
    for index in range(count):
        order[placed + index] = deferred[index]


@inline
def _try_to_place(shop: ShopArrays, operation: int, is_placed: Array, levels: Array) -> bool:
    flow = shop.flows[operation]
    for row in edges_into(shop, operation):
        tail = shop.edges[row].tail
        if tail < len(shop.operations) and not is_placed[tail]:
            return False
    for taken in shop.movements[flow.first_taken : flow.taken_stop]:
        if levels[taken.material] < taken.quantity:
            return False
    for taken in shop.movements[flow.first_taken : flow.taken_stop]:
        levels[taken.material] -= taken.quantity
    for given in shop.movements[flow.first_given : flow.given_stop]:
        levels[given.material] += given.quantity
    is_placed[operation] = True
    return True


@inline
def _profile(shop: ShopArrays, usage: Usage, material: int) -> Any:
    return usage.profiles[len(shop.resources) + material]


@inline
def _add(shop: ShopArrays, usage: Usage, material: int, time: int, quantity: int) -> None:
    add_use(usage.steps, _profile(shop, usage, material), time, _FOR_GOOD, quantity)
