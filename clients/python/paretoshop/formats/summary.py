"""What was read, in figures."""

from collections import Counter
from typing import Any

from paretoshop.formats.draft import Reading, WorkedReading, ledger_of
from paretoshop.formats.ledger import reconcile
from paretoshop.formats.loads import capacities_of, loads, own_time
from paretoshop.formats.overview import sample_operations
from paretoshop.shop.fields import counts
from paretoshop.shop.parts import Operation, detailed_options
from paretoshop.shop.ticks import exact, plain


def summarize(reading: Reading) -> dict[str, Any]:
    """The content of `paretoshop inspect --json`."""
    shop = reading.shop
    worked = reading if isinstance(reading, WorkedReading) else WorkedReading(*reading)
    operations = [operation for job in shop.jobs for operation in job.operations]
    outside = {machine.name for machine in shop.machines if machine.unlimited}
    ovens = capacities_of(shop)

    def shortest(step: Operation) -> float:
        if not ovens:
            return min(step.options.values())
        return round(min(own_time(step, t, ovens.get(m)) for m, t in step.options.items()), 6)

    times = Counter(shortest(step) for step in operations if outside.isdisjoint(step.options))
    workload = sum((exact(time) or 0) * count for time, count in times.items())
    return {
        "name": shop.name,
        "format": reading.format,
        "jobs": len(shop.jobs),
        "machines": len(shop.machines),
        "operations": len(operations),
        "options": sum(len(detailed_options(step) or step.options) for step in operations),
        "min_total_workload": plain(float(workload) + worked.done_before_start),
        "workload_before_start": plain(worked.done_before_start),
        "unit": shop.unit,
        "currency": shop.currency,
        "start": shop.start.isoformat() if shop.start else "",
        **counts(shop),
        "breaks": "pause" if shop.pause_over_breaks else "fit",
        "machine_names": [machine.name for machine in shop.machines],
        "samples": sample_operations(shop, worked.workings),
        **loads(shop),
        "reconciliation": reconcile(ledger_of(reading), shop),
        "details": reading.details,
        "warnings": reading.warnings,
    }
