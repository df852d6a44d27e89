"""Reading and writing shops. docs/formats.md describes every format."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "TABLE_ROLES",
    "Correction",
    "ReadOptions",
    "Reading",
    "Survey",
    "SurveyedColumn",
    "SurveyedTable",
    "Upload",
    "from_records",
    "parse_time",
    "read",
    "read_with_report",
    "summarize",
    "survey",
    "write",
]

# Imported on first use, so that a command can start its services before the readers load.
_HOMES = (
    "options",
    "draft",
    "reading",
    "summary",
    "notation.calendar",
    "writers.writing",
    "surveying",
)

if TYPE_CHECKING:
    from paretoshop.formats.draft import Reading
    from paretoshop.formats.notation.calendar import parse_time
    from paretoshop.formats.options import ReadOptions, Upload
    from paretoshop.formats.reading import from_records, read, read_with_report
    from paretoshop.formats.summary import summarize
    from paretoshop.formats.surveying import (
        TABLE_ROLES,
        Correction,
        Survey,
        SurveyedColumn,
        SurveyedTable,
        survey,
    )
    from paretoshop.formats.writers.writing import write
else:

    def __getattr__(name: str) -> object:
        for home in _HOMES if name in __all__ else ():
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
