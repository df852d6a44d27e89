"""One small shop, and ways to hand text and sheets to the readers."""

import io
from pathlib import Path

import pytest
from openpyxl import Workbook

from paretoshop.errors import InputError
from paretoshop.formats import Upload, read_with_report

EXAMPLES = Path(__file__).parents[2] / "examples"
MONDAY = {"start": "2027-01-04 06:00", "unit": "hours"}

LONG = """\
job,operation,machine,duration
Axle,1,Saw,3
Axle,1,Mill,5
Axle,2,Mill,2.5
Hub,1,Saw,4
"""
ROUTES = {"Axle": [{"Saw": 3, "Mill": 5}, {"Mill": 2.5}], "Hub": [{"Saw": 4}]}


def upload(content, name="shop.txt"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def reading(content, name="shop.txt", **options):
    for kind in ("setups", "downtime", "shifts"):
        if isinstance(options.get(kind), str | bytes):
            options[kind] = upload(options[kind], f"{kind}.csv")
    return read_with_report(upload(content, name), **options)


def shop_of(content, name="shop.txt", **options):
    return reading(content, name, **options).shop


def warnings_of(content, name="shop.txt", **options):
    return "\n".join(reading(content, name, **options).warnings)


def refusal(content, name="shop.txt", **options):
    with pytest.raises(InputError) as caught:
        reading(content, name, **options)
    return str(caught.value)


def routes(shop):
    return {job.name: [step.options for step in job.operations] for job in shop.jobs}


def rows_of(text):
    return [line.split(",") for line in text.splitlines()]


def workbook(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        for row in rows_of(rows) if isinstance(rows, str) else rows:
            sheet.append(row)
    if edit:
        edit(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
