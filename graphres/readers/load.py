"""The ways in: files, bytes and Python objects."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from graphres import memory
from graphres.errors import InputError
from graphres.messages import count
from graphres.packed import PackedPapers
from graphres.readers import batches, decoding, files, plausibility
from graphres.readers.batches import RecordBatch
from graphres.readers.deduplication.duplicates import KeyHashes, join_records
from graphres.readers.formats.objects import read as read_python
from graphres.readers.formats.tables.columns import checked
from graphres.readers.report import OWN_EXPORT, FileReport, Report, Skip
from graphres.readers.source import SAMPLE, Source, Unreadable
from graphres.records import Paper
from graphres.workers import Workers
from graphres.writers import byline_note

OnRecords = Callable[[str, int], None]
"""Called now and then with a file's name and the number of records read in all."""

Columns = Mapping[str, str] | None


def read(
    sources: Iterable[str | Path],
    *,
    columns: Columns = None,
    encoding: str | None = None,
    strict: bool = False,
    progress: OnRecords | None = None,
    workers: Workers | None = None,
) -> tuple[PackedPapers, Report]:
    """Read files, folders and archives ("-" is standard input), and join duplicate records.

    `columns` maps a field to a table's header. `encoding` is for files that do not mark theirs.
    Raises `InputError` if a named file is unreadable or, with `strict`, if anything is skipped
    or looks misread.
    """
    paths = [sources] if isinstance(sources, str | Path) else sources
    load = _Load(strict, progress)
    return load.finish(load.read_files(files.find(paths), columns, encoding, workers or Workers()))


def read_bytes(
    data: bytes,
    name: str,
    *,
    columns: Columns = None,
    encoding: str | None = None,
    strict: bool = False,
    progress: OnRecords | None = None,
) -> tuple[PackedPapers, Report]:
    """As `read`, for one file that is already in memory."""
    file = files.File(name, partial(io.BytesIO, data), asked_for=True)
    load = _Load(strict, progress)
    return load.finish(load.read_files(files.unpack(file, len(data)), columns, encoding, Workers()))


def read_objects(
    objects: Any,
    *,
    name: str = "input",
    columns: Columns = None,
    strict: bool = False,
    progress: OnRecords | None = None,
) -> tuple[PackedPapers, Report]:
    """As `read`, for a pandas DataFrame, or for dicts (as in any JSON format) and `Paper`s."""
    source = Source(FileReport(name, "objects"), io.BytesIO, checked(columns))
    load = _Load(strict, progress)
    try:
        records = read_python(source, objects)
        return load.finish(load.read_source(source, batches.gather(records, source, strict)))
    except Unreadable as error:
        raise InputError(str(Skip(name, error.place, str(error)))) from error


def source_of(file: files.File, columns: Columns, encoding: str | None) -> Source:
    if encoding and not decoding.known(encoding):
        raise InputError(f"unknown encoding {encoding!r}: try utf-8 or cp1252")
    encoding = decoding.known(encoding) if encoding else None
    return Source(FileReport(file.name), file.open, checked(columns), encoding)


@contextmanager
def _explained(source: Source) -> Iterator[None]:
    try:
        with files.explain_damage():
            yield
    except UnicodeError as error:
        raise Unreadable(
            f"not {source.encoding} text: name the encoding with --encoding"
        ) from error


class _Load:
    """The account of one load, kept while its records pass."""

    def __init__(self, strict: bool, progress: OnRecords | None) -> None:
        self._strict = strict
        self._progress = progress or (lambda _name, _records: None)
        self._report = Report()
        self._passed = 0  # records, also those of files that then proved unreadable
        self._accepted: list[np.ndarray] = []  # for each good file, its records' places among those
        self._keys = KeyHashes()  # of the good files' records

    def read_files(
        self, found: Iterable[files.File], columns: Columns, encoding: str | None, workers: Workers
    ) -> Iterator[PackedPapers]:
        for file in found:
            source = source_of(file, columns, encoding)
            try:
                with _explained(source):
                    source.report.sha256 = file.sha256()
                    yield from self.read_source(source, batches.read(source, workers, self._strict))
            except Unreadable as error:
                skip = Skip(file.name, error.place, " ".join(str(error).split()))
                if self._strict or file.asked_for:
                    raise InputError(str(skip)) from error
                self._report.skipped.append(skip)
        if self._report.skipped and not self._report.files:
            others = len(self._report.skipped) - 1
            more = f" ({count(others, 'other file')} could not be read either)" if others else ""
            raise InputError(f"{self._report.skipped[0]}{more}")

    def read_source(self, source: Source, parts: Iterable[RecordBatch]) -> Iterator[PackedPapers]:
        """Pass a source's records on. They count only once all of it has been read."""
        first = self._passed
        keys = KeyHashes()
        sample: list[Paper] = []
        for batch in parts:
            if self._strict and source.skipped:
                break
            sample += batch.records[: SAMPLE - len(sample)]
            keys.extend(batch.keys)
            self._passed += len(batch.records)
            yield batch.records
            self._progress(source.report.name, self._report.records + source.report.records)
        _check(source, sample, self._strict)
        self._accepted.append(np.arange(first, self._passed))
        self._keys.extend(keys)
        self._report.files.append(source.report)
        self._report.skipped += source.skipped

    def finish(self, parts: Iterable[PackedPapers]) -> tuple[PackedPapers, Report]:
        """Collect what one of the methods above reads, and join the duplicates."""
        with memory.gc_paused():
            records = PackedPapers.joined(parts)
            records = records.take(np.concatenate([np.arange(0), *self._accepted]))
            papers = join_records(records, self._keys)
        self._report.joined = len(records) - len(papers)
        return papers, self._report


def _check(source: Source, sample: list[Paper], strict: bool) -> None:
    """Refuse a source that has been read, or note in its report what looks misread."""
    file = source.report
    if source.start and not file.records and not source.skipped:
        raise Unreadable(f"it looks like {file.format}, but holds no records")
    if source.skipped and (strict or not file.records):
        first = source.skipped[0]
        raise Unreadable(first.reason, first.place)
    if byline_note.MARK in source.head:
        file.format += OWN_EXPORT
    if source.start and not file.placeholders and plausibility.are_blank(file, sample):
        raise Unreadable("this seems to be other data: no record has a title, an author or a DOI")
    if source.is_table or source.start:  # dicts and papers come from no file, and need no guessing
        file.warnings += plausibility.warnings(source, sample)
        if strict and file.warnings:
            raise Unreadable(file.warnings[0])
        file.warnings += plausibility.gaps(source, sample)
