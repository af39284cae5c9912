"""Read the CSV files that say something of each mention: labels, claims and results."""

import csv
import gzip
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from graphres.errors import InputError
from graphres.records import mention_id
from graphres.writers import is_gzip, unguarded

Truth = dict[str, tuple[str, str]]
"""Each labelled mention's person and its group, the ambiguous name that it falls under."""


@dataclass
class Result:
    """A result file by mention id. Names and confidence are empty where it has no such column."""

    authors: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    confidence: dict[str, float] = field(default_factory=dict)


def read_truth(path: str | Path) -> Truth:
    """Read `paper_id,position,person` and, if it is there, `group`."""
    truth: Truth = {}
    for line, mention, row in _rows(path, "person"):
        if not row["person"]:
            raise InputError(f"{path}, line {line}: the person is empty.")
        if mention in truth and truth[mention][0] != row["person"]:
            raise InputError(f"{path}, line {line}: {mention} was already labelled otherwise.")
        truth[mention] = row["person"], row.get("group") or ""
    return truth


def read_mentions(path: str | Path) -> set[str]:
    """The mentions that any file with `paper_id,position` names."""
    return {mention for _, mention, _ in _rows(path)}


def read_result(path: str | Path) -> Result:
    """Read `paper_id,position,author_id` and, if they are there, `name` and `confidence`."""
    result = Result()
    for line, mention, row in _rows(path, "author_id"):
        if not (author := row["author_id"]):
            continue  # not resolved yet; `score` objects if it is labelled
        if result.authors.setdefault(mention, author) != author:
            raise InputError(f"{path}, line {line}: {mention} already has another author_id.")
        if name := row.get("name"):
            result.names[mention] = name
        if text := row.get("confidence"):
            result.confidence[mention] = _probability(text, f"{path}, line {line}")
    return result


def _probability(text: str, place: str) -> float:
    try:
        if 0 <= (value := float(text)) <= 1:
            return value
    except ValueError:
        pass
    raise InputError(f"{place}: the confidence {text!r} is not a number from 0 to 1.")


def _rows(path: str | Path, *needed: str) -> Iterator[tuple[int, str, dict[str, str]]]:
    opener = gzip.open if is_gzip(path) else open
    try:
        with opener(path, "rt", encoding="utf-8-sig", newline="") as file:
            first = file.readline()
            separator = max(",;\t", key=first.count)  # spreadsheets save with any of these
            header = [
                cell.strip().lower() for cell in next(csv.reader([first], delimiter=separator))
            ]
            if missing := [
                name for name in ("paper_id", "position", *needed) if name not in header
            ]:
                raise InputError(f"{path}, line 1: the header lacks {', '.join(missing)}.")
            table = csv.reader(file, delimiter=separator)
            for cells in table:
                if any(cells):
                    line = table.line_num + 1
                    yield line, *_mention(header, cells, f"{path}, line {line}")
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text: save it as CSV in UTF-8.") from error
    except (OSError, EOFError, zlib.error, csv.Error) as error:
        raise InputError(
            f"Cannot read {path}: {getattr(error, 'strerror', '') or error}."
        ) from error


def _mention(header: list[str], cells: list[str], place: str) -> tuple[str, dict[str, str]]:
    if len(cells) != len(header):
        raise InputError(f"{place}: {len(cells)} cells under a header of {len(header)}.")
    row = dict(zip(header, cells, strict=True))
    paper, position = row["paper_id"], row["position"].strip()
    if not position.isdecimal() or len(position) > 9:
        raise InputError(f"{place}: the position {position[:20]!r} is not a count from 0.")
    return mention_id(unguarded(paper), int(position)), row
