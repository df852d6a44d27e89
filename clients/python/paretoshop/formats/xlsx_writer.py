"""Writing tables as an Excel workbook that prints well, and in which text stays text.

The XML is written here, since XlsxWriter takes over three times as long on a large plan.
"""

import io
import re
import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from html import escape
from itertools import repeat, zip_longest
from string import ascii_uppercase
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from paretoshop.errors import InputError
from paretoshop.formats.spreadsheets import Cell, Rows, fit_for_xml, is_formula
from paretoshop.formats.xlsx_package import (
    DECLARATION,
    MAIN,
    NOTES,
    Style,
    note_parts,
    package_parts,
)
from paretoshop.shop.ticks import plain

# Excel's own limits.
_MAX_ROWS, _MAX_PAGE_BREAKS, _MAX_LETTERS = 1_048_576, 1_023, 32_767
_A4 = 9
_DAY_ZERO, _FIRST_TRUE_DAY = datetime(1899, 12, 30), datetime(1900, 3, 1)
_MAX_WIDTH, _MAX_LINES = 60, 8
_LINE = 15  # In points.
# A wider table is printed on several pages, since on one it would be too small to read.
_MAX_PRINTED_WIDTH = 260
_DATE_LETTERS = {Style.DAY: 15, Style.MINUTE: 20, Style.SECOND: 23}
_DATE_LETTERS |= {Style.BRIEF_DAY: 11, Style.BRIEF_MINUTE: 12}
_CODED_LETTER = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Percent(float):
    """A share, where 1 is all."""


class HighPercent(Percent):
    """One that should catch the eye."""


class Sheet(NamedTuple):
    """Rows, of which some start a new page or have a line above them. The header is row 0.

    With `brief_dates`, years and seconds are there but not shown, so that the print is larger.
    """

    rows: Rows
    page_breaks: Sequence[int] = ()
    ruled: Collection[int] = ()
    brief_dates: bool = False


class Form(NamedTuple):
    """A sheet to fill in: a line that says what it is for, headers with a note each, and rows."""

    caption: str
    headers: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Cell]]


def xlsx_bytes(sheets: Mapping[str, Rows | Sheet | Form]) -> bytes:
    """A workbook with these sheets. A table's first row is its header, on every printed page."""
    buffer, cells, filters = io.BytesIO(), _Cells(), {}
    parts: dict[str, str] = {}
    with ZipFile(buffer, "w", ZIP_DEFLATED, compresslevel=3) as package:

        def add(name: str, xml: str) -> None:
            package.writestr(name, DECLARATION + xml)

        for number, (title, content) in enumerate(sheets.items(), 1):
            path = f"xl/worksheets/sheet{number}.xml"
            if isinstance(content, Form):
                add(path, _form_xml(content, cells))
                notes = {f"{_letters(n)}2": note for n, (_, note) in enumerate(content.headers)}
                parts |= note_parts(number, notes)
                continue
            sheet = content if isinstance(content, Sheet) else Sheet(content)
            columns = list(zip_longest(*sheet.rows))
            if columns and len(columns[0]) > _MAX_ROWS:
                raise InputError(f"the sheet {title} would have over {_MAX_ROWS:,} rows")
            if columns:
                filters[title] = f"$A$1:${_letters(len(columns) - 1)}${len(columns[0])}"
            area = filters.get(title, "").replace("$", "")
            add(path, _sheet_xml(sheet, columns, area, cells))
        add("xl/sharedStrings.xml", cells.strings_xml())
        for name, xml in (parts | package_parts(list(sheets), filters, parts)).items():
            add(name, xml)
    return buffer.getvalue()


