"""paretoshop inspect: what was read, and how."""

import json
from typing import Any

import click

from paretoshop.cli._reading import read_and_warn, reading_options, warn
from paretoshop.cli._terminal import aligned, say
from paretoshop.errors import InputError
from paretoshop.formats import ReadOptions, summarize
from paretoshop.formats.wording import counted, listed
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop
from paretoshop.shop.supply import check_supply
from paretoshop.shop.words import due_text, length

_LABELS = {
    "format": "Format",
    "jobs": "Jobs",
    "machines": "Machines",
    "operations": "Operations",
    "options": "Options",
    "min_total_workload": "Least total workload",
    "workload_before_start": "Of that, done before the start",
    "unit": "Unit",
    "currency": "Currency",
    "start": "Start",
    "releases": "Jobs released later",
    "due_dates": "Jobs with a due date",
    "weights": "Jobs with a weight",
    "late_costs": "Jobs with a cost of lateness",
    "early_costs": "Jobs with a cost of storage",
    "pins": "Pinned operations",
    "linked_operations": "Operations that follow other jobs",
    "waits": "Operations with a wait",
    "max_waits": "Operations with a longest wait",
    "transfer_batches": "Operations with transfer batches",
    "operation_setups": "Operations with a setup",
    "option_setups": "Options with a setup",
    "options_with_costs": "Options with a cost",
    "setups": "Setups",
    "unlimited_machines": "Unlimited machines",
    "batch_machines": "Machines that run batches",
    "machines_with_rates": "Machines with a rate",
    "transports": "Transport times",
    "materials": "Materials",
    "receipts": "Deliveries to come",
    "operations_with_materials": "Operations that take or add any",
    "resources": "Resources",
    "resources_with_skills": "Of those, people with skills",
    "machines_with_needs": "Machines that need one",
    "operations_with_needs": "Operations that need one",
    "options_with_needs": "Options that need one",
    "machines_with_setup_needs": "Machines whose setups need one",
    "operations_with_setup_needs": "Operations whose setup needs one",
    "unattended_machines": "Unattended machines",
    "downtime_windows": "Downtime windows",
    "machines_with_shifts": "Machines with shifts",
    "machines_with_overtime": "Machines that offer overtime",
    "breaks": "Operations",
}
_KINDS = ("work_centre", "resource", "skill")
_MOST_LOADS, _MOST_ROWS = 40, 8
_BREAKS = {"pause": "pause over breaks", "fit": "must fit between breaks (see --breaks)"}


@click.command("inspect")
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@reading_options
@in_bulk()
def inspect_command(file: str, as_json: bool, reading: ReadOptions) -> None:
    """Say what was read from a shop file, and how."""
    found = read_and_warn(file, reading)
    summary = summarize(found)
    try:
        check_supply(found.shop)
    except InputError as error:
        warn(str(error))
        summary["warnings"] = [*found.warnings, str(error)]
    if as_json:
        click.echo(json.dumps(summary, indent=2))
        return
    has_breaks = summary["downtime_windows"] or summary["machines_with_shifts"]
    summary["breaks"] = _BREAKS[summary["breaks"]] if has_breaks else ""
    summary["machines"] = f"{summary['machines']}: {listed(summary['machine_names'])}"
    rows = [(label, summary[key]) for key, label in _LABELS.items() if summary[key]]
    width = max(len(label) for label, _ in rows)
    for label, value in rows:
        say(f"{label:<{width}}  {value}")
    _section("What came in, and what is planned", _reconciliation(summary["reconciliation"]))
    _section(
        "Rows", [line for table in summary["reconciliation"]["tables"] for line in _rows(table)]
    )
    _section("Some operations", summary["samples"])
    until = summary["load_until"]
    against = (
        ""
        if until is None
        else f" against capacity until {due_text(found.shop, until)}, the last due date"
    )
    _section(f"Load{against}", _load_table(found.shop, summary["loads"]))
    _section("How it was read", summary["details"])
    if summary["due_dates"]:
        click.echo(
            "\nTo pursue the due dates, use `paretoshop plan`,"
            " or solve with --objectives makespan,total_tardiness"
        )


def _section(title: str, lines: list[str]) -> None:
    if lines:
        click.echo(f"\n{title}:")
    for line in lines:
        say(f"  {line}")


def _reconciliation(found: dict[str, Any]) -> list[str]:
    figures = ("orders", "operations", "pieces", "hours")
    lines = [
        ("Read", found["read"]),
        *((f"less: {e['reason']}", e) for e in found["left_out"]),
        ("Planned", found["planned"]),
    ]
    cells = [
        (title, *(f"{round(each[name], 1):,}" for name in figures), listed(each.get("jobs", ())))
        for title, each in lines
    ]
    return aligned([("", *figures, ""), *cells], left=(0, len(figures) + 1))


def _rows(table: dict[str, Any]) -> list[str]:
    rows = f"{table['used']:,} of {counted(table['rows'], 'row')}"
    lines = [f"{table['name']}: {rows} used as {table['kind']}"]
    for each in table["left_out"]:
        more = ", ..." if each["rows"] > _MOST_ROWS else ""
        numbers = ", ".join(map(str, each["numbers"][:_MOST_ROWS])) + more
        lines.append(f"  {each['rows']:,} not: {each['reason']} ({numbers})")
    return lines


def _load_table(shop: Shop, loads: list[dict[str, Any]]) -> list[str]:
    """The fullest work centres first, and then the crews and the skills."""

    def share(row: dict[str, Any]) -> float:
        return float(row["load"] / row["capacity"]) if row["capacity"] else 0

    def what(row: dict[str, Any]) -> str:
        if row["kind"] == "skill":
            return f"skill of {row['people']:,}"
        return counted(row["machines"], "machine") if row["machines"] else "crew or tool"

    ranked = sorted(loads, key=lambda row: (_KINDS.index(row["kind"]), -share(row), -row["load"]))
    cells = [
        (
            row["name"],
            what(row),
            length(shop, row["load"], in_days=False),
            "" if row["capacity"] is None else f"of {length(shop, row['capacity'], in_days=False)}",
            f"{share(row):.0%}" if row["capacity"] else "",
        )
        for row in ranked[:_MOST_LOADS]
    ]
    lines = aligned(cells, left=(0, 1, 3))
    return lines + [f"and {len(loads) - _MOST_LOADS:,} more"] * (len(loads) > _MOST_LOADS)
