"""Delimited text, whatever its separator."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from graphres.readers import limits
from graphres.readers.formats.databases import wos
from graphres.readers.formats.tables import columns, table
from graphres.readers.source import Source, Unreadable, too_long
from graphres.records import Paper

_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')


def read(source: Source) -> Iterator[Paper]:
    rows, is_wos = read_rows(source)
    return table.read(source, rows, "tab-delimited" if is_wos else "CSV")


def read_rows(source: Source) -> tuple[Iterator[table.Cells], bool]:
    """The rows, and whether they are Web of Science's."""
    separator, width, is_wos = dialect(source)
    return _unquoted(source) if is_wos else _rows(source, separator, width), is_wos


def dialect(source: Source) -> tuple[str, int, bool]:
    """The separator, the header's width, and whether the file is Web of Science's."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.RECORD))
    text = source.start.decode(source.encoding, "replace").replace("\ufeff", "")
    tops = {separator: _top(text, separator) for separator in ",\t;|"}
    headers = {separator: table.find_header(top, source.columns) for separator, top in tops.items()}
    separator = max(
        tops, key=lambda s: (headers[s][0], len(tops[s][headers[s][1]]) if tops[s] else 0)
    )
    header = tops[separator][headers[separator][1]] if tops[separator] else []
    if len(header) == 1 and headers[separator][0]:  # one column, so nothing separates
        return "\x1f", 1, False
    is_wos = separator == "\t" and wos.fits([columns.normal(cell) for cell in header])
    return separator, len(header), is_wos


def _top(text: str, separator: str) -> list[list[str]]:
    """Line by line, so that a stray quote in a title above cannot hide the header."""
    lines = islice(
        filter(lambda line: line.strip(" ,;\t|"), re.split("[\r\n]", text)), table.PREAMBLE
    )
    top = [_lenient(line, separator) for line in lines]
    reader = csv.reader(re.split(r"(?<=\n)", text.replace("\r", "\n")), delimiter=separator)
    return [*top, *islice(filter(any, reader), 3)]  # a header cell may hold a line break


def _lenient(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True), [])


def _unquoted(source: Source) -> Iterator[table.Cells]:
    """Web of Science quotes nothing, though titles start with quotes. Spreadsheets add them."""
    for number, line in enumerate(source.lines(), 1):
        cells = line.rstrip("\n").split("\t")
        yield number, list(map(_without_quotes, cells))


def _without_quotes(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell)
    return quoted[1].replace('""', '"') if quoted else cell


def _rows(source: Source, separator: str, width: int) -> Iterator[table.Cells]:
    """Each row with its first line. A stray quote costs its own line and swallows no others."""
    lines = enumerate(source.lines(), 1)
    again: deque[tuple[int, str]] = deque()
    taken: list[tuple[int, str]] = []
    size = 0
    reread = 0

    def feed() -> Iterator[str]:
        nonlocal size
        while line := again.popleft() if again else next(lines, None):
            size = len(line[1]) + (size if taken else 0)
            taken.append(line)
            if size > limits.RECORD:
                raise too_long(taken[0][0])
            yield line[1]

    while True:
        try:
            for cells in csv.reader(
                feed(), delimiter=separator, skipinitialspace=True, strict=True
            ):
                if len(cells) != width and _swallowed_rows(taken, separator, width):
                    raise csv.Error
                yield taken[0][0], cells
                taken.clear()
            return
        except csv.Error:
            (number, line), *others = taken
            taken.clear()
            again.extendleft(reversed(others))
            reread = reread + len(others)
            if reread > 100_000 + 20 * number:
                raise Unreadable("too many quotes are never closed", number) from None
            cells = _lenient(line, separator)
            if separator == "\t" and len(cells) != width:
                cells = line.rstrip("\n").split("\t")
            if len(cells) == width and (line.count('"') % 2 == 0 or separator == "\t"):
                yield number, cells
            else:
                source.skip(number, "a quote is never closed, or stands alone inside a cell")


def _swallowed_rows(taken: list[tuple[int, str]], separator: str, width: int) -> bool:
    return any(len(_lenient(line, separator)) == width for _, line in taken[1:])
