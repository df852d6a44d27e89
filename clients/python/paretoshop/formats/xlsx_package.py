"""The parts of an Excel file that are the same whatever its cells hold."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from html import escape

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats"
MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


class Style(IntEnum):
    """Each has a twin with a line above it, whose number is higher by `len(Style)`."""

    PLAIN = 0
    HEADER = 1
    # Without these two, text turns into a formula as soon as someone edits the cell.
    GUARDED = 2
    GUARDED_HEADER = 3
    WRAPPED = 4
    DAY = 5
    MINUTE = 6
    SECOND = 7
    PERCENT = 8
    HIGH_PERCENT = 9
    BRIEF_DAY = 10
    BRIEF_MINUTE = 11


_FORMATS = {
    164: "ddd yyyy-mm-dd",
    165: "ddd yyyy-mm-dd hh:mm",
    166: "ddd yyyy-mm-dd hh:mm:ss",
    167: "ddd d mmm",
    168: "d mmm hh:mm",
}
_LEFT, _WRAP = '<alignment horizontal="left" indent="1"/>', '<alignment wrapText="1"/>'
# A style's number format, font, fill, whether its text is guarded, and alignment.
_STYLES = {
    Style.PLAIN: (0, 0, 0, 0, ""),
    Style.HEADER: (0, 1, 0, 0, _WRAP),
    Style.GUARDED: (0, 0, 0, 1, ""),
    Style.GUARDED_HEADER: (0, 1, 0, 1, _WRAP),
    Style.WRAPPED: (0, 0, 0, 1, _WRAP),
    Style.DAY: (164, 0, 0, 0, _LEFT),
    Style.MINUTE: (165, 0, 0, 0, _LEFT),
    Style.SECOND: (166, 0, 0, 0, _LEFT),
    Style.PERCENT: (9, 0, 0, 0, ""),
    Style.HIGH_PERCENT: (9, 1, 2, 0, ""),
    Style.BRIEF_DAY: (167, 0, 0, 0, _LEFT),
    Style.BRIEF_MINUTE: (168, 0, 0, 0, _LEFT),
}


def package_parts(titles: Sequence[str], filters: Mapping[str, str]) -> dict[str, str]:
    """All but the sheets and the shared strings. `filters` has the range of each sheet's table."""
    sheets = [f"worksheets/sheet{number}.xml" for number in range(1, len(titles) + 1)]
    kinds = dict.fromkeys(sheets, "worksheet")
    kinds |= {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
    overrides = "".join(
        f'<Override PartName="/xl/{part}"'
        f' ContentType="{_TYPES}-officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in (kinds | {"workbook.xml": "sheet.main"}).items()
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPES}-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>',
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": _workbook(titles, filters),
        "xl/_rels/workbook.xml.rels": _relations(kinds),
        "xl/styles.xml": _styles(),
    }


def _relations(kinds: Mapping[str, str]) -> str:
    items = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, (target, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{items}</Relationships>'


def _workbook(titles: Sequence[str], filters: Mapping[str, str]) -> str:
    sheets = names = ""
    for index, title in enumerate(titles):
        sheets += f'<sheet name="{escape(title)}" sheetId="{index + 1}" r:id="rId{index + 1}"/>'
        sheet, own = escape(title.replace("'", "''")), f'definedName localSheetId="{index}"'
        if cells := filters.get(title):
            names += f'<{own} name="_xlnm._FilterDatabase" hidden="1">'
            names += f"'{sheet}'!{cells}</definedName>"
        names += f'<{own} name="_xlnm.Print_Titles">'
        names += f"'{sheet}'!$A:$A,'{sheet}'!$1:$1</definedName>"
    return (
        f'<workbook {MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets><definedNames>{names}</definedNames></workbook>"
    )


def _styles() -> str:
    formats = (f'<numFmt numFmtId="{n}" formatCode="{code}"/>' for n, code in _FORMATS.items())
    fonts = (f'<font>{bold}<sz val="11"/><name val="Calibri"/></font>' for bold in ("", "<b/>"))
    fills = (
        '<fill><patternFill patternType="none"/></fill>',
        '<fill><patternFill patternType="gray125"/></fill>',
        '<fill><patternFill patternType="solid"><fgColor rgb="FFF8CBAD"/></patternFill></fill>',
    )
    tops = ("<top/>", '<top style="thin"/>')
    borders = (f"<border><left/><right/>{top}<bottom/><diagonal/></border>" for top in tops)
    styles = (
        f'<xf numFmtId="{number}" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0"'
        f' quotePrefix="{guard}" applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1"'
        f' applyAlignment="1">{alignment}</xf>'
        for border in (0, 1)
        for number, font, fill, guard, alignment in _STYLES.values()
    )
    lists = {
        "numFmts": list(formats),
        "fonts": list(fonts),
        "fills": list(fills),
        "borders": list(borders),
        "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
        "cellXfs": list(styles),
        "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }
    body = (f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in lists.items())
    return f"<styleSheet {MAIN}>{''.join(body)}</styleSheet>"
