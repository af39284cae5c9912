"""What a load read, joined, skipped and found cut short."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from graphres.messages import count

UNNAMED = "input"  # what a program's objects are called unless it names them
OWN_EXPORT = " from graphres"  # ends the format of a bibliography that graphres wrote


@dataclass(frozen=True)
class Skip:
    """A record, or a whole file, that was left out."""

    file: str
    place: str  # "line 12", "row 3", "record 7"; empty for a whole file
    reason: str

    def __str__(self) -> str:
        return f"{self.file}{', ' if self.place else ''}{self.place}: {self.reason}"


@dataclass
class FileReport:
    """What one file gave."""

    name: str
    format: str = ""
    records: int = 0
    mentions: int = 0
    groups: int = 0
    truncated: int = 0  # records whose author list the source cut short
    authorless: int = 0  # records that name no person
    placeholders: int = 0  # entries of author lists that name nobody, such as "et al."
    notes: list[str] = field(default_factory=list)  # guesses and repairs
    warnings: list[str] = field(default_factory=list)  # signs of a misread, which fail `strict`
    sha256: str = ""  # of the file as it was given; empty for a program's objects
    columns: list[str] = field(default_factory=list)  # a table's header
    fields: list[str] = field(default_factory=list)  # those it has a place for, filled or not

    def declare(self, fields: Iterable[str]) -> None:
        """Note that the file has a column or a key for these fields of papers and mentions."""
        self.fields = sorted({*self.fields, *fields})

    def add(self, part: "FileReport") -> None:
        """Count in a further part of the file."""
        self.format = part.format or self.format
        self.declare(part.fields)
        for name, value in vars(part).items():
            if isinstance(value, int):
                setattr(self, name, getattr(self, name) + value)


@dataclass
class Report:
    """The account of one load."""

    files: list[FileReport] = field(default_factory=list)
    skipped: list[Skip] = field(default_factory=list)
    joined: int = 0  # records that repeated another record's paper

    @property
    def records(self) -> int:
        return sum(file.records for file in self.files)

    @property
    def papers(self) -> int:
        return self.records - self.joined

    @property
    def mentions(self) -> int:
        """The personal mentions of all records, before joining."""
        return sum(file.mentions for file in self.files)

    @property
    def truncated(self) -> int:
        return sum(file.truncated for file in self.files)

    @property
    def placeholders(self) -> int:
        return sum(file.placeholders for file in self.files)

    @property
    def notes(self) -> list[str]:
        """The warnings, then the guesses and repairs."""
        return self.warnings + [
            f"{file.name}: {note}" for file in self.files for note in file.notes
        ]

    @property
    def warnings(self) -> list[str]:
        return [f"{file.name}: {warning}" for file in self.files for warning in file.warnings]

    def lines(self, most: int = 20) -> list[str]:
        """The report for people, naming at most `most` files, notes and skips."""
        files = [
            f"{file.name} ({file.format}): {count(file.records, 'record')}, "
            f"{count(file.mentions, 'mention')}"
            for file in self.files
        ]
        groups = sum(file.groups for file in self.files)
        authorless = sum(file.authorless for file in self.files)
        totals = [
            (self.joined, "duplicate record", f"joined, leaving {count(self.papers, 'paper')}"),
            (self.truncated, "author list", "cut short by the source"),
            (groups, "group author", "not counted as people"),
            (self.placeholders, "placeholder", 'such as "Anonymous" or "et al." left out'),
            (authorless, "record", "without a personal author"),
        ]
        return [
            *_first(files, most, "files"),
            *(f"{count(number, noun)} {rest}" for number, noun, rest in totals if number),
            *_first([f"Warning: {warning}" for warning in self.warnings], most, "warnings"),
            *_first([f"Note: {note}" for note in self.notes[len(self.warnings) :]], most, "notes"),
            *_first([f"Skipped {skip}" for skip in self.skipped], most, "skipped"),
        ]

    def to_dict(self) -> dict[str, Any]:
        """The whole report as plain data."""
        totals = ("records", "papers", "mentions", "truncated", "placeholders")
        return {name: getattr(self, name) for name in totals} | asdict(self)


def _first(lines: list[str], most: int, what: str) -> list[str]:
    if len(lines) <= most:
        return lines
    return [*lines[:most], f"... and {len(lines) - most:,} more {what}"]
