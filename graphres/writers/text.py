"""Tables as text: CSV that spreadsheets open safely, and JSON Lines."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import IO, Any, NamedTuple

import orjson

from graphres.messages import printable

_LIVE = frozenset("=+-@\t\r\n")  # what a spreadsheet may take for the start of a formula
_STARTS_LIVE = re.compile(r"\n[=+\-@]").search
_CHUNK = 200  # rows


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
    rows = iter(table.rows)
    chunks = iter(lambda: list(islice(rows, _CHUNK)), [])
    write_table(table.columns, chain.from_iterable(map(_guarded_rows, chunks)), file)


def _guarded_rows(rows: list[Sequence[Any]]) -> Iterable[Sequence[Any]]:
    """Few cells need a guard, so whole columns are tested first, which is several times faster."""
    columns: list[Any] = list(zip(*rows, strict=True))
    for at, cells in enumerate(columns):
        kinds = set(map(type, cells))
        if str in kinds and (len(kinds) > 1 or not _is_safe(cells)):
            columns[at] = [guarded(cell) if type(cell) is str else cell for cell in cells]
    return zip(*columns, strict=True)


def _is_safe(texts: Sequence[str]) -> bool:
    return "".join(texts).isprintable() and not _STARTS_LIVE("\n" + "\n".join(texts))


def write_jsonl(table: Table, file: IO[bytes]) -> None:
    for row in table.rows:
        file.write(orjson.dumps(dict(zip(table.columns, row, strict=True))) + b"\n")
