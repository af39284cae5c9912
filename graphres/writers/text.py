"""Tables as text: CSV that spreadsheets open safely, and JSON Lines."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import IO, Any, NamedTuple

import orjson

from graphres.messages import printable

_LIVE = frozenset("=+-@\t\r\n")  # what a spreadsheet may take for the start of a formula
_STARTS_LIVE = re.compile(r";[=+\-@]").search
_PLAIN = bytes(range(32, 127))
_NEEDS_QUOTES = re.compile('[,"\r\n]').search
_CHUNK = 1000  # rows
_number = lru_cache(maxsize=1 << 12, typed=True)(str)


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]  # None for what is unknown


def guarded(text: str) -> str:
    """Text that is no formula to a spreadsheet, and no command to a terminal.

    >>> guarded("=1+1"), guarded("Ostrel")
    ("'=1+1", 'Ostrel')
    """
    return printable("'" + text if text[:1] in _LIVE else text)


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and text[1:2] in _LIVE else text


def write_table(header: Sequence[str], rows: Iterable[Sequence[Any]], file: IO[bytes]) -> None:
    """CSV with a byte-order mark, by which spreadsheets know UTF-8. Guard the cells first."""
    piped = file is getattr(sys.stdout, "buffer", None)
    text = io.TextIOWrapper(file, "utf-8" if piped else "utf-8-sig", newline="")
    try:
        table = csv.writer(text)
        table.writerow(header)
        table.writerows(rows)
    finally:
        text.detach()


def write_csv(table: Table, file: IO[bytes]) -> None:
    """Few cells need a guard or quotes, so whole columns are tested, which is far faster."""
    write_table(table.columns, (), file)
    rows = iter(table.rows)
    while chunk := list(islice(rows, _CHUNK)):
        lines = map(",".join, zip(*map(_cells, zip(*chunk, strict=True)), strict=True))
        file.write("\r\n".join([*lines, ""]).encode())


def _cells(column: Sequence[Any]) -> Iterable[str]:
    kinds = set(map(type, column))
    if kinds <= {int, float}:
        return map(_number, column)
    text = ";".join(("", *column)) if kinds == {str} else '"'
    if '"' in text or not _is_safe(text):
        return map(_cell, column)
    return [f'"{cell}"' if "," in cell else cell for cell in column] if "," in text else column


def _cell(value: Any) -> str:
    text = guarded(value) if type(value) is str else "" if value is None else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES(text) else text


def _is_safe(cells: str) -> bool:
    """For cells that each follow a semicolon."""
    is_plain = (
        not cells.encode().translate(None, _PLAIN) if cells.isascii() else cells.isprintable()
    )
    return is_plain and not _STARTS_LIVE(cells)


def write_jsonl(table: Table, file: IO[bytes]) -> None:
    for row in table.rows:
        file.write(orjson.dumps(dict(zip(table.columns, row, strict=True))) + b"\n")
