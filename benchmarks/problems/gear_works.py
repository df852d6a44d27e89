"""The gear works of the examples, and what its ERP would export on later days."""

import csv
import math
import random
import shutil
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.floor import Floor
from paretoshop import Job, Shop, Solution
from paretoshop.formats.reading import read_with_report
from paretoshop.schedule.timetable import Timetable

FOLDER = Path(__file__).parents[2] / "examples/gear-works"
_DATE = "%Y-%m-%d %H:%M"
_DAYS_TO_DELIVER = 7, 14
_PROGRESS = "order", "op", "status", "machine", "started", "finished", "qty_done"


def gear_works(folder: Path = FOLDER) -> Shop:
    return read_with_report(folder / "plant.toml").shop


def without_offers(folder: Path, *, storage: bool) -> Path:
    """Write a copy of the export with nothing to buy, and perhaps no first days of delivery."""
    shutil.copytree(FOLDER, folder, dirs_exist_ok=True)
    for name in ("overtime.csv", "subcontract.csv"):
        _write(folder / name, _rows(FOLDER / name)[0], [])
    if not storage:
        orders = [order | {"not_before": ""} for order in _rows(FOLDER / "work_orders.csv")]
        _write(folder / "work_orders.csv", orders[0], map(dict.values, orders))
    return folder


def with_nothing_to_buy(*, storage: bool = False) -> Shop:
    """Without `storage`, lateness is all that a plan can add to its costs."""
    with TemporaryDirectory() as folder:
        return gear_works(without_offers(Path(folder), storage=storage))


def late_cost(shop: Shop, plan: Solution) -> float:
    late = Timetable(shop, plan).lateness
    return sum(job.late_rate * late.get(job.name, 0) for job in shop.jobs)


class Erp:
    """Of an export with nothing to buy, it keeps a `first` copy, and the `latest` with progress."""

    def __init__(self, folder: Path, seed: int) -> None:
        self._first, self._latest = folder / "first", folder / "latest"
        without_offers(self._first, storage=False)
        self._chance = random.Random(f"orders {seed}")
        self.whole = gear_works(self._first)
        self._orders = _rows(self._first / "work_orders.csv")
        steps = {job.name: job.operations for job in self.whole.jobs}
        self._models = [
            order
            for order in self._orders
            if order["customer"] and not any(step.consumes for step in steps[order["order"]])
        ]

    def take_orders(self, count: int, now: datetime) -> None:
        """Repeats of customers' orders that need no parts, so that none is left out."""
        for model in self._chance.sample(self._models, count):
            due = now.replace(hour=22) + timedelta(days=self._chance.randint(*_DAYS_TO_DELIVER))
            dates = {"release": f"{now:{_DATE}}", "due": f"{due:{_DATE}}", "not_before": ""}
            self._orders.append(model | dates | {"order": f"NEW{len(self._orders) + 1}"})
        _write(self._first / "work_orders.csv", self._orders[0], map(dict.values, self._orders))
        self.whole = gear_works(self._first)

    def export(self, floor: Floor) -> Shop:
        folder, now = self._latest, self._date(floor.now)
        shutil.copytree(self._first, folder, dirs_exist_ok=True)
        settings = {row["key"]: row["value"] for row in _rows(folder / "plant.csv")}
        _write(folder / "plant.csv", ["key", "value"], (settings | {"plan_start": now}).items())
        _write(folder / "stock.csv", ["item", "qty_on_hand"], floor.stock.items())
        orders = _rows(folder / "purchase_orders.csv")
        awaited = (order.values() for order in orders if order["arrives"] > now)
        _write(folder / "purchase_orders.csv", orders[0], awaited)
        _write(folder / "progress.csv", _PROGRESS, self._progress(floor))
        return gear_works(folder)

    def late_cost_so_far(self, floor: Floor) -> float:
        """Of the orders that are finished."""
        ends = (
            (j, floor.progress[j.name, j.operations[-1].name].finished) for j in self.whole.jobs
        )
        return sum(job.late_rate * max(0, end - (job.due or 0)) for job, end in ends if end)

    def _progress(self, floor: Floor) -> Iterator[Sequence[object]]:
        for job in self.whole.jobs:
            for step, pieces in zip(job.operations, _pieces_in(job), strict=True):
                if (made := floor.progress[job.name, step.name]).started is not None:
                    status = "running" if made.finished is None else "done"
                    done = pieces if made.finished else math.floor(made.share * pieces)
                    dates = self._date(made.started), self._date(made.finished)
                    yield job.name, step.name.split()[0], status, made.machine, *dates, done

    def _date(self, time: int | None) -> str:
        return "" if time is None else f"{self.whole.date_of(time):{_DATE}}"


def _pieces_in(job: Job) -> list[int]:
    pieces = [int(job.quantity or 0)]
    for step in reversed(job.operations):
        pieces.append(math.ceil(pieces[-1] / (1 - Fraction(step.labels["scrap_pct"]) / 100)))
    return pieces[:0:-1]


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def _write(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
