"""The first rows of a table, and what its columns are taken for, so that a user can choose."""

import io
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from itertools import islice

from graphres.errors import InputError
from graphres.readers import files
from graphres.readers.formats.detection import detect
from graphres.readers.formats.tables import columns, csv, staff, table
from graphres.readers.load import source_of
from graphres.readers.source import Source, Unreadable

_ROWS = 5  # below the header
_COLUMNS = 100
_CHARACTERS = 80  # of a cell below the header


@dataclass(slots=True)
class Preview:
    header: list[str]
    rows: list[list[str]]
    columns: dict[str, str | None]  # for each field that can be chosen, the header taken for it


def preview(data: bytes, name: str, encoding: str | None, of_staff: bool) -> Preview:
    """Raises `InputError` if the file is no table."""
    try:
        with files.explain_damage():
            given = files.File(name, partial(io.BytesIO, data), asked_for=True)
            file = next(files.unpack(given, len(data)), given)
            rows = _top(source_of(file, None, encoding))
    except (Unreadable, UnicodeError) as error:
        raise InputError(f"{name}: {error}") from error
    if not rows:
        raise InputError(f"{name}: it has no rows")
    score, index = table.find_header(rows, {})
    if of_staff or not score:  # the first of the fullest rows
        index = max(range(len(rows[:10])), key=lambda at: sum(map(bool, rows[at])))
    header = [cell.strip() for cell in rows[index][:_COLUMNS]]
    below = rows[index + 1 : index + 1 + _ROWS]
    shown = [[cell[:_CHARACTERS] for cell in row[: len(header)]] for row in below]
    return Preview(header, shown, (staff.guesses if of_staff else columns.guesses)(header))


def _top(source: Source) -> list[list[str]]:
    kind = detect(source)
    if kind == "tables.xlsx":
        sheets = import_module("graphres.readers.formats.tables.xlsx").sheets(source)
        tables = (rows for _, rows in sheets)
    elif kind == "tables.csv":
        tables = (rows for rows in [csv.read_rows(source)[0]])
    else:
        raise Unreadable("only the columns of a CSV or Excel file can be chosen")
    tops = [[cells for _, cells in islice(rows, table.PREAMBLE) if any(cells)] for rows in tables]
    return max(tops, key=len, default=[])
