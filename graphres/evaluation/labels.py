"""Labels and results, as the scorer takes them from their files."""

from dataclasses import dataclass, field
from pathlib import Path

from graphres import labels
from graphres.errors import InputError

Truth = dict[str, tuple[str, str]]
"""Each labelled mention's person and its group, the ambiguous name that it falls under."""


@dataclass
class ResultFile:
    """A result file by mention id. Names and confidence are empty where it has no such column."""

    authors: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    confidence: dict[str, float] = field(default_factory=dict)


def read_truth(path: str | Path) -> Truth:
    """Read `paper_id,position,person` and, if it is there, `group`."""
    truth: Truth = {}
    for row in labels.read(path, "person"):
        mention = row.mention()
        person = row.person()
        if mention in truth and truth[mention][0] != person:
            raise InputError(f"{row.place}: {mention} was already labelled otherwise.")
        truth[mention] = person, row.cells.get("group", "")
    return truth


def read_mentions(path: str | Path) -> set[str]:
    """The mentions that any file with `paper_id,position` names."""
    return {row.mention() for row in labels.read(path)}


def read_result(path: str | Path) -> ResultFile:
    """Read `paper_id,position,author_id` and, if they are there, `name` and `confidence`."""
    result = ResultFile()
    for row in labels.read(path, "author_id"):
        mention = row.mention()
        author = row.cells["author_id"]
        if not author:
            continue  # not resolved yet; `score` objects if it is labelled
        if result.authors.setdefault(mention, author) != author:
            raise InputError(f"{row.place}: {mention} already has another author_id.")
        if name := row.cells.get("name"):
            result.names[mention] = name
        if text := row.cells.get("confidence"):
            result.confidence[mention] = _probability(text, row.place)
    return result


def _probability(text: str, place: str) -> float:
    try:
        if 0 <= (value := float(text)) <= 1:
            return value
    except ValueError:
        pass
    raise InputError(f"{place}: the confidence {text!r} is not a number from 0 to 1.")
