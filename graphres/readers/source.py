"""One file as a format's reader sees it, and the two ways in which reading it can fail."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import IO, Any, AnyStr, TypeVar

from graphres.errors import InputError
from graphres.readers import decoding, limits
from graphres.readers.report import FileReport, Skip
from graphres.records import Paper

Raw = TypeVar("Raw")
Opener = Callable[[], IO[bytes]]
Place = int | str  # a line number, or words such as "record 7"

HEAD = 1 << 18  # bytes that tell a file's format
MOST_NOTES = 10
SAMPLE = 1000  # the records of a file that are looked at for signs of a misread


class Malformed(InputError):
    """One record cannot be used. The rest of its file can."""


class Unreadable(InputError):
    """Nothing of a file can be used."""

    def __init__(self, reason: str, place: Place = "") -> None:
        super().__init__(reason)
        self.place = in_words(place)


@dataclass
class Source:
    """A plain file, perhaps from inside an archive. It can be opened more than once."""

    report: FileReport
    open: Opener
    columns: Mapping[str, str] = field(default_factory=dict)
    given_encoding: str | None = None
    declared_encoding: str | None = None  # by the file's own text, which may be stale
    skipped: list[Skip] = field(default_factory=list)
    is_table: bool = False
    # For the check of what was read: where the first records stand, and the first rows of a table.
    places: list[Place] = field(default_factory=list)
    rows: list[tuple[Place, Mapping[str, Any]]] = field(default_factory=list)

    @cached_property
    def start(self) -> bytes:
        with self.open() as file:
            return file.read(HEAD)

    @cached_property
    def head(self) -> str:
        """The start as text, right in its ASCII characters whatever the encoding."""
        text = self.start.decode(self.marked_encoding or "utf-8", "replace")
        return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def marked_encoding(self) -> str | None:
        """The encoding, if the file's first bytes or the user say what it is."""
        return decoding.marked(self.start) or self.given_encoding

    @cached_property
    def encoding(self) -> str:
        """The encoding. Finding it may take a pass over the file."""
        if self.marked_encoding:
            return self.marked_encoding
        with self.open() as file:
            sample, mostly_utf8 = decoding.survey(file)
        if not sample or mostly_utf8:
            return "utf-8"
        if self.declared_encoding:
            return self.declared_encoding
        guess = decoding.guess(sample)
        if guess is None:
            raise Unreadable("not UTF-8, and its encoding is unclear: name it with --encoding")
        self.note(
            f"not UTF-8, so read as {guess}, which gives {decoding.example(sample, guess)!r}; "
            "if that is wrong, name the encoding with --encoding"
        )
        return guess

    def lines(self) -> Iterator[str]:
        """The lines, each ending in a line feed whatever the file has."""
        with self.open() as file:
            text = io.TextIOWrapper(file, self.encoding, errors=decoding.KEEP)
            for number, line in enumerate(bounded_lines(text), 1):
                yield line if line.isascii() else self.repair(line, number)

    def repair(self, text: str, place: Place = "") -> str:
        """Text without byte-order marks, and with the bytes that did not decode mended."""
        text = text.replace("\ufeff", "")
        repaired = decoding.repair(text)
        if repaired == text:
            return text
        if self.encoding != "utf-8" or self.given_encoding:
            raise Unreadable(f"not {self.encoding} text: name the encoding with --encoding", place)
        self.note(f"{in_words(place) or 'a part'} is not UTF-8; its odd bytes were read as cp1252")
        return repaired

    def papers(
        self, records: Iterable[tuple[Place, Raw]], parse: Callable[[Raw], Paper]
    ) -> Iterator[Paper]:
        """Parse each record, and report those that cannot be parsed."""
        for place, raw in records:
            try:
                paper = parse(raw)
            except Malformed as error:
                self.skip(place, str(error))
                continue
            if len(self.places) < SAMPLE:
                self.places.append(place)
            yield paper

    def sample(self, place: Place, row: Mapping[str, Any]) -> None:
        """Keep one of the first rows, to tell later whether a column went unused."""
        if len(self.rows) < SAMPLE:
            self.rows.append((place, row))

    def unreported(self) -> "Source":
        """The same file, for a pass whose notes and skips would only repeat those of another."""
        return replace(self, report=FileReport(self.report.name), skipped=[], places=[], rows=[])

    def skip(self, place: Place, reason: str) -> None:
        self.skipped.append(Skip(self.report.name, in_words(place), reason))

    def note(self, text: str) -> None:
        notes = self.report.notes
        if len(notes) <= MOST_NOTES and text not in notes:
            is_last = len(notes) == MOST_NOTES
            notes.append("further notes on this file are left out" if is_last else text)


def bounded_lines(file: IO[AnyStr], first: int = 1) -> Iterator[AnyStr]:
    """The lines of a file, without ever holding one past the limit."""
    lines = iter(partial(file.readline, limits.RECORD + 1), file.read(0))
    for number, line in enumerate(lines, first):
        if len(line) > limits.RECORD:
            raise too_long(number)
        yield line


def too_long(place: Place) -> Unreadable:
    return Unreadable(f"a record is over the limit of {limits.RECORD // limits.MIB} MiB", place)


def in_words(place: Place) -> str:
    return f"line {place}" if isinstance(place, int) else place
