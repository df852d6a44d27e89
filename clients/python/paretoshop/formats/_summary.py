"""What was read, in figures."""

from fractions import Fraction
from typing import Any

from paretoshop._ticks import exact, plain
from paretoshop.formats._draft import Reading


def summarize(reading: Reading) -> dict[str, Any]:
    """The content of `paretoshop inspect --json`."""
    shop = reading.shop
    operations = [operation for job in shop.jobs for operation in job.operations]
    shortest = (min(operation.options.values()) for operation in operations)
    workload = sum((exact(duration) or 0 for duration in shortest), Fraction(0))
    return {
        "name": shop.name,
        "format": reading.format,
        "jobs": len(shop.jobs),
        "machines": len(shop.machines),
        "operations": len(operations),
        "options": sum(len(operation.options) for operation in operations),
        "min_total_workload": plain(float(workload)),
        "unit": shop.unit,
        "start": shop.start.isoformat() if shop.start else "",
        "releases": sum(job.release > 0 for job in shop.jobs),
        "due_dates": sum(job.due is not None for job in shop.jobs),
        "weights": sum(job.weight != 1 for job in shop.jobs),
        "pins": sum(bool(o.pinned_machine) or o.pinned_start is not None for o in operations),
        "setups": len(shop.setups),
        "downtime_windows": sum(len(machine.downtime) for machine in shop.machines),
        "machines_with_shifts": sum(machine.shifts is not None for machine in shop.machines),
        "breaks": "pause" if shop.pause_over_breaks else "fit",
        "machine_names": [machine.name for machine in shop.machines],
        "details": reading.details,
        "warnings": reading.warnings,
    }
