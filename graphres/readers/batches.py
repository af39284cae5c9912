"""Read a large file of JSON Lines in batches, which workers parse side by side."""

import io
from collections.abc import Iterator
from functools import partial
from typing import IO, NamedTuple

from graphres.errors import InputError
from graphres.packed import LARGE, PackedBatch
from graphres.readers import limits
from graphres.readers.counting import counted, sourced
from graphres.readers.deduplication.duplicates import KeyHashes
from graphres.readers.formats import detection
from graphres.readers.formats.json import documents
from graphres.readers.report import FileReport, Skip
from graphres.readers.source import HEAD, Source
from graphres.workers import Workers

BYTES = 2 * limits.MIB
_LEAST = 4  # batches


class Lines(NamedTuple):
    first: int  # the number of the first
    data: bytes


class Batch(NamedTuple):
    papers: PackedBatch
    keys: KeyHashes


def suits(source: Source) -> bool:
    if len(source.start) < min(BYTES, HEAD) or detection.detect(source) != "json.documents":
        return False
    with source.open() as file:
        return documents.has_byte_lines(source) and len(file.read(_LEAST * BYTES)) == _LEAST * BYTES


def read(source: Source, workers: Workers) -> Iterator[Batch]:
    """The batches in order, each counted in the source's report."""
    source.report.format = "JSON Lines"
    workers.expect(LARGE)
    apart = partial(_parse_apart, source.report.name, dict(source.columns))
    with source.open() as file:
        for found in workers.map(apart, _cut(file)):
            if isinstance(found, Lines):
                yield _parse(source, found)
            else:
                source.report.add(found[1])
                source.skipped += found[2]
                yield found[0]


def _cut(file: IO[bytes]) -> Iterator[Lines]:
    first = 1
    while data := file.read(BYTES):
        data += file.readline(limits.RECORD + 1)
        yield Lines(first, data)
        first += data.count(b"\n")


def _parse(source: Source, lines: Lines) -> Batch:
    found = documents.read_lines(source, io.BytesIO(lines.data), lines.first)
    papers = list(counted(sourced(found, source.report), source.report))
    return Batch(PackedBatch.of(papers), KeyHashes(papers))


def _parse_apart(
    name: str, columns: dict[str, str], lines: Lines
) -> tuple[Batch, FileReport, list[Skip]] | Lines:
    """Gives the lines back if they need the whole file, as for its encoding, or if they end it."""

    def unreachable() -> IO[bytes]:
        raise InputError(f"{name} is not here")

    source = Source(FileReport(name), unreachable, columns)
    try:
        return _parse(source, lines), source.report, source.skipped
    except InputError:
        return lines
