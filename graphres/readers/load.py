"""The ways in: files, bytes and Python objects."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from graphres import memory, packed
from graphres.errors import InputError
from graphres.messages import count
from graphres.packed import PackedPapers
from graphres.readers import batches, decoding, files, plausibility
from graphres.readers.counting import counted, sourced
from graphres.readers.deduplication.duplicates import KeyHashes, join_records
from graphres.readers.formats import detection
from graphres.readers.formats.objects import read as read_python
from graphres.readers.formats.tables.columns import checked
from graphres.readers.report import FileReport, Report, Skip
from graphres.readers.source import Source, Unreadable
from graphres.records import Paper
from graphres.workers import Workers

Progress = Callable[[str, int], None]
"""Called now and then with a file's name and the number of records read in all."""

Columns = Mapping[str, str] | None


def read(
    sources: Iterable[str | Path],
    *,
    columns: Columns = None,
    encoding: str | None = None,
    strict: bool = False,
    progress: Progress | None = None,
    workers: Workers | None = None,
) -> tuple[Sequence[Paper], Report]:
    """Read files, folders and archives ("-" is standard input), and join duplicate records.

    `columns` maps a field to a table's header. `encoding` is for files that do not mark theirs.
    Raises `InputError` if a named file is unreadable or, with `strict`, if anything is skipped
    or looks misread. The papers are a list, or `PackedPapers` if they are very many.
    """
    paths = [sources] if isinstance(sources, str | Path) else sources
    return _load(files.find(paths), columns, encoding, strict, progress, workers)


def read_bytes(
    data: bytes,
    name: str,
    *,
    columns: Columns = None,
    encoding: str | None = None,
    strict: bool = False,
    progress: Progress | None = None,
) -> tuple[Sequence[Paper], Report]:
    """As `read`, for one file that is already in memory."""
    file = files.File(name, partial(io.BytesIO, data), asked_for=True)
    return _load(files.unpack(file, len(data)), columns, encoding, strict, progress)


def read_objects(
    objects: Any,
    *,
    name: str = "input",
    columns: Columns = None,
    strict: bool = False,
    progress: Progress | None = None,
) -> tuple[Sequence[Paper], Report]:
    """As `read`, for a pandas DataFrame, or for dicts (as in any JSON format) and `Paper`s."""
    report = Report()
    source = Source(FileReport(name, "objects"), io.BytesIO, checked(columns))
    with memory.gc_paused():
        try:
            papers = list(_account(read_python(source, objects), source, report, strict, progress))
        except Unreadable as error:
            raise InputError(str(Skip(name, error.place, str(error)))) from error
        return _joined(papers, report)


def _load(
    found: Iterable[files.File],
    columns: Columns,
    encoding: str | None,
    strict: bool,
    progress: Progress | None,
    workers: Workers | None = None,
) -> tuple[Sequence[Paper], Report]:
    papers: Sequence[Paper] = []
    report, hashes = Report(), KeyHashes()
    with memory.gc_paused():
        for file in found:
            before, source = len(papers), source_of(file, columns, encoding)
            try:
                with _explained(source):
                    if workers and batches.suits(source):
                        papers = (
                            papers if isinstance(papers, PackedPapers) else PackedPapers(papers)
                        )
                        _read_batches(source, papers, hashes, workers, report, strict, progress)
                    else:
                        read = sourced(detection.read(source), source.report)
                        accounted = _account(read, source, report, strict, progress)
                        papers = packed.collect(accounted, papers, report.mentions)
            except Unreadable as error:
                hashes.truncate(before)
                papers = papers[:before] if len(papers) > before else papers
                _skip_file(file, error, report, strict)
        if report.skipped and not report.files:
            others = len(report.skipped) - 1
            more = f" ({count(others, 'other file')} could not be read either)" if others else ""
            raise InputError(f"{report.skipped[0]}{more}")
        return _joined(papers if report.mentions >= packed.LARGE else list(papers), report, hashes)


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


def _read_batches(
    source: Source,
    papers: PackedPapers,
    hashes: KeyHashes,
    workers: Workers,
    report: Report,
    strict: bool,
    progress: Progress | None,
) -> None:
    first = len(papers)
    hashes.extend(KeyHashes(papers[len(hashes) :]))
    for batch in batches.read(source, workers):
        if strict and source.skipped:
            break
        papers.extend(batch.papers)
        hashes.extend(batch.keys)
        if progress:
            progress(source.report.name, report.records + source.report.records)
    _enter(source, list(papers[first : first + plausibility.SAMPLE]), report, strict, progress)


def _account(
    papers: Iterable[Paper], source: Source, report: Report, strict: bool, progress: Progress | None
) -> Iterator[Paper]:
    """Count a file's papers as they pass, and enter it in the report once all have."""
    file, before = source.report, report.records if progress else 0
    sample = []
    for paper in counted(papers, file):
        if strict and source.skipped:
            break
        if file.records <= plausibility.SAMPLE:
            sample.append(paper)
        if progress and file.records % 2000 == 0:
            progress(file.name, before + file.records)
        yield paper
    _enter(source, sample, report, strict, progress)


def _enter(
    source: Source, sample: list[Paper], report: Report, strict: bool, progress: Progress | None
) -> None:
    """Enter a file that has been read in the report, or refuse it."""
    file = source.report
    if source.start and not file.records and not source.skipped:
        raise Unreadable(f"it looks like {file.format}, but holds no records")
    if source.skipped and (strict or not file.records):
        first = source.skipped[0]
        raise Unreadable(first.reason, first.place)
    if source.is_table or source.start:  # dicts and papers come from no file, and need no guessing
        file.warnings = list(plausibility.warnings(file, sample, source.is_table))
    if strict and file.warnings:
        raise Unreadable(file.warnings[0])
    report.files.append(file)
    report.skipped += source.skipped
    if progress:
        progress(file.name, report.records)


def _skip_file(file: files.File, error: Unreadable, report: Report, strict: bool) -> None:
    skip = Skip(file.name, error.place, " ".join(str(error).split()))
    if strict or file.asked_for:
        raise InputError(str(skip)) from error
    report.skipped.append(skip)


def _joined(
    records: Sequence[Paper], report: Report, hashes: KeyHashes | None = None
) -> tuple[Sequence[Paper], Report]:
    read, papers = len(records), join_records(records, hashes)
    report.joined = read - len(papers)
    if isinstance(papers, PackedPapers):
        papers.pack_ids()
    return papers, report
