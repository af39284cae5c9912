"""Open a workbook so that its cells can be changed and saved as .xlsx."""

import io
import posixpath
import re
import warnings
import zipfile
from typing import Any

from graphres.readers import fields
from graphres.readers.formats.tables import xls
from graphres.readers.source import Source, Unreadable

_RELATIONSHIP = re.compile(rb"""<Relationship\s[^<>]*?\bTarget=["']([^"'<>]*)["'][^<>]*/>""")


def opened(source: Source, data: bytes) -> Any:
    """The workbook, as openpyxl holds it."""
    import openpyxl

    try:
        if data.startswith(xls.MAGIC):
            return _values_only(source)
        with warnings.catch_warnings(action="ignore"):  # about what it does not keep
            return openpyxl.load_workbook(_without_dead_links(data), rich_text=True)
    except Unreadable:
        raise
    except Exception as error:  # openpyxl lets through whatever an odd file causes
        raise Unreadable("this workbook cannot be copied: save it anew, or as CSV") from error


def _values_only(source: Source) -> Any:
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in xls.sheets(source):
        sheet = book.create_sheet(title)
        for number, values in rows:
            for column, value in enumerate(values, 1):
                if isinstance(value, str):
                    sheet.cell(number, column, fields.CONTROL.sub(" ", value)).data_type = "s"
                elif value is not None:
                    sheet.cell(number, column, value)
    return book


def _without_dead_links(data: bytes) -> io.BytesIO:
    """R's openxlsx links each sheet to drawings that it does not write."""
    mended = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(mended, "w") as new:
        parts = set(old.namelist())
        for name in old.namelist():
            content = old.read(name)
            if name.startswith("xl/worksheets/_rels/"):
                for link in _RELATIONSHIP.finditer(content):
                    target = posixpath.normpath(posixpath.join("/xl/worksheets", link[1].decode()))
                    if target.lstrip("/") not in parts and b"External" not in link[0]:
                        content = content.replace(link[0], b"")
            new.writestr(name, content)
    return mended