class _Cells:
    """The XML of cells. Most values come back many times, so each is worked out once."""

    def __init__(self) -> None:
        self._strings: dict[str, int] = {}
        self.tail = lru_cache(maxsize=None, typed=True)(self._tail)

    def strings_xml(self) -> str:
        # Excel would read "_x0041_" as the letter A, and any reader a carriage return as a newline.
        texts = (_CODED_LETTER.sub("_x005F_", fit_for_xml(text)) for text in self._strings)
        escaped = (escape(text, quote=False).replace("\r", "&#13;") for text in texts)
        items = "".join(f'<si><t xml:space="preserve">{text}</t></si>' for text in escaped)
        return f"<sst {MAIN}>{items}</sst>"

    def text(self, text: str, style: int) -> str:
        # Excel counts in UTF-16, and calls a workbook with a longer cell damaged.
        if len(letters := text.encode("utf-16-le", "replace")) > 2 * _MAX_LETTERS:
            kept = letters[: 2 * _MAX_LETTERS - 2].decode("utf-16-le", "ignore")
            text = kept + "\N{HORIZONTAL ELLIPSIS}"
        index = self._strings.setdefault(text, len(self._strings))
        return f' s="{style}" t="s"><v>{index}</v></c>'

    def _tail(
        self, value: Cell, is_brief: bool, is_header: bool = False, is_ruled: bool = False
    ) -> str:
        """All of a cell after its address."""
        shift = is_ruled * len(Style)
        if value is None or value == "":
            return f' s="{shift}"/>' if shift else "/>"
        if isinstance(value, date):
            moment = value if isinstance(value, datetime) else datetime(*value.timetuple()[:3])
            if moment < _FIRST_TRUE_DAY:
                return self._tail(str(value), is_brief, is_header, is_ruled)
            serial = (moment - _DAY_ZERO) / timedelta(days=1)
            return f' s="{_date_style(value, is_brief) + shift}"><v>{serial}</v></c>'
        if isinstance(value, str):
            return self.text(value, _text_style(value, is_header) + shift)
        style = _NUMBER_STYLES.get(type(value), Style.HEADER if is_header else Style.PLAIN)
        return f' s="{style + shift}"><v>{plain(float(value))}</v></c>'


_NUMBER_STYLES: dict[type, Style] = {Percent: Style.PERCENT, HighPercent: Style.HIGH_PERCENT}


def _date_style(value: date, is_brief: bool) -> Style:
    if not isinstance(value, datetime):
        return Style.BRIEF_DAY if is_brief else Style.DAY
    return Style.BRIEF_MINUTE if is_brief else Style.SECOND if value.second else Style.MINUTE


def _text_style(text: str, is_header: bool) -> Style:
    if is_header:
        return Style.GUARDED_HEADER if is_formula(text) else Style.HEADER
    if len(text) > _MAX_WIDTH:
        return Style.WRAPPED
    return Style.GUARDED if is_formula(text) else Style.PLAIN


def _sheet_xml(sheet: Sheet, columns: list[tuple[Cell, ...]], area: str, cells: _Cells) -> str:
    widths = [_width(column, sheet.brief_dates) for column in columns]
    pages = sheet.page_breaks[:_MAX_PAGE_BREAKS]
    breaks = "".join(f'<brk id="{row}" max="16383" man="1"/>' for row in pages)
    counts = f'count="{len(pages)}" manualBreakCount="{len(pages)}"'
    return "".join(
        (
            f"<worksheet {MAIN}><sheetPr>",
            f'<pageSetUpPr fitToPage="{int(sum(widths) <= _MAX_PRINTED_WIDTH)}"/></sheetPr>',
            f'<dimension ref="{area or "A1"}"/>',
            _layout_xml(widths, frozen_rows=1),
            "<sheetData>",
            *(_rows_xml(sheet, columns, _heights(columns, widths), cells) if columns else ()),
            "</sheetData>",
            area and f'<autoFilter ref="{area}"/>',
            f'<printOptions gridLines="{int(not sheet.ruled)}"/>',
            '<pageMargins left="0.4" right="0.4" top="0.5" bottom="0.7" header="0" footer="0.3"/>',
            f'<pageSetup paperSize="{_A4}" orientation="landscape" fitToHeight="0"/>',
            "<headerFooter><oddFooter>&amp;L&amp;A&amp;R&amp;P / &amp;N</oddFooter></headerFooter>",
            breaks and f"<rowBreaks {counts}>{breaks}</rowBreaks>",
            "</worksheet>",
        )
    )


