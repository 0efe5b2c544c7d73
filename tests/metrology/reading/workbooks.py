import io
import zipfile
from datetime import date

import odfdo
import xlwt
from openpyxl import Workbook
from openpyxl.styles import Font


class Struck(float):
    """A number with a line through it."""


def workbook(*sheets, change=lambda book: None):
    book = Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Day {number}")
        for row in rows:
            sheet.append(row)
        for line, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, Struck):
                    sheet.cell(line, column).font = Font(strike=True)
    change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xls(*sheets):
    book, file = xlwt.Workbook(), io.BytesIO()
    styles = {Struck: xlwt.easyxf("font: struck_out on"), date: xlwt.easyxf("", "DD.MM.YYYY")}
    for number, rows in enumerate(sheets, 1):
        sheet = book.add_sheet(f"Day {number}")
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(line, column, value, styles.get(type(value), xlwt.Style.default_style))
    book.save(file)
    return file.getvalue()


def ods(*sheets):
    document, file = odfdo.Document("spreadsheet"), io.BytesIO()
    document.body.clear()
    struck = odfdo.Style("table-cell", name="struck")
    struck.set_properties({"style:text-line-through-style": "solid"}, area="text")
    document.insert_style(struck, automatic=True)
    for number, rows in enumerate(sheets, 1):
        table = odfdo.Table(f"Day {number}")
        for values in rows:
            row = odfdo.Row()
            for value in values:
                row.append(odfdo.Cell(value, style="struck" if isinstance(value, Struck) else None))
            table.append(row)
        document.body.append(table)
    document.save(file)
    return file.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def edited(data, *replacements, name="xl/worksheets/sheet1.xml"):
    parts = parts_of(data)
    for old, new in replacements:
        assert old in parts[name]
        parts[name] = parts[name].replace(old, new)
    return zipped(parts)
