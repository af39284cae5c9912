"""A labelled collection: papers, and who some of their mentions are."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from graphres import readers
from graphres.errors import InputError
from graphres.records import Paper, mention_id


@dataclass
class Collection:
    name: str
    papers: list[Paper]
    truth: dict[str, str]  # mention id to person
    differ: list[tuple[str, str]] = field(default_factory=list)


def read(folder: Path) -> Collection:
    """Read `papers.*`, `truth.csv` and, if it is there, `differ.csv`."""
    files = sorted(folder.glob("papers.*"))
    if not files or not (folder / "truth.csv").is_file():
        raise InputError(f"{folder}: a labelled collection needs papers.jsonl and truth.csv")
    papers, _ = readers.read(files, strict=True)
    mentions = {
        (record, str(position)): mention_id(paper.id, target)
        for paper in papers
        for record, position, _, target in readers.rows(paper)
    }

    def mention(place: str, record: str, position: str) -> str:
        if (record, position) not in mentions:
            raise InputError(f"{place}: paper {record!r} has no person at position {position}")
        return mentions[record, position]

    truth = {
        mention(place, record, position): person
        for place, (record, position, person) in _rows(folder / "truth.csv", "person")
    }
    differ = []
    if (folder / "differ.csv").is_file():
        for place, row in _rows(folder / "differ.csv", "other_paper_id", "other_position"):
            differ.append((mention(place, *row[:2]), mention(place, *row[2:])))
    return Collection(folder.resolve().name, papers, truth, differ)


def _rows(path: Path, *more: str) -> Iterator[tuple[str, list[str]]]:
    columns = ["paper_id", "position", *more]
    try:
        with path.open(newline="", encoding="utf-8-sig") as file:
            reader = csv.DictReader(file, restval="")
            if missing := [name for name in columns if name not in (reader.fieldnames or ())]:
                raise InputError(f"{path}, line 1: no column {missing[0]!r}")
            for row in reader:
                place = f"{path}, line {reader.line_num}"
                if empty := [name for name in columns if not row[name].strip()]:
                    raise InputError(f"{place}: {empty[0]} is empty")
                yield place, [row[name].strip() for name in columns]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: cannot be read as UTF-8 CSV ({error})") from error
