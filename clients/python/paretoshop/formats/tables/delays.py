"""Calendar time in which work holds no machine: a subcontractor's lead time, and waits."""

import math
from fractions import Fraction

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import SECONDS, key_of
from paretoshop.formats.tables.numbers import parse_span
from paretoshop.formats.tables.table import Row
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import Vocabulary, names
from paretoshop.formats.wording import quoted

DELAYS: Vocabulary = {
    "lead_time": names(
        "lead_time lead lead_days lead_time_days outside_lead_time outside_days outside_time"
        " subcontract_lead_time subcontract_days subcontract_time supplier_lead_time days_out"
        " vendor_lead_time external_lead_time turnaround planned_delivery_time lieferzeit"
        " planlieferzeit durchlaufzeit fremdzeit délai délai_sous_traitance délai_externe plazo"
        " plazo_de_entrega plazo_externo prazo tempo_di_consegna levertijd doorlooptijd 外协周期"
        " 提前期 リードタイム"
    ),
    "wait": names(
        "wait waiting cooling cool cure curing drying dry lag liegezeit wartezeit abkühlzeit"
        " trockenzeit attente temps_d_attente espera tiempo_de_espera attesa wachttijd 等待时间",
        tags=("", "time", "after"),
    ),
    "move": names(
        "move transport transfer transit transportzeit übergangszeit temps_de_transfert",
        tags=("", "time"),
    ),
}
_WORKING_DAYS = ("workingday", "workday", "businessday", "arbeitstag", "werktag", "ouvre", "habil")


class Delays:
    def __init__(self, columns: Columns, draft: Draft) -> None:
        self.columns, self.draft = columns, draft
        self._values = Values.of_roles(columns, draft, *DELAYS)

    def lead_time(self, row: Row) -> Fraction:
        if is_nothing(cell := self.columns.cell(row, "lead_time")):
            return Fraction(0)
        columns, draft = self.columns, self.draft
        index = columns.roles["lead_time"]
        title, place = columns.titles[index], columns.place(row, index)
        is_working = any(word in key_of(title) for word in _WORKING_DAYS)
        unit = self._values.units[index]
        # The table's one column of units is that of its run times, unless it follows this one.
        if columns.unit_column_of(index) == index + 1 and (
            basis := self._values.basis_at(row, index)
        ):
            unit = basis.unit
        if not (unit or is_working or parse_span(cell, lambda _: ".")):
            message = f"{place}: this was read as days; if it is not, add a unit to the header"
            draft.warn(message, topic=f"{columns.table.name} lead time unit")
        if not (time := self._values.span(row, index, unit=unit or "days")):
            return time
        if not draft.unit:
            message = "a lead time needs the unit of the other times; add --unit minutes or hours"
            raise columns.error(row, index, message)
        if not is_working:
            return time
        message = f"{columns.table.name}: in {quoted(title)}, five working days were read as a week"
        draft.warn(f"{message}, and rounded up to whole days. To be exact, give calendar days")
        day = Fraction(SECONDS["days"]) / SECONDS[draft.unit]
        return math.ceil(time / day * 7 / 5) * day

    def warn_of_lead_time_inside(self, row: Row) -> None:
        columns = self.columns
        self.draft.warn(
            f"{columns.place(row, 'lead_time')}: the operation takes time on a machine too, so"
            " its lead time was read as a wait after it. If that only allows for queues, leave"
            " the column out with --ignore-column",
            topic=f"{columns.table.name} lead time inside",
        )

    def wait(self, row: Row) -> Fraction:
        roles = [role for role in ("wait", "move") if not is_nothing(self.columns.cell(row, role))]
        return sum(
            (self._values.span(row, self.columns.roles[role]) for role in roles), Fraction(0)
        )
