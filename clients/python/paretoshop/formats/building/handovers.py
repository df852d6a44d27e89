"""How a job goes from one operation to the next: by transfer batches, and within a longest wait."""

from fractions import Fraction
from typing import Any

from paretoshop.formats.building.orders import Orders, RoutedStep
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.notation.cell import Percentage
from paretoshop.formats.schema import HANDOVERS
from paretoshop.formats.wording import quoted
from paretoshop.shop.ticks import plain


def read_handovers(orders: Orders) -> None:
    if orders.have(*HANDOVERS):
        orders.amend(lambda step: _longest_wait(step) | _transfer(step, orders.draft))
    if orders.have(*HANDOVERS) and orders.forks:
        orders.draft.details.append(
            "where a routing forks, transfer batches and longest waits hold only within a branch"
        )


def _longest_wait(step: RoutedStep) -> dict[str, Any]:
    if (longest := step.value("max_wait", step.values.duration_if_any)) is None:
        return {}
    if not step.place and step.job.waiting_since is None:
        cause = "a longest wait counts from the end of the operation before"
        step.warn("max_wait", f"{cause}, so it has no effect on the first")
    return {"max_wait": longest}


def _transfer(step: RoutedStep, draft: Draft) -> dict[str, Any]:
    def share_in(row: Row, role: str) -> Fraction | None:
        values, cell = step.values, step.values.columns.cell(row, role)
        if role == "transfer_share" or isinstance(cell, Percentage) or str(cell).endswith("%"):
            if (share := values.share(row, role)) and share > 1:
                raise values.columns.error(row, role, "this is over 100%; correct the cell")
            return share or None
        if (count := values.pieces(row, role)) and step.pieces is None:
            step.warn(role, "this transfer batch was not used, as the order has no quantity")
        return count / step.pieces if count and step.pieces and count < step.pieces else None

    roles = ("transfer_quantity", "transfer_share")
    given = {role: share for role in roles if (share := step.value(role, share_in))}
    if not given:
        return {}
    (role, share), *others = given.items()
    if others:
        step.warn(others[0][0], "this was not used, as the row has a transfer quantity too")
    pair = step.job.operations[step.place : step.place + 2]
    if len(pair) < 2:
        step.warn(role, "a transfer batch has no effect on a job's last operation")
    elif ovens := [oven for each in pair for oven in draft.ovens_of(each)]:
        cause = "a transfer batch has no effect next to a batch machine, which takes and gives"
        step.warn(role, f"{cause} a whole load, as {quoted(ovens[0])} does")
    return {"transfer_share": plain(float(share))}
