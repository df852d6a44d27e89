"""What it costs to run an operation in the way that its row gives."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from paretoshop.formats.building.orders import Orders, RoutedStep
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.prices import price_in
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.reports import Report
from paretoshop.shop.history import with_options


def read_option_costs(orders: Orders) -> None:
    if orders.have("option_cost"):
        orders.amend(_with_costs)


def _with_costs(step: RoutedStep) -> dict[str, Any]:
    """A row's cost is that of its own machines, and not of the alternatives that it names."""
    costs, values = dict[str, float](), step.values
    report = values.draft.reports.get((step.job.name, step.operation.name))
    pieces = still_to_make(step.pieces, report)
    for row in step.rows:
        if values.has(row, "option_cost") and step.route.reader.type_in(row) == "machine":
            cost = cost_in(values, row, "option_cost", pieces)
            for way in step.route.reader.ways.of(row):
                costs |= dict.fromkeys(() if way.is_alternative else way.norms, cost)
        elif values.has(row, "option_cost"):
            step.warn("option_cost", "this cost was not used, as its row is no machine's")
    if not any(costs.values()):
        return {}
    priced = with_options(step.operation, lambda o: replace(o, cost=costs.get(o.machine, 0)))
    return {"options": priced.options}


def still_to_make(pieces: Fraction | None, report: Report | None) -> Fraction | None:
    """Less those that its order reports as finished. Work that has begun is paid in full."""
    if pieces and report and report.state is None and report.left is not None:
        return pieces * report.left
    return pieces


def cost_in(values: Values, row: Row, role: str, pieces: Fraction | None) -> float:
    """For a lot of so many pieces."""
    columns, basis = values.columns, values.columns.unit(role)
    if not values.has(row, role):
        raise columns.error(row, role, "there is no price; fill it in, or write 0")
    if basis.pieces and pieces is None:
        message = "the price is for each piece, but the order has no quantity; fill that in"
        raise columns.error(row, role, message)
    if pieces is not None and not (basis.pieces or basis.is_lot):
        cause = f"{columns.title(role)} may be for a piece or for the lot"
        remedy = "end the header with 'per piece' or 'per lot', or say so in a plant file"
        raise columns.header_error(f"{cause}; {remedy}")
    count = Fraction(pieces or 0, basis.pieces) if basis.pieces else 1
    return price_in(values, row, role, count) or 0
