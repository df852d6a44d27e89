"""The example shops, for the dashboard to offer."""

from pathlib import Path
from typing import NamedTuple

from paretoshop.formats import Reading, ReadOptions, read_with_report

# A wheel carries the repository's examples/ folder inside the package.
_PACKAGED = Path(__file__).parent / "examples"
_FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3] / "examples"


class Example(NamedTuple):
    title: str
    path: Path
    options: ReadOptions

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
}
