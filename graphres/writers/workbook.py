"""Tables as the sheets of an Excel workbook.

XlsxWriter makes the workbook with its styles, headers, widths and filters. The rows are put into
its sheets as XML afterwards, since writing them through it, cell by cell, is five times slower.
"""

import io
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import lru_cache
from itertools import chain, count, islice
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from graphres.messages import printable
from graphres.writers.text import Table

MOST_ROWS = 2**20 - 1  # under a header; a longer table goes on in a further sheet
_LONGEST_CELL = 32_767  # UTF-16 units
_SAMPLE = 200  # rows that decide the widths
_WIDEST = 60
_IN_MEMORY = 2**24  # bytes of a sheet's rows; more go to a temporary file
_TEXT_STYLE = 2  # XlsxWriter numbers formats from 1 as they are first used, and the header is first

_PLACEHOLDER = re.compile(rb'<row r="2".*?</row>')
_DIMENSION = re.compile(rb'(<dimension ref="A1:[A-Z]+)2"')
# Excel reads "_x0041_" as "A", and XML cannot hold the other characters.
_NEEDS_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)|[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class _Sheet(NamedTuple):
    xml: IO[bytes]  # its rows under the header
    rows: int


def write_workbook(tables: Mapping[str, Table], file: IO[bytes]) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    outline = io.BytesIO()
    sheets: dict[str, _Sheet] = {}  # by name in the archive
    with ExitStack() as temporary:
        try:
            with xlsxwriter.Workbook(outline, {"constant_memory": True}) as book:
                for title, columns, top, rest in _split(tables):
                    xml = temporary.enter_context(SpooledTemporaryFile(_IN_MEMORY))
                    rows = _write_rows(len(columns), chain(top, rest), xml)
                    _add_outline(book, title, columns, top, rows)
                    sheets[f"xl/worksheets/sheet{len(sheets) + 1}.xml"] = _Sheet(xml, rows)
        except FileCreateError as error:
            raise error.args[0] from None  # the `OSError`, which the caller explains
        _fill(outline, sheets, file)


def _split(
    tables: Mapping[str, Table],
) -> Iterator[tuple[str, Sequence[str], list[Sequence[Any]], Iterator[Sequence[Any]]]]:
    """Each sheet's title, its columns, its first rows, and the rest, which must be read next."""
    for name, table in tables.items():
        rows = iter(table.rows)
        for part in count(1):
            top = list(islice(rows, min(_SAMPLE, MOST_ROWS)))
            if part > 1 and not top:
                break
            title = name if part == 1 else f"{name} {part}"
            yield title, table.columns, top, islice(rows, MOST_ROWS - len(top))


def _add_outline(
    book: Any, title: str, columns: Sequence[str], top: list[Sequence[Any]], rows: int
) -> None:
    sheet = book.add_worksheet(title)
    for at, column in enumerate(columns):
        lengths = sorted(len(str(row[at])) for row in top if row[at] is not None) or [0]
        usual = lengths[len(lengths) * 9 // 10]
        sheet.set_column(at, at, min(max(usual + 2, len(column) + 4), _WIDEST))
    sheet.write_row(0, 0, columns, book.add_format({"bold": True, "bottom": 1}))
    as_text = book.add_format({"num_format": "@"})  # or an edited "1-2" would become a date
    sheet.write_blank(1, 0, None, as_text)  # the placeholder for the rows
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows, len(columns) - 1)


def _write_rows(width: int, rows: Iterable[Sequence[Any]], xml: IO[bytes]) -> int:
    """Returns how many there were."""
    from xlsxwriter.utility import xl_col_to_name

    letters = [xl_col_to_name(at) for at in range(width)]
    number = 1
    for number, row in enumerate(rows, 2):
        cells = [
            f'<c r="{letter}{number}"{_text(cell) if isinstance(cell, str) else _number(cell)}</c>'
            for letter, cell in zip(letters, row, strict=True)
            if cell is not None
        ]
        xml.write(f'<row r="{number}">{"".join(cells)}</row>'.encode())
    return number - 1


def _number(value: float) -> str:
    return f"><v>{value:.16G}</v>"


@lru_cache(maxsize=256)  # a paper's cells come again with each of its mentions
def _text(text: str) -> str:
    text = _fitted(printable(text)).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    if "_x" in text or not text.isprintable():
        text = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    space = "" if text == text.strip() else ' xml:space="preserve"'
    return f' s="{_TEXT_STYLE}" t="inlineStr"><is><t{space}>{text}</t></is>'


def _fitted(text: str) -> str:
    if len(text) * 2 <= _LONGEST_CELL:
        return text
    units = text.encode("utf-16-le", "surrogatepass")
    if len(units) <= _LONGEST_CELL * 2:
        return text
    return units[: (_LONGEST_CELL - 1) * 2].decode("utf-16-le", "ignore") + "…"


def _fill(outline: IO[bytes], sheets: Mapping[str, _Sheet], file: IO[bytes]) -> None:
    """Copy the workbook, with each sheet's rows for its placeholder."""
    with ZipFile(outline) as source, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as target:
        for name in source.namelist():
            content = source.read(name)
            if name not in sheets:
                with target.open(name, "w") as part:
                    part.write(content)
                continue
            xml, rows = sheets[name]
            head, tail = _PLACEHOLDER.split(content)
            # Only where it is needed, since some programs cannot read ZIP64.
            with target.open(name, "w", force_zip64=xml.tell() > 2**30) as part:
                part.write(_DIMENSION.sub(rb'\g<1>%d"' % (rows + 1), head))
                xml.seek(0)
                shutil.copyfileobj(xml, part)
                part.write(tail)