def _form_xml(form: Form, cells: _Cells) -> str:
    headers = [header for header, _ in form.headers]
    columns = zip(headers, *form.rows, strict=True)
    widths = [max(len(str(column[0])), _width(column, False) - 2) + 4 for column in columns]
    rows = [
        # Our readers skip a row that starts with "# ", wherever it stands.
        [cells.text(f"# {form.caption}", Style.CAPTION)],
        [cells.text(header, Style.FORM_HEADER) for header in headers],
        *([cells.tail(value, False) for value in row] for row in form.rows),
    ]
    data = ""
    for number, tails in enumerate(rows, 1):
        row = "".join(f'<c r="{_letters(n)}{number}"{tail}' for n, tail in enumerate(tails))
        data += f'<row r="{number}">{row}</row>'
    layout = _layout_xml(widths, frozen_rows=2)
    return f"<worksheet {MAIN}>{layout}<sheetData>{data}</sheetData>{NOTES}</worksheet>"


def _layout_xml(widths: Sequence[int], frozen_rows: int) -> str:
    sizes = "".join(
        f'<col min="{n}" max="{n}" width="{width}" customWidth="1"/>'
        for n, width in enumerate(widths, 1)
    )
    return (
        f'<sheetViews><sheetView workbookViewId="0"><pane ySplit="{frozen_rows}"'
        f' topLeftCell="A{frozen_rows + 1}" activePane="bottomLeft" state="frozen"/></sheetView>'
        f'</sheetViews><sheetFormatPr defaultRowHeight="{_LINE}"/>'
    ) + (sizes and f"<cols>{sizes}</cols>")


def _rows_xml(
    sheet: Sheet, columns: list[tuple[Cell, ...]], heights: list[str], cells: _Cells
) -> Iterator[str]:
    tails = [list(map(cells.tail, column, repeat(sheet.brief_dates))) for column in columns]
    for column, own in zip(columns, tails, strict=True):
        own[0] = cells.tail(column[0], sheet.brief_dates, is_header=True)
        for row in sheet.ruled:
            own[row] = cells.tail(column[row], sheet.brief_dates, False, True)
    template = "".join(f'<c r="{_letters(n)}{{0}}"{{{n + 2}}}' for n in range(len(columns)))
    numbers = map(str, range(1, len(columns[0]) + 1))
    return map(f'<row r="{{0}}"{{1}}>{template}</row>'.format, numbers, heights, *tails)


def _heights(columns: list[tuple[Cell, ...]], widths: list[int]) -> list[str]:
    """An attribute for each row with wrapped text, which not every program makes room for."""
    lines = [1] * len(columns[0])
    for column, width in zip(columns, widths, strict=True):
        lines[0] = max(lines[0], len(textwrap.wrap(str(column[0]), max(1, width - 2))))
        for row, value in enumerate(column) if width == _MAX_WIDTH else ():
            if isinstance(value, str) and len(value) > _MAX_WIDTH:
                lines[row] = max(lines[row], min(_MAX_LINES, 1 + len(value) // (_MAX_WIDTH - 6)))
    return [f' ht="{count * _LINE}" customHeight="1"' if count > 1 else "" for count in lines]


def _width(column: tuple[Cell, ...], is_brief: bool) -> int:
    def letters(value: Cell) -> int:
        if isinstance(value, date):
            return _DATE_LETTERS[_date_style(value, is_brief)]
        return 4 if isinstance(value, Percent) else 0 if value is None else len(str(value))

    # The header wraps, and shares its cell with the button of its filter.
    header = [len(word) + 1 for word in str(column[0]).split()]
    return min(_MAX_WIDTH, max([0, *header, *map(letters, set(column[1:]))]) + 2)


def _letters(index: int) -> str:
    more, last = divmod(index, len(ascii_uppercase))
    return (_letters(more - 1) if more else "") + ascii_uppercase[last]
