"""These are the XML parts of a workbook that stand around its rows."""

from collections.abc import Sequence

from office.xlsx.cells import escaped, headings_xml
from office.xlsx.styles import HEADING, styles_xml

SHEET_END = "</sheetData></worksheet>"

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_BOOK, _STYLES = "xl/workbook.xml", "xl/styles.xml"


def sheet_path(number: int) -> str:
    return f"xl/worksheets/sheet{number}.xml"


def sheet_start(columns: Sequence[tuple[str, int]]) -> str:
    widths = "".join(
        f'<col min="{place}" max="{place}" width="{width}" customWidth="1"/>'
        for place, (_, width) in enumerate(columns, start=1)
    )
    return (
        f'{_DECLARATION}<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f'<selection pane="bottomLeft"/></sheetView></sheetViews><cols>{widths}</cols><sheetData>'
        + headings_xml([heading for heading, _ in columns], HEADING)
    )


def other_parts(titles: Sequence[str]) -> dict[str, str]:
    """Each part that is no sheet is given by its path."""
    sheets = [sheet_path(number) for number in range(1, len(titles) + 1)]
    related = dict.fromkeys(sheets, "worksheet") | {_STYLES: "styles"}
    within_the_book = {path.removeprefix("xl/"): kind for path, kind in related.items()}
    parts = {
        _STYLES: f'<styleSheet xmlns="{_MAIN}">{styles_xml()}</styleSheet>',
        _BOOK: _book(titles),
        "xl/_rels/workbook.xml.rels": _relationships(within_the_book),
        "_rels/.rels": _relationships({_BOOK: "officeDocument"}),
        "[Content_Types].xml": _content_types(related | {_BOOK: "sheet.main"}),
    }
    return {path: _DECLARATION + xml for path, xml in parts.items()}


def _book(titles: Sequence[str]) -> str:
    names = (escaped(title).replace('"', "&quot;") for title in titles)
    sheets = "".join(
        f'<sheet name="{name}" sheetId="{number}" r:id="rId{number}"/>'
        for number, name in enumerate(names, start=1)
    )
    return (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>"
    )


def _relationships(kinds: dict[str, str]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(kinds.items(), start=1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{listed}</Relationships>'


def _content_types(kinds: dict[str, str]) -> str:
    listed = "".join(
        f'<Override PartName="/{path}" ContentType="{_TYPE}.{kind}+xml"/>'
        for path, kind in kinds.items()
    )
    return (
        f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{listed}</Types>'
    )
