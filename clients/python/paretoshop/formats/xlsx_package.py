"""The parts of an Excel file besides its cells: its lists of contents, styles and notes."""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from html import escape

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats"
MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# What a sheet that has `note_parts` ends with.
NOTES = f'<legacyDrawing xmlns:r="{_RELATIONS}" r:id="rId1"/>'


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
    CAPTION = 12
    FORM_HEADER = 13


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
    Style.CAPTION: (0, 2, 0, 0, ""),
    Style.FORM_HEADER: (0, 1, 3, 0, ""),
}
_FONTS = ('<sz val="11"/>', '<b/><sz val="11"/>', '<i/><sz val="11"/><color rgb="FF666666"/>')
_SOLID = '<patternFill patternType="solid"><fgColor rgb="{}"/></patternFill>'
_FILLS = (
    '<patternFill patternType="none"/>',
    '<patternFill patternType="gray125"/>',
    _SOLID.format("FFF8CBAD"),
    _SOLID.format("FFE3ECF7"),
)


def package_parts(
    titles: Sequence[str], filters: Mapping[str, str], notes: Iterable[str]
) -> dict[str, str]:
    """`filters` has the range of each sheet's table, and `notes` the names of all `note_parts`."""
    sheets = [f"worksheets/sheet{number}.xml" for number in range(1, len(titles) + 1)]
    kinds = dict.fromkeys(sheets, "worksheet")
    kinds |= {"styles.xml": "styles", "sharedStrings.xml": "sharedStrings"}
    comments = {name.removeprefix("xl/"): "comments" for name in notes if "comments" in name}
    overrides = "".join(
        f'<Override PartName="/xl/{part}"'
        f' ContentType="{_TYPES}-officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in (kinds | comments | {"workbook.xml": "sheet.main"}).items()
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPES}-package.relationships+xml"/>'
        f'<Default Extension="vml" ContentType="{_TYPES}-officedocument.vmlDrawing"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>',
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": _workbook(titles, filters),
        "xl/_rels/workbook.xml.rels": _relations(kinds),
        "xl/styles.xml": _styles(),
    }


def note_parts(sheet: int, notes: Mapping[str, str]) -> dict[str, str]:
    """The notes on a sheet's second row, by cell from the left. Each needs a box to be shown in."""
    texts, drawing = f"comments{sheet}.xml", f"drawings/notes{sheet}.vml"
    comments = "".join(
        f'<comment ref="{cell}" authorId="0"><text><t>{escape(note)}</t></text></comment>'
        for cell, note in notes.items()
    )
    boxes = "".join(
        f'<v:shape id="_x0000_s{1024 * sheet + column + 1}" type="#_x0000_t202" fillcolor="#ffffe1"'
        ' style="position:absolute;margin-left:59.25pt;margin-top:1.5pt;width:320px;height:110px;'
        'z-index:1;visibility:hidden" o:insetmode="auto"><v:shadow color="black" obscured="t"/>'
        '<v:textbox/><x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
        f"<x:AutoFill>False</x:AutoFill><x:Row>1</x:Row><x:Column>{column}</x:Column>"
        "</x:ClientData></v:shape>"
        for column in range(len(notes))
    )
    office = "urn:schemas-microsoft-com"
    return {
        f"xl/{texts}": f"<comments {MAIN}><authors><author>paretoshop</author></authors>"
        f"<commentList>{comments}</commentList></comments>",
        f"xl/{drawing}": f'<xml xmlns:v="{office}:vml" xmlns:o="{office}:office:office"'
        f' xmlns:x="{office}:office:excel"><o:shapelayout v:ext="edit">'
        f'<o:idmap v:ext="edit" data="{sheet}"/></o:shapelayout><v:shapetype id="_x0000_t202"'
        ' coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">'
        '<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/>'
        f"</v:shapetype>{boxes}</xml>",
        f"xl/worksheets/_rels/sheet{sheet}.xml.rels": _relations(
            {f"../{drawing}": "vmlDrawing", f"../{texts}": "comments"}
        ),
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
        "fonts": [f'<font>{font}<name val="Calibri"/></font>' for font in _FONTS],
        "fills": [f"<fill>{fill}</fill>" for fill in _FILLS],
        "borders": list(borders),
        "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
        "cellXfs": list(styles),
        "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }
    body = (f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in lists.items())
    return f"<styleSheet {MAIN}>{''.join(body)}</styleSheet>"
