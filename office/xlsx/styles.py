"""Every workbook has these styles, and a cell names one by its place among them."""

MOST_PLACES = 30  # Excel's own limit
HEADING, QUOTED, DAY, MOMENT = 1, 2, 3, 4

_NUMBER_FORMATS = [
    "yyyy-mm-dd",
    "yyyy-mm-dd hh:mm:ss",
    *("0." + "0" * places for places in range(1, MOST_PLACES + 1)),
]
_FIRST_OWN_FORMAT = 164  # lower numbers are those of the built-in formats
_FONT = '<sz val="11"/><name val="Calibri"/><family val="2"/>'
_PLAIN = 'fillId="0" borderId="0" xfId="0"'


def style_with_places(places: int) -> int:
    return MOMENT + places


def styles_xml() -> str:
    numbered = dict(enumerate(_NUMBER_FORMATS, start=_FIRST_OWN_FORMAT))
    formats = [f'<numFmt numFmtId="{key}" formatCode="{code}"/>' for key, code in numbered.items()]
    fills = [f'<fill><patternFill patternType="{kind}"/></fill>' for kind in ("none", "gray125")]
    styles = [
        f'<xf numFmtId="0" fontId="0" {_PLAIN}/>',
        f'<xf numFmtId="0" fontId="1" {_PLAIN} applyFont="1" applyAlignment="1">'
        '<alignment wrapText="1"/></xf>',
        f'<xf numFmtId="0" fontId="0" {_PLAIN} quotePrefix="1"/>',
        *(f'<xf numFmtId="{key}" fontId="0" {_PLAIN} applyNumberFormat="1"/>' for key in numbered),
    ]
    lists = {
        "numFmts": formats,
        "fonts": [f"<font>{_FONT}</font>", f"<font><b/>{_FONT}</font>"],
        "fills": fills,
        "borders": ["<border><left/><right/><top/><bottom/><diagonal/></border>"],
        "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
        "cellXfs": styles,
        "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }
    return "".join(
        f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in lists.items()
    )
