"""A file's bytes with labels in its records, and all else as it was."""

import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

from anyascii import anyascii

from graphres.readers import decoding
from graphres.readers.formats.tables import columns, csv
from graphres.readers.formats.tables.table import PlacedRow
from graphres.readers.rewriting import bibtex, tables, tagged, workbooks
from graphres.readers.rewriting.fields import Edit, RecordLabels, edited
from graphres.readers.source import Place, Source, Unreadable

_BREAK = re.compile(r"\r\n|\r|\n")
_SHEET_ROW = re.compile(r"(?:sheet (.*), )?row (\d+)", re.S)


class Placed(NamedTuple):
    """A record as its reader found it."""

    place: Place
    raw: Any
    labels: RecordLabels
    format: str


Rewriter = Callable[[Source, bytes, list[Placed]], bytes]


def _in_text(find: Callable[[Source, str, list[int], list[Placed]], Iterator[Edit]]) -> Rewriter:
    def rewrite(source: Source, data: bytes, records: list[Placed]) -> bytes:
        encoding = source.encoding
        text = data.decode(encoding, decoding.KEEP)
        if _encoded(text, encoding) != data:
            raise Unreadable(f"its bytes would change as {encoding}: save it as UTF-8 first")
        lines = [
            0,
            0,
            *(line_break.end() for line_break in _BREAK.finditer(text)),
        ]  # offsets, from line 1
        edits = find(source, text, lines, records)
        return _encoded(
            edited(text, ((a, b, _fit(new, encoding)) for a, b, new in edits)), encoding
        )

    return rewrite


def _encoded(text: str, encoding: str) -> bytes:
    try:
        return text.encode(encoding, "surrogateescape")
    except UnicodeError:
        return b""


def _fit(text: str, encoding: str) -> str:
    """Spell in ASCII what the file's code page lacks. Labels differ in more than accents."""
    if text.isascii() or _encoded(text, encoding):
        return text
    return "".join(letter if _encoded(letter, encoding) else anyascii(letter) for letter in text)


def _in_tagged(edit: Callable[[str, RecordLabels], list[Edit]]) -> Rewriter:
    def find(_: Source, text: str, lines: list[int], records: list[Placed]) -> Iterator[Edit]:
        starts = [lines[int(record.place)] for record in records]
        for record, start, end in zip(records, starts, [*starts[1:], len(text)], strict=True):
            for first, last, new in edit(text[start:end], record.labels):
                yield start + first, start + last, new

    return _in_text(find)


def _in_bibtex(_: Source, text: str, lines: list[int], records: list[Placed]) -> Iterator[Edit]:
    starts = [0]
    for record in records:
        offset = max(lines[int(record.place)], starts[-1])
        starts.append(bibtex.start_of(text, record.raw["ID"], offset))
    for record, start, end in zip(records, starts[1:], [*starts[2:], len(text)], strict=True):
        for first, last, new in bibtex.in_entry(text[start:end], record.labels, record.raw):
            yield start + first, start + last, new


def _changes(source: Source, records: list[Placed]) -> Iterator[tuple[PlacedRow, tables.Changes]]:
    layout_of = cache(lambda header: columns.guess(list(header), source.columns))
    for _, raw, labels, format in records:
        if isinstance(raw, list):
            yield from tables.in_rows(raw, labels, layout_of(tuple(raw[0].header)))
        else:
            export = format.rpartition(" ")[0]
            yield raw, tables.in_row(raw, labels, layout_of(tuple(raw.header)), export)


def _index(row: PlacedRow, at: int) -> int:
    """Where a cell stands in the file. Scopus's surplus cells come before its correspondence."""
    return at + row.surplus if row.header[at] == "correspondence address" else at


def _in_csv(source: Source, text: str, lines: list[int], records: list[Placed]) -> Iterator[Edit]:
    separator, _, is_wos = csv.dialect(source)
    mark = re.escape(separator)
    inside = r'[^"\t\r\n]' if is_wos else '[^"]'
    cell = re.compile(rf'\ufeff? *(?:("(?:{inside}|"")*+")(?=[{mark}\r\n]|$)|[^{mark}\r\n]*)')
    for row, changes in _changes(source, records):
        wanted = {_index(row, at): new for at, new in changes.items()}
        start = lines[int(row.place)]
        for at in range(max(wanted, default=-1) + 1):
            cell_match = cell.match(text, start)
            assert cell_match  # it may match nothing
            new = wanted.get(at)
            if new is not None:
                if cell_match[1] or (not is_wos and re.search(rf'[{mark}\r\n]|^"', new)):
                    new = '"' + new.replace('"', '""') + '"'
                ending = re.search(r"\r\n|\r", cell_match[0])
                new = new.replace("\n", ending[0]) if ending else new
                yield cell_match.end() - len(cell_match[0].lstrip("\ufeff ")), cell_match.end(), new
            start = cell_match.end() + 1


def _in_workbook(source: Source, data: bytes, records: list[Placed]) -> bytes:
    by_sheet: dict[str | None, list[tuple[int, int, str]]] = defaultdict(list)
    for row, changes in _changes(source, records):
        where = _SHEET_ROW.fullmatch(str(row.place))
        assert where
        by_sheet[where[1]] += [(int(where[2]), _index(row, at) + 1, t) for at, t in changes.items()]
    book = workbooks.opened(source, data)
    file = io.BytesIO()
    for sheet in book.worksheets:
        for number, column, text in by_sheet[repr(sheet.title)] or by_sheet[None]:
            cell = sheet.cell(number, column)
            cell.value = text
            cell.data_type = "s"
    book.save(file)
    return file.getvalue()


REWRITERS: dict[str, Rewriter] = {
    "bibtex": _in_text(_in_bibtex),
    "tagged.ris": _in_tagged(tagged.in_ris),
    "tagged.wos": _in_tagged(tagged.in_wos),
    "tables.csv": _in_text(_in_csv),
    "tables.xlsx": _in_workbook,
}
"""By the module that reads the format."""
