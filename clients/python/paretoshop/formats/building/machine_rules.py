"""How each machine runs, and at what price: in batches, unbroken, unattended and the like."""

from dataclasses import replace
from typing import Any

from paretoshop.formats.building.centres import Centres
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.loads import load_in
from paretoshop.formats.mapping.prices import rate_in
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.headings import SHARE
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import MACHINE_SWITCHES
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.ticks import plain, rounded_up


def set_machine_rules(centres: Centres) -> None:
    """A machine's own cell comes before what the plant file says of all."""
    draft, assumed = centres.draft, []
    with Problems() as problems:
        for name, machine in draft.machines.items():
            with problems.noted():
                fields = _fields_of(name, centres)
                if not machine.unlimited:
                    fields = draft.machine_switches | fields
                if "batch_capacity" in fields and "unbroken" not in fields:
                    fields["unbroken"] = True
                    assumed.append(name)
                if fields:
                    draft.machines[name] = replace(machine, **fields)
    if assumed:
        draft.details.append(
            f"{centres.sources}: a load cannot pause over a break on {listed(assumed)}. If it can,"
            " write no in a column 'Unbroken'"
        )


def _fields_of(machine: str, centres: Centres) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for values, row in centres.rows.get(machine, ()):
        for name, value in _fields_in(values, row).items():
            if fields.setdefault(name, value) != value:
                message = f"machine {quoted(machine)} is listed twice, and differently"
                raise values.columns.error(row, "machine", f"{message}; keep one row")
    if load := fields.get("batch_capacity"):
        fields["batch_capacity"] = rounded_up(load.amount, "")
        centres.draft.capacity_measures[machine] = load.measure
    if "rate" in fields:
        fields.setdefault("setup_rate", fields["rate"])
    return fields


def _fields_in(values: Values, row: Row) -> dict[str, Any]:
    load = load_in(values, row, "batch_capacity")
    fields = {
        "batch_capacity": load if load and load.amount else None,
        "rate": rate_in(values, row, "machine_rate"),
        "setup_rate": rate_in(values, row, "setup_rate"),
        "variation": _variation_in(values, row),
        **{role: _time_in(values, row, role) for role in ("mtbf", "mttr")},
        **{role: values.tick(row, role) for role in (*MACHINE_SWITCHES, "unattended")},
    }
    return {name: value for name, value in fields.items() if value is not None}


def _variation_in(values: Values, row: Row) -> float | None:
    share = values.share(row, "variation")
    if share and share > 1 and values.columns.unit("variation").unit == SHARE:
        raise values.columns.error(row, "variation", "this is over 100%; write it as 15% or 0.15")
    return None if share is None else plain(float(share))


def _time_in(values: Values, row: Row, role: str) -> float | None:
    """A mean, which need not be a whole number of ticks."""
    return plain(float(values.span(row, role))) if values.has(row, role) else None
