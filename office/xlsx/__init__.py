"""This writer makes XLSX workbooks (ECMA-376, part 1) while they are being sent.

openpyxl and XlsxWriter are several times slower, send nothing before the last row, and cut a text
that is too long for a cell.
"""

from office.xlsx.workbook import workbook_chunks

__all__ = ["workbook_chunks"]
