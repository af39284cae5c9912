"""Read a list of DOIs: one or more a line, or a table with a column of them."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from graphres.errors import InputError
from graphres.messages import count
from graphres.readers import decoding, fields

_MOST_BYTES = 64 * 2**20
_MOST_TITLE_LINES = 10  # above a table's header
# A DOI may itself hold a comma or a semicolon, so those part two only before the next one.
_BETWEEN = re.compile(r"\s+|[,;](?=(?:https?://\S*?|doi:)?10\.\d{4})", re.IGNORECASE)
_HEADER = re.compile(r"\W*(?:\w+[ _])?dois?\W*", re.IGNORECASE)


@dataclass(frozen=True)
class DoiList:
    dois: tuple[str, ...] = ()  # distinct, bare and in lower case
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.dois)


def read_dois(source: str | Path | Iterable[str]) -> DoiList:
    """From a file, or from its lines.

    >>> read_dois(["https://doi.org/10.1000/A, 10.1000/b;2-X", "10.1000/a"]).dois
    ('10.1000/a', '10.1000/b;2-x')
    """
    if isinstance(source, str | PathLike):
        name = str(source)
        lines = _text(Path(source)).splitlines()
    else:
        name = "The list"
        lines = list(map(str, source))
    dois: dict[str, None] = {}
    without = []
    for number, cell in _cells(lines, name):
        found = [doi for word in _BETWEEN.split(cell) if (doi := fields.doi(word.strip("\"'")))]
        dois.update(dict.fromkeys(found))
        if not found:
            without.append(number)
    if not dois:
        raise InputError(f"{name} has no DOI. Give one a line, as in 10.1000/xyz123.")
    notes = []
    if without:
        lacking = count(len(without), "line has", "lines have")
        notes.append(f"{name}: {lacking} no DOI, the first being line {without[0]:,}.")
    return DoiList(tuple(dois), tuple(notes))


def _text(path: Path) -> str:
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(f"{path} is over {_MOST_BYTES >> 20} MB. Split the list.")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    text = data.decode(decoding.marked(data[:4096]) or "utf-8", "replace").lstrip("\ufeff")
    if "\0" in text:
        raise InputError(f"{path} is not text. Save the DOIs as CSV, or one a line.")
    return text


def _cells(lines: list[str], name: str) -> Iterator[tuple[int, str]]:
    """Each line's number, and the part of it that should be DOIs. Empty lines are passed over."""
    for above, line in enumerate(lines[:_MOST_TITLE_LINES]):
        for delimiter in "\t;,":
            header = line.split(delimiter)
            if len(header) > 1 and any(map(_HEADER.fullmatch, header)):
                return _column(lines, above, delimiter, name)
        if fields.doi(line):
            break
    numbered = enumerate(lines, 1)
    return ((k, line) for k, line in numbered if line.strip() and not _HEADER.fullmatch(line))


def _column(lines: list[str], above: int, delimiter: str, name: str) -> Iterator[tuple[int, str]]:
    """Of a table whose header has so many lines `above` it."""
    rows = csv.reader(lines[above:], delimiter=delimiter)
    try:
        header = next(rows)
        columns = [at for at, cell in enumerate(header) if _HEADER.fullmatch(cell)] or [0]
        for row in rows:
            if any(row):
                yield above + rows.line_num, "".join(row[columns[0] : columns[0] + 1])
    except csv.Error as error:
        raise InputError(f"{name}, line {above + rows.line_num}: {error}") from error
