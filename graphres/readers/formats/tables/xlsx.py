"""Excel workbooks. Every sheet that has an authors column is read."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import openpyxl

from graphres.readers import fields
from graphres.readers.formats.tables import table, xls
from graphres.readers.source import Source, Unreadable
from graphres.records import Paper

_ROWS = 1 << 20  # Excel's own limit
_NO_WORKBOOKS = {  # by a part that only they have
    "word/document.xml": "a Word document: export its references as RIS, or put them in a table",
    "ppt/presentation.xml": "a PowerPoint presentation, and no bibliography",
    "xl/workbook.bin": "a binary .xlsb workbook: save it as .xlsx or CSV",
    "content.xml": "an OpenDocument file: save its table as .xlsx or CSV",
}


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "Excel"
    unread = []
    has_table = False
    for title, rows in sheets(source):
        try:
            papers = table.read(source, rows, "Excel")
        except table.NoHeader as error:
            unread.append((title, error))
        else:
            has_table = True
            yield from papers
    if unread and not has_table:
        raise max((error for _, error in unread), key=_tells_most)
    for title, cause in unread:
        if isinstance(cause, table.NotPapers):
            source.note(f"sheet {title!r} is left out, as it seems to be {cause.seems}")
        else:
            source.note(f"sheet {title!r} has no authors column and is left out")


def _tells_most(error: table.NoHeader) -> tuple[bool, bool]:
    return isinstance(error, table.NotPapers), "among" in str(error)


def sheets(source: Source) -> Iterator[tuple[str, Iterator[table.Cells]]]:
    """Each sheet's title and rows."""
    if source.start.startswith(xls.MAGIC):
        for title, values in xls.sheets(source):
            label = f"sheet {title!r}, "
            yield title, ((f"{label}row {n}", list(map(as_text, row))) for n, row in values)
        return
    with source.open() as file:
        with _explained():
            parts = zipfile.ZipFile(file).namelist()
        for part, document in _NO_WORKBOOKS.items():
            if part in parts:
                raise Unreadable(f"this is {document}")
        with _explained():
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            for sheet in book.worksheets:
                label = f"sheet {sheet.title!r}, " if len(book.worksheets) > 1 else ""
                yield sheet.title, _rows(sheet, label)


def as_text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return fields.text(value) or str(value)


def _rows(sheet: Any, label: str) -> Iterator[table.Cells]:
    sheet.reset_dimensions()  # some programs declare too small a range
    rows = sheet.iter_rows(values_only=True)
    for number in range(1, _ROWS + 2):
        with _explained():
            row = next(rows, None)
        if row is None:
            return
        if any(value is not None for value in row):
            yield f"{label}row {number}", [as_text(value) for value in row]
    raise Unreadable(f"a sheet has more than the limit of {_ROWS:,} rows")


@contextmanager
def _explained() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other things not read
            yield
    except Exception as error:  # openpyxl lets through whatever a damaged file causes
        raise Unreadable("not a readable .xlsx workbook: save it as CSV") from error
