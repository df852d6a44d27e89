"""How often each kind of move is drawn. The shares were tuned on job shops, plants and single
machines, and follow from what a shop has.
"""

from paretoshop_services.engine.data import ShopArrays, record

MIX = record(
    aimed="f8",  # at an operation that has a price
    whole_job="f8",
    far="f8",  # past more than a neighbour
    farthest="f8",  # in places on a machine
    exchange="f8",  # of the far moves
    closing="f8",  # of the runs: they end where the neighbours that they leave fit best
    noise="f8",  # in typical durations: it blurs the setups by which a move is chosen
    staleness="f8",  # the guides are renewed after this many changes for each operation
)


def mix_for(shop: ShopArrays) -> tuple[float, ...]:
    operations = len(shop.operations)
    # Only a move that saves setup, work or a resource can gain off the critical paths.
    is_rigid = not (shop.has_setups or shop.has_needs) and len(shop.options) == operations
    # The shorter the jobs, the farther an operation can go without the rest of its job.
    freedom = len(shop.jobs) / operations
    far = 0.25 + 0.7 * freedom if shop.has_setups else 0.15 + 0.7 * freedom
    return (
        0.95 if is_rigid else 0.55 - 0.25 * freedom * shop.has_setups,
        (0.06 if shop.has_needs else 0.02) * (1 - freedom),
        far,
        (32 if shop.has_setups else 8) + 32 * freedom,
        0.02 if shop.has_setups else 0.3,
        0.7 * freedom,
        0.15 - 0.11 * freedom,
        2.2 - 1.7 * freedom,
    )
