"""The rules for the values that say how parts flow: waits, batches, transport and materials."""

from collections.abc import Container
from numbers import Real

from paretoshop.errors import InputError
from paretoshop.shop import limits
from paretoshop.shop.parts import Job, ShopData
from paretoshop.shop.places import Place
from paretoshop.shop.values import check_name, check_number, check_unique


def check_transports(shop: ShopData, machines: Container[str]) -> None:
    seen = set()
    for index, (origin, destination, duration) in enumerate(shop.transports):
        place = Place(
            f"transport from {origin!r:.60} to {destination!r:.60}", f"transports[{index}]"
        )
        check_name(origin, place, required=False)
        check_name(destination, place)
        check_number(duration, "its duration", place)
        for name in filter(None, (origin, destination)):
            if name not in machines:
                raise place.error(f"the shop has no machine {name!r:.60}")
        if (origin, destination) in seen:
            raise place.error("it is given twice; keep one")
        seen.add((origin, destination))
    if (places := len({name for pair in seen for name in pair if name})) > limits.MAX_PLACES:
        message = f"transports name {places:,} machines, and the limit is {limits.MAX_PLACES:,}"
        raise InputError(message, field="transports")


def check_materials(shop: ShopData) -> None:
    check_unique([each.name for each in shop.materials], "materials", Place("the shop", ""))
    for index, material in enumerate(shop.materials):
        place = Place(f"material {material.name!r}", f"materials[{index}]")
        check_number(material.stock, "its stock", place)
        for time, quantity, name in material.receipts:
            check_number(time, "the time of a receipt", place, signed=True)
            check_number(quantity, "the quantity of a receipt", place)
            check_name(name, place, required=False)


def check_flow(job: Job, step: int, materials: Container[str], place: Place) -> None:
    """Of one operation. Those before it in its job have passed."""
    operation = job.operations[step]
    check_number(operation.size, "its size", place)
    if operation.max_duration is not None:
        check_number(operation.max_duration, "its longest time in a batch", place)
    if operation.max_wait is not None:
        check_number(operation.max_wait, "its longest wait", place)
        if step and (wait := job.operations[step - 1].wait) > operation.max_wait:
            raise place.error(
                f"its longest wait ({operation.max_wait}) is shorter than the wait after the"
                f" operation before it ({wait}); change one of them"
            )
    share: object = operation.transfer_share
    if not (share is None or (isinstance(share, Real) and 0 < float(share) <= 1)):
        raise place.error(f"its transfer share must be above 0 and at most 1, not {share!r:.60}")
    for verb, amounts in (("consumes", operation.consumes), ("produces", operation.produces)):
        for name, quantity in amounts:
            check_name(name, place, required=False)
            if name not in materials:
                raise place.error(
                    f"it {verb} {name!r:.60}, and the shop has no such material; add it"
                )
            check_number(quantity, f"the quantity of {name!r} that it {verb}", place)
