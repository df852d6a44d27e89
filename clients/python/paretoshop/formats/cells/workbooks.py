"""Tables in workbooks: .xlsx, .xls, .xlsb and .ods."""

import io
from contextlib import suppress
from zipfile import BadZipFile, ZipFile

from paretoshop.errors import InputError
from paretoshop.formats.cells.archive import check_unpacked_size, member
from paretoshop.formats.cells.binary_records import mend_xls, mend_xlsb
from paretoshop.formats.cells.foreign import WHAT_IS_READ
from paretoshop.formats.cells.grid import Grid
from paretoshop.formats.cells.open_xml import open_xml_grids
from paretoshop.formats.cells.other_formats import add_ods_layout, calamine_grids, locked
from paretoshop.formats.cells.table import Table
from paretoshop.formats.options import Upload
from paretoshop.formats.wording import listed, quoted

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(file: Upload) -> bool:
    return file.content.startswith((_ZIP, _COMPOUND_FILE))


def workbook_format(file: Upload) -> str:
    """ "xlsx", "xls", "xlsb" or "ods", by the content. It is empty for what is no workbook."""
    if not file.content.startswith(_ZIP):
        return "xls" if is_workbook(file) else ""
    # Damage is reported when the workbook is read.
    with suppress(BadZipFile, NotImplementedError, ValueError):
        names = ZipFile(io.BytesIO(file.content)).namelist()
        return "ods" if "content.xml" in names else "xlsb" if "xl/workbook.bin" in names else "xlsx"
    return "xlsx"


def xlsx_tables(file: Upload, wanted: str = "") -> tuple[list[Table], list[str]]:
    """The sheets that have content, and the titles of the hidden ones, which are not read."""
    try:
        grids = _grids(file, wanted)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Damage surfaces as whatever a parser happens to raise. A panic in calamine is no Exception.
    except BaseException as error:
        raise InputError(
            f"{file.name}: this is not a workbook, or it is damaged or cut off; save it as plain"
            " .xlsx or CSV"
        ) from error
    tables = [grid.table() for grid in grids if grid.rows]
    if not tables:
        raise InputError(f"{file.name}: the workbook is empty; check that it was saved")
    return tables, [grid.title for grid in grids if grid.is_hidden]


def _grids(file: Upload, wanted: str) -> list[Grid]:
    format = workbook_format(file)
    if format == "xls":
        if "EncryptedPackage".encode("utf-16-le") in file.content:
            raise locked(file)
        mend_xls(grids := calamine_grids(file, wanted), file.content)
        return grids
    with ZipFile(io.BytesIO(file.content)) as archive:
        check_unpacked_size(file.name, archive)
        if format == "xlsx":
            if not member(archive, "_rels/.rels") or member(archive, "word/document.xml"):
                raise InputError(
                    f"{file.name}: this is a ZIP archive or a document, which is not a format that"
                    f" paretoshop reads. {WHAT_IS_READ}. Unpack it, or export the table"
                )
            return open_xml_grids(file.name, archive, wanted)
        grids = calamine_grids(file, wanted)
        (add_ods_layout if format == "ods" else mend_xlsb)(grids, archive)
        return grids


def sheet_named(name: str, tables: list[Table], title: str) -> Table:
    for table in tables:
        if table.title.casefold() == title.casefold():
            return table
    titles = listed([table.title for table in tables])
    raise InputError(
        f"{name}: no sheet {quoted(title)} has content; choose from {titles}", field="sheet"
    )
