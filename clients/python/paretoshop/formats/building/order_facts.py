"""What a table says of an order as a whole: its name, dates, weight, part and labels."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import Any

from paretoshop.errors import InputError
from paretoshop.formats.building.labels import Labels
from paretoshop.formats.building.written_fields import JOB_LABEL
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.prices import nearest_price, price_in, rate_in
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.cell import is_broken
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import FACTS, ORDER_COSTS, SIDE_FACTS
from paretoshop.formats.wording import listed, quoted, suggestion
from paretoshop.formats.words import key_of, known
from paretoshop.shop.limits import MAX_NAME_LENGTH
from paretoshop.shop.model import Job
from paretoshop.shop.ticks import SECONDS_PER_UNIT, exact_money, plain

_UNSAID = Job("", ())


class OrderTable:
    def __init__(self, columns: Columns, draft: Draft) -> None:
        self.columns, self.values = columns, Values(columns, draft)
        self._labels = Labels(columns, draft, "job_label", JOB_LABEL)
        self._facts = [role for role in (*FACTS, *ORDER_COSTS) if role in columns]
        self._key = "job" if "job" in columns else "part"

    def names(self) -> list[str]:
        """An order of several lines is a job for each, and so is a part that is listed twice."""
        columns, names = self.columns, list(self.columns.texts(self._key))
        uses, seen = Counter(names), Counter[str]()
        for index, (name, row) in enumerate(zip(names, columns.body, strict=True)):
            if name and "line" in columns:
                names[index] = f"{name}/{columns.text(row, 'line')}"
            elif name and uses[name] > 1 and "job" not in columns:
                seen[name] += 1
                names[index] = f"{name} ({seen[name]})"
            elif name and uses[name] > 1 and "part" in columns:
                names[index] = f"{name}/{columns.text(row, 'part')}"
                cause = f"{columns.place(row, 'job')}: the order has several rows"
                message = f"{cause}, so each is a job, such as {quoted(names[index])}"
                self.values.draft.warn(message, topic="lines")
        return names

    def keys(self, row: Row) -> dict[str, str]:
        """The cells that a job's name may be made of, by their headers."""
        columns, roles = self.columns, [self._key]
        if columns.kind == "orders":
            roles += [role for role in ("line", "part") if role in columns][:1]
        return {columns.titles[columns.roles[role]]: columns.text(row, role) for role in roles}

    def check(self, row: Row) -> None:
        if not self.columns.name(row, self._key):
            raise self.columns.error(row, self._key, "the row names no order; fill it in")
        if "quantity" in self.columns and self.values.pieces(row, "quantity") is None:
            raise self.columns.error(row, "quantity", "the order has no quantity; fill it in")

    def facts(self, name: str, rows: list[Row], job: Job = _UNSAID) -> dict[str, Any]:
        """The fields that these rows give. They must agree with each other, and with the job."""
        facts, owner = dict[str, Any](), f"job {quoted(name)}"
        with Problems() as problems:
            for role in self._facts:
                with problems.noted():
                    if (value := self.values.one_value(rows, role, owner, self._read)) is None:
                        continue
                    if getattr(job, role) not in (getattr(_UNSAID, role), value):
                        message = f"the sheet of operations gives {owner} another {role}; keep one"
                        raise self.columns.error(rows[0], role, message)
                    facts[role] = value
        if "deliver_from" in facts and not job.early_rate:
            facts.setdefault("early_rate", _usual_early_rate(self.values.draft))
        if "customer" in self.columns:
            self.values.draft.has_customer[name] = any(map(self._has_customer, rows))
        parts = (self.columns.text(row, "part") for row in rows) if "part" in self.columns else ()
        part = next((text for text in parts if text not in ("", "-") and not is_broken(text)), "")
        labels = {**job.labels, **self._labels.of(rows)}
        return facts | {"part": job.part or part[:MAX_NAME_LENGTH], "labels": labels}

    def _has_customer(self, row: Row) -> bool:
        is_stock = key_of(self.columns.text(row, "customer")) in known("no_customer")
        return self.values.has(row, "customer") and not is_stock

    def _read(self, row: Row, role: str) -> float | str | None:
        values = self.values
        if role == "family":
            return self.columns.name(row, role)
        if role in ("late_rate", "early_rate"):
            return rate_in(values, row, role)
        if role == "late_penalty":
            return price_in(values, row, role)
        if role == "weight":
            return values.weight(row, role) if values.has(row, role) else None
        time = values.moment_if_any(row, role, end_of_day=role in ("due", "promised"))
        if role != "release" or time is None or time >= 0:
            return time
        # A job that arrived before the start is simply there. A negative number is a mistake.
        return 0 if values.date_in(row, role) else values.duration(row, role)


def _usual_early_rate(draft: Draft) -> float:
    if draft.early_cost_per_day and not draft.unit:
        cause = f"{draft.source}: early_cost_per_day needs the unit of the shop's times"
        raise InputError(f"{cause}; add --unit", field="unit")
    days = Fraction(SECONDS_PER_UNIT[draft.unit or "days"], SECONDS_PER_UNIT["days"])
    return nearest_price((exact_money(draft.early_cost_per_day) or 0) * days)


def add_facts(columns: Columns, draft: Draft) -> None:
    """From a table with a row for each job, beside that of the operations."""
    columns.check_needs()
    if other := [role for role in columns.roles if role not in SIDE_FACTS]:
        message = f"without routings, orders cannot have {listed(other)}; give it to the operations"
        raise columns.header_error(message)
    table, rows = OrderTable(columns, draft), {job.name: list[Row]() for job in draft.jobs}
    with Problems() as problems:
        for row in columns.body:
            with problems.noted(), draft.about(name := columns.text(row, "job")):
                if columns.name(row, "job") not in rows and name not in draft.ledger.unbuilt:
                    message = f"job {quoted(name)} has no operations{suggestion(name, rows)}"
                    raise columns.error(row, "job", f"{message}; add them, or remove the row")
                rows.get(name, []).append(row)
        for index, job in enumerate(draft.jobs):
            with problems.noted(), draft.about(job.name):
                facts = table.facts(job.name, rows[job.name], job)
                given = table.values.quantity(rows[job.name], is_strict=False)
                if given and not job.quantity:
                    facts["quantity"] = plain(float(given))
                draft.jobs[index] = replace(job, **facts)
    if unlisted := [name for name in rows if not rows[name]]:
        draft.warn(f"{columns.table.name}: there is no row for these jobs: {listed(unlisted)}")
