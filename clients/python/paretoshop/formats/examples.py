"""The example shops, for the dashboard to offer."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from paretoshop.formats import Reading, ReadOptions, read_with_report

# A wheel carries the repository's examples/ folder inside the package.
_PACKAGED = Path(__file__).parents[1] / "examples"
_FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[4] / "examples"


class Example(NamedTuple):
    """If `path` is a plant file, it has its `tables` beside it."""

    title: str
    path: Path
    options: ReadOptions
    tables: Sequence[Path] = ()

    def read(self) -> Reading:
        return read_with_report(self.path, **self.options)


EXAMPLES = {
    "workshop": Example("A machine shop: 12 jobs on 8 machines", _FOLDER / "workshop.csv", {}),
    "week": Example(
        "A week's orders, with due dates, setups and shifts",
        _FOLDER / "week" / "orders.csv",
        {
            "start": "2027-01-04 06:00",
            "setups": _FOLDER / "week" / "setups.csv",
            "shifts": _FOLDER / "week" / "shifts.csv",
            "breaks": "pause",
        },
    ),
    "plant": Example(
        "A plant's orders, with routings, assemblies, crews and outside work",
        _FOLDER / "plant" / "orders.csv",
        {
            "start": "2027-03-01 06:00",
            "routings": _FOLDER / "plant" / "routings.csv",
            "work_centres": _FOLDER / "plant" / "work_centres.csv",
            "crews": _FOLDER / "plant" / "crews.csv",
            "shifts": _FOLDER / "plant" / "shifts.csv",
            "downtime": _FOLDER / "plant" / "holidays.csv",
        },
    ),
    "gear-works": Example(
        "A gear works, with people, skills, setters, overtime and subcontractors",
        _FOLDER / "gear-works" / "plant.toml",
        {},
        sorted((_FOLDER / "gear-works").glob("*.csv")),
    ),
}
