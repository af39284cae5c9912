"""A labelled collection: papers, and who some of their mentions are."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from graphres import labels, readers
from graphres.errors import InputError
from graphres.records import Paper, mention_id


@dataclass
class Collection:
    name: str
    papers: Sequence[Paper]
    truth: dict[str, str]  # mention id to person
    differ: list[tuple[str, str]] = field(default_factory=list)


def read(folder: Path) -> Collection:
    """Read `papers.*`, `truth.csv` and, if it is there, `differ.csv`."""
    files = sorted(folder.glob("papers.*"))
    if not files or not (folder / "truth.csv").is_file():
        raise InputError(f"{folder}: a labelled collection needs papers.jsonl and truth.csv")
    papers, _ = readers.read(files, strict=True)
    mentions = {
        (record, position): mention_id(paper.id, target)
        for paper in papers
        for record, position, _, target in readers.rows(paper)
    }

    def mention(row: labels.LabelRow, prefix: str = "") -> str:
        record, at = row.key(prefix)
        if (record, at) not in mentions:
            raise InputError(f"{row.place}: paper {record!r} has no person at position {at}")
        return mentions[record, at]

    truth = {mention(row): row.person() for row in labels.read(folder / "truth.csv", "person")}
    differ = []
    if (folder / "differ.csv").is_file():
        rows = labels.read(folder / "differ.csv", "other_paper_id", "other_position")
        differ = [(mention(row), mention(row, "other_")) for row in rows]
    return Collection(folder.resolve().name, papers, truth, differ)
