"""Read the CSV files that say something of each mention: labels, claims and results."""

import csv
import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from graphres.errors import InputError
from graphres.records import mention_id
from graphres.writers.files import is_gzip
from graphres.writers.text import unguarded


class LabelRow(NamedTuple):
    place: str  # the file and the line, for errors
    cells: dict[str, str]  # by column

    def key(self, prefix: str = "") -> tuple[str, int]:
        """The record id and the position in the columns `paper_id` and `position`."""
        position = self.cells[prefix + "position"]
        if not position.isdecimal() or len(position) > 9:
            raise InputError(f"{self.place}: the position {position[:20]!r} is not a count from 0.")
        return unguarded(self.cells[prefix + "paper_id"]), int(position)

    def mention(self) -> str:
        return mention_id(*self.key())

    def person(self) -> str:
        if not self.cells["person"]:
            raise InputError(f"{self.place}: the person is empty.")
        return self.cells["person"]


def read(path: str | Path, *needed: str) -> Iterator[LabelRow]:
    """The rows of a file that has the columns `paper_id`, `position` and those `needed`."""
    opener = gzip.open if is_gzip(path) else open
    try:
        with opener(path, "rt", encoding="utf-8-sig", newline="") as file:
            first = file.readline().lower()
            separator = max(",;\t", key=first.count)  # spreadsheets save with any of these
            header = [cell.strip() for cell in next(csv.reader([first], delimiter=separator))]
            missing = [c for c in ("paper_id", "position", *needed) if c not in header]
            if missing:
                raise InputError(f"{path}, line 1: the header lacks {', '.join(missing)}.")
            table = csv.reader(file, delimiter=separator)
            for row in table:
                place = f"{path}, line {table.line_num + 1}"
                cells = [cell.strip() for cell in row]
                if not any(cells):
                    continue
                # People leave off an empty last cell, and spreadsheets add some.
                if len(cells) < len(header) - 1 or any(cells[len(header) :]):
                    cause = f"{len(cells)} cells under a header of {len(header)}"
                    raise InputError(f"{place}: {cause}.")
                yield LabelRow(place, dict(zip(header, [*cells, ""], strict=False)))
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text: save it as CSV in UTF-8.") from error
    except (OSError, EOFError, zlib.error, csv.Error) as error:
        cause = getattr(error, "strerror", "") or str(error)
        raise InputError(f"Cannot read {path}: {cause}.") from error
