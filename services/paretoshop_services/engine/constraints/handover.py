"""How a job comes to its next machine, where that depends on the mode: the rules of transport and
of transfer batches together, and setups that may not begin before.
"""

from paretoshop_services.engine.constraints.calendar import is_unbroken
from paretoshop_services.engine.constraints.crew import holds_in_setup
from paretoshop_services.engine.constraints.precedence import job_edge, last_awaited
from paretoshop_services.engine.constraints.setup import setup_end, waits_for_job
from paretoshop_services.engine.constraints.transfer import first_transfer, is_fed, start_behind
from paretoshop_services.engine.constraints.transport import trip
from paretoshop_services.engine.data import Array, ShopArrays
from paretoshop_services.engine.jit import inline, signed, step


@inline
def job_ready(shop: ShopArrays, nodes: Array, operation: int, choice: int, setup: int) -> int:
    """When its predecessors, and the way from its job's last, let a mode with this setup start."""
    return _job_ready(shop, nodes, signed(operation), signed(choice), setup)


@step
def _job_ready(shop: ShopArrays, nodes: Array, operation: int, choice: int, setup: int) -> int:
    entry, machine, edge = (
        shop.operations[operation],
        shop.modes[choice].machine,
        job_edge(shop, operation),
    )
    giver = nodes[edge.tail]
    way = edge.lag + trip(shop, giver.machine, operation, machine)
    arrival = ready = giver.end + way
    if is_fed(shop, operation) and (entry.has_begun or not shop.stations[machine].batch_capacity):
        arrival = first_transfer(shop, giver, operation, way)
        ready = arrival if entry.has_begun else start_behind(shop, choice, ready)
    if shop.has_links:
        arrival = max(arrival, last_awaited(shop, nodes, operation)[1])
    if waits_for_job(shop, entry, machine):
        arrival = setup_end(shop, shop.modes[choice], arrival, setup)
    return signed(max(ready, arrival))


@inline
def handover_time(shop: ShopArrays, nodes: Array, operation: int) -> int:
    """How much longer than its lag it now takes, from an operation's end, for its job to go on."""
    if not shop.has_handovers or operation + 1 == shop.jobs[shop.operations[operation].job].stop:
        return 0
    after, edge = nodes[operation + 1], job_edge(shop, operation + 1)
    if shop.has_links and last_awaited(shop, nodes, operation + 1)[0] != operation:
        return 0
    ready = job_ready(shop, nodes, operation + 1, after.mode, after.setup)
    return signed(ready - nodes[operation].end - edge.lag)


@inline
def is_set_up_in_time(
    shop: ShopArrays, nodes: Array, held: Array, operation: int, free: int, setup: int
) -> bool:
    """Whether a node could keep its start, with this setup on a machine that is `free` then.

    `held` are the setups for which operations hold a crew. None is sought for a longer one.
    """
    node = nodes[operation]
    if setup and holds_in_setup(shop, shop.modes[node.mode]) and setup > held[operation]:
        return False
    if setup and (shop.has_handovers or shop.has_unbroken):
        free = max(free, _first_setup_start(shop, nodes, signed(operation), setup))
    return bool(setup_end(shop, shop.modes[node.mode], free, setup) <= node.start)


@step
def _first_setup_start(shop: ShopArrays, nodes: Array, operation: int, setup: int) -> int:
    """As its machine's own rules have it. If its job comes too late, its own start."""
    node, entry = nodes[operation], shop.operations[operation]
    waits = waits_for_job(shop, entry, node.machine)
    if waits and job_ready(shop, nodes, operation, node.mode, setup) > node.start:
        return signed(node.start)
    is_bound = is_unbroken(shop, node.machine) and not entry.has_begun
    return signed(node.start) - setup if is_bound else 0
