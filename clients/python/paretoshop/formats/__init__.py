"""Reading and writing shops. docs/formats.md describes every format."""

from paretoshop.formats._calendar import parse_time
from paretoshop.formats._draft import Reading
from paretoshop.formats._options import ReadOptions, Upload
from paretoshop.formats._read import from_records, read, read_with_report
from paretoshop.formats._summary import summarize
from paretoshop.formats._write import write

__all__ = [
    "ReadOptions",
    "Reading",
    "Upload",
    "from_records",
    "parse_time",
    "read",
    "read_with_report",
    "summarize",
    "write",
]
