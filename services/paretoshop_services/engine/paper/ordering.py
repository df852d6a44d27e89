"""Keeping an order valid while its genes move."""

from paretoshop_services.engine.data import Array
from paretoshop_services.engine.jit import kernel


@kernel
def renumber(jobs: Array, operations: Array, orders: Array, due: Array) -> None:
    """Make the n-th gene of each job its n-th operation again. `due` is scratch, one per job."""
    for row in range(len(orders)):
        for job in range(len(jobs)):
            due[job] = jobs[job].first
        for position in range(orders.shape[1]):
            job = operations[orders[row, position]].job
            orders[row, position] = due[job]
            due[job] += 1
