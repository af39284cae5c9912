"""Read a file's records in batches, each packed as soon as it is full.

JSON Lines can be cut between any two lines, so workers parse their batches side by side.
"""

import io
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import IO, Any, NamedTuple

from graphres.errors import InputError
from graphres.packed import PackedPapers
from graphres.readers import limits
from graphres.readers.counting import counted, sourced
from graphres.readers.deduplication.duplicates import KeyHashes
from graphres.readers.formats import detection
from graphres.readers.formats.json import documents
from graphres.readers.report import FileReport, Skip
from graphres.readers.source import Place, Source
from graphres.records import Paper
from graphres.workers import Workers

BYTES = 2 * limits.MIB  # of JSON Lines in a batch
_RECORDS = 2000  # in a batch of any other format,
_MENTIONS = 50_000  # unless their teams are very large
_BYTES_A_MENTION = 100  # of JSON Lines, at the least


class RecordBatch(NamedTuple):
    """Consecutive records of one file, and the hashes by which their duplicates are found."""

    records: PackedPapers
    keys: KeyHashes


class _Lines(NamedTuple):
    first: int  # the first line's number
    data: bytes


class _Parsed(NamedTuple):
    """What a worker made of some lines."""

    batch: RecordBatch
    report: FileReport
    skipped: list[Skip]
    rows: list[tuple[Place, Mapping[str, Any]]]  # the first records as they were written


def read(source: Source, workers: Workers, strict: bool) -> Iterator[RecordBatch]:
    """A file's batches in order, each counted in its report."""
    if detection.detect(source) == "json.documents" and documents.has_byte_lines(source):
        return _read_lines(source, workers)
    return gather(sourced(detection.read(source), source.report), source, strict)


def gather(records: Iterable[Paper], source: Source, strict: bool) -> Iterator[RecordBatch]:
    """Count and batch a source's records. With `strict`, stop once one has been skipped."""
    waiting: list[Paper] = []
    mentions = 0
    for record in counted(records, source.report):
        if strict and source.skipped:
            break
        waiting.append(record)
        mentions += len(record.mentions)
        if len(waiting) == _RECORDS or mentions >= _MENTIONS:
            yield _batch(waiting)
            waiting = []
            mentions = 0
    if waiting:
        yield _batch(waiting)


def _batch(records: list[Paper]) -> RecordBatch:
    return RecordBatch(PackedPapers.of(records), KeyHashes(records))


def _read_lines(source: Source, workers: Workers) -> Iterator[RecordBatch]:
    source.report.format = "JSON Lines"
    parse = partial(_parse_apart, source.report.name, dict(source.columns))
    with source.open() as file:
        for result in workers.map(parse, _cut(file, workers)):
            if isinstance(result, _Lines):
                yield _parse(source, result)
            else:
                source.report.add(result.report)
                source.skipped += result.skipped
                source.rows = source.rows or result.rows
                yield result.batch


def _cut(file: IO[bytes], workers: Workers) -> Iterator[_Lines]:
    first = 1
    size = 0
    while data := file.read(BYTES):
        data += file.readline(limits.RECORD + 1)
        size += len(data)
        workers.expect(size // _BYTES_A_MENTION)
        yield _Lines(first, data)
        first += data.count(b"\n")


def _parse(source: Source, lines: _Lines) -> RecordBatch:
    records = documents.read_lines(source, io.BytesIO(lines.data), lines.first)
    return _batch(list(counted(sourced(records, source.report), source.report)))


def _parse_apart(name: str, columns: dict[str, str], lines: _Lines) -> _Parsed | _Lines:
    """Parse lines without their file, as a worker must.

    They are given back if they need the whole file, as to tell its encoding, or hold a fault
    that ends its reading.
    """

    def unreachable() -> IO[bytes]:
        raise InputError(f"{name} is not here")

    source = Source(FileReport(name), unreachable, columns)
    try:
        batch = _parse(source, lines)
        return _Parsed(
            batch, source.report, source.skipped, source.rows if lines.first == 1 else []
        )
    except InputError:
        return lines
