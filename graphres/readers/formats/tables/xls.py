"""Excel's old binary workbooks, which Web of Science still writes."""

import io
from collections.abc import Iterator
from typing import Any

from graphres.readers.source import Source, Unreadable

MAGIC = b"\xd0\xcf\x11\xe0"  # of any old Office file, and of a new one with a password

Rows = list[tuple[int, list[Any]]]  # each row's number, from 1, and its values


def sheets(source: Source) -> Iterator[tuple[str, Rows]]:
    """Each sheet's title and rows."""
    import xlrd

    with source.open() as file:
        data = file.read()
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except Exception as error:  # xlrd lets through whatever a damaged file causes
        raise Unreadable(
            "an old Office file that is damaged, protected by a password, or no workbook: "
            "save it as .xlsx or CSV"
        ) from error

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return None if cell.ctype == xlrd.XL_CELL_ERROR or cell.value == "" else cell.value

    for sheet in book.sheets():
        rows = ([value(cell) for cell in row] for row in sheet.get_rows())
        yield sheet.name, [(number, row) for number, row in enumerate(rows, 1) if row]
