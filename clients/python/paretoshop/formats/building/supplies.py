"""The materials that operations take and add, with their stock and their purchase orders."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.inputs import Input, mapped
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.notation.numbers import rough_number
from paretoshop.formats.problems import Problems
from paretoshop.formats.reports import OVER, STATES
from paretoshop.formats.wording import counted, listed
from paretoshop.shop.model import Material, Receipt
from paretoshop.shop.ticks import rounded_up


class Supplies:
    """Beside a bill of materials, the rows of parts that no order needs are not checked.

    What the tables say of a material replaces what the shop's own file does.
    """

    def __init__(self, inputs: list[Input], draft: Draft) -> None:
        self.draft, self._has_bill = draft, bool(mapped(inputs, "bom"))
        self._items = [each for each in mapped(inputs, "items") if "on_hand" in each]
        self._stocks, self._purchases = mapped(inputs, "stock"), mapped(inputs, "purchase_orders")
        self._arrivals: list[tuple[Receipt, str, str]] = []
        """Each with its material and its cell."""

    def read(self) -> None:
        draft = self.draft
        steps = (step for job in draft.jobs for step in job.operations)
        moved = (each.material for s in steps for each in (*s.consumes, *s.produces))
        needed = dict.fromkeys([*draft.materials, *moved])
        for columns in (*self._stocks, *self._purchases):
            columns.check_needs()
            if not needed:
                columns.unused |= {row.number: "no order needs any" for row in columns.body}
            if not (needed or self._has_bill):
                cause = "this was not used, as nothing says what the orders take from stock"
                remedy = "Give a bill of materials with --bom FILE"
                draft.warn(f"{columns.table.name}: {cause}. {remedy}")
        if not needed:
            return
        with Problems() as problems:
            self._read_stock(Names(needed), problems)
            self._read_purchases(Names(needed), problems)
        for name in needed:
            draft.materials.setdefault(name, Material(name))

    def warn_of_doubts(self) -> None:
        """Once progress has said what is still needed, and when the present is."""
        draft = self.draft
        late = [each for each in self._arrivals if each[0].time < draft.now]
        if names := list(dict.fromkeys(receipt.name or part for receipt, part, _ in late)):
            draft.warn(
                f"{late[0][2]}: {counted(len(late), 'purchase')} should have come by now, and the"
                f" plan counts on that: {listed(names)}. Give each a new date, or remove it if it"
                " is in the stock on hand"
            )
        steps = [step for job in draft.jobs for step in job.operations] if draft.materials else []
        there = {each.material for step in steps for each in step.produces}
        there |= {name for name, each in draft.materials.items() if each.stock or each.receipts}
        taken = (each.material for step in steps for each in step.consumes if each.quantity)
        if lacking := list(dict.fromkeys(name for name in taken if name not in there)):
            draft.warn(
                f"{draft.source}: there is no stock, purchase or order of {listed(lacking)}, so the"
                " orders that need any cannot be planned. Add some with --stock FILE, or take what"
                " is always there out of the bill of materials"
            )

    def _rows(self, tables: list[Columns], needed: Names) -> Iterator[tuple[str, Values, Row]]:
        for columns in tables:
            values = Values(columns, self.draft)
            for row in columns.body:
                # Such a row may be freight or a subtotal, so it does not continue the one above.
                if not (text := columns.name(row, "part")):
                    columns.unused[row.number] = "it names no part"
                    message = "rows that name no part were left out, such as this one"
                    topic = f"{columns.table.name} no part"
                    self.draft.warn(f"{columns.place(row, 'part')}: {message}", topic=topic)
                elif name := needed.find(text) or ("" if self._has_bill else text):
                    columns.unused.pop(row.number, None)
                    yield name, values, row
                elif columns.kind != "items":
                    columns.unused[row.number] = "no open order needs it"

    def _read_stock(self, needed: Names, problems: Problems) -> None:
        """The rows of one part, such as its bins or lots, add up."""
        draft, totals = self.draft, defaultdict[str, Fraction](Fraction)
        for columns in self._items if self._stocks else ():
            cause = f"{columns.title('on_hand')} was not used, as there is a table of stock"
            draft.warn(f"{columns.table.name}: {cause}")
        for name, values, row in self._rows(self._stocks or self._items, needed):
            with problems.noted():
                if rough_number(values.columns.cell(row, "on_hand")) < 0:
                    place = values.columns.place(row, "on_hand")
                    draft.warn(f"{place}: stock below 0 was read as none", topic="negative stock")
                    totals[name] += 0
                else:
                    totals[name] += values.pieces(row, "on_hand") or 0
        for name, total in totals.items():
            material = draft.materials.get(name, Material(name))
            draft.materials[name] = replace(material, stock=rounded_up(total, ""))

    def _read_purchases(self, needed: Names, problems: Problems) -> None:
        draft, receipts = self.draft, dict[str, list[Receipt]]()
        for name, values, row in self._rows(self._purchases, needed):
            own = receipts.setdefault(name, [])
            with problems.noted():
                if receipt := _receipt_in(values, row):
                    own.append(receipt)
                    self._arrivals.append((receipt, name, values.columns.place(row, "arrival")))
        for name, own in receipts.items():
            draft.materials[name] = replace(draft.materials.get(name, Material(name)), receipts=own)


def _receipt_in(values: Values, row: Row) -> Receipt | None:
    """What is still to come, if anything is."""
    columns, name = values.columns, values.columns.name(row, "purchase_order")
    if (state := STATES.get(values.word(row, "status", STATES))) in OVER:
        columns.unused[row.number] = str(state and state.value)
        return None
    if (count := values.pieces(row, "remaining")) is None:
        if (ordered := values.pieces(row, "quantity")) is None:
            role = "quantity" if "quantity" in columns else "remaining"
            raise columns.error(row, role, "the purchase has no quantity; fill it in")
        count = ordered - (values.pieces(row, "received") or 0)
    if count <= 0:
        columns.unused[row.number] = "nothing is left to come"
        return None
    if (time := values.moment_if_any(row, "arrival")) is None:
        what = "purchases with no date were left out, such as this one"
        values.draft.warn(f"{columns.place(row, 'arrival')}: {what}", topic="undated purchase")
        columns.unused[row.number] = "it has no date"
        return None
    return Receipt(time, rounded_up(count, ""), name)
