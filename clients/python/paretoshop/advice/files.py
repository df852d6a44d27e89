"""Remedies and risks as a file, in the format that the file's extension names."""

from pathlib import Path

from paretoshop.advice.document import json_text
from paretoshop.advice.records import RemediesData, RiskData
from paretoshop.advice.sheets import remedy_sheets, risk_sheets
from paretoshop.errors import InputError
from paretoshop.files import StrPath, check_writable, write_atomically
from paretoshop.formats.xlsx_writer import xlsx_bytes


def check_report(path: StrPath) -> None:
    """Raise InputError unless an answer could be saved there. Nothing is changed."""
    if Path(path).suffix.lower() not in (".json", ".xlsx"):
        raise InputError(f"cannot write {path}: end its name with .json or .xlsx")
    check_writable(path)


def save(answer: RemediesData | RiskData, path: StrPath) -> None:
    check_report(path)
    if Path(path).suffix.lower() == ".json":
        write_atomically(path, json_text(answer))
    else:
        write_atomically(path, workbook_of(answer))


def workbook_of(answer: RemediesData | RiskData) -> bytes:
    return xlsx_bytes(
        risk_sheets(answer) if isinstance(answer, RiskData) else remedy_sheets(answer)
    )
