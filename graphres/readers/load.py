"""The ways in: files, bytes and Python objects."""

import gc
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePath
from typing import Any

from graphres import packed
from graphres.errors import InputError
from graphres.messages import count
from graphres.readers import build, decoding, files, plausibility
from graphres.readers.attribution import with_emails_mended
from graphres.readers.deduplication import join_records
from graphres.readers.deduplication.identity import derived_id
from graphres.readers.formats import detection
from graphres.readers.formats.objects import read as read_python
from graphres.readers.formats.tables.columns import checked
from graphres.readers.report import FileReport, Report, Skip
from graphres.readers.source import Source, Unreadable
from graphres.records import Paper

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
) -> tuple[Sequence[Paper], Report]:
    """Read files, folders and archives ("-" is standard input), and join duplicate records.

    `columns` maps a field to a table's header. `encoding` is for files that do not mark theirs.
    Raises `InputError` if a named file is unreadable or, with `strict`, if anything is skipped
    or looks misread. The papers are a list, or `PackedPapers` if they are very many.
    """
    paths = [sources] if isinstance(sources, str | Path) else sources
    return _load(files.find(paths), columns, encoding, strict, progress)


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
    with _gc_paused():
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
) -> tuple[Sequence[Paper], Report]:
    papers: Sequence[Paper] = []
    report = Report()
    with _gc_paused():
        for file in found:
            before, source = len(papers), source_of(file, columns, encoding)
            try:
                held = report.mentions
                papers = packed.collect(_papers(source, report, strict, progress), papers, held)
            except Unreadable as error:
                papers = papers[:before] if len(papers) > before else papers
                _skip_file(file, error, report, strict)
        if report.skipped and not report.files:
            others = len(report.skipped) - 1
            more = f" ({count(others, 'other file')} could not be read either)" if others else ""
            raise InputError(f"{report.skipped[0]}{more}")
        return _joined(papers, report)


def source_of(file: files.File, columns: Columns, encoding: str | None) -> Source:
    if encoding and not decoding.known(encoding):
        raise InputError(f"unknown encoding {encoding!r}: try utf-8 or cp1252")
    encoding = decoding.known(encoding) if encoding else None
    return Source(FileReport(file.name), file.open, checked(columns), encoding)


def _papers(
    source: Source, report: Report, strict: bool, progress: Progress | None
) -> Iterator[Paper]:
    def parsed() -> Iterator[Paper]:
        sources = (PurePath(source.report.name).name[:255],)
        try:
            with files.explain_damage():
                for paper in detection.read(source):
                    paper.sources = sources
                    yield paper
        except UnicodeError as error:
            raise Unreadable(
                f"not {source.encoding} text: name the encoding with --encoding"
            ) from error
        if not source.report.records and not source.skipped:
            raise Unreadable(f"it looks like {source.report.format}, but holds no records")

    return _account(parsed(), source, report, strict, progress)


def _account(
    papers: Iterable[Paper], source: Source, report: Report, strict: bool, progress: Progress | None
) -> Iterator[Paper]:
    """Count a file's papers as they pass, and enter it in the report once all have."""
    file, before = source.report, report.records if progress else 0
    sample = []
    for paper, placeholders in map(build.take_placeholders, papers):
        if strict and source.skipped:
            break
        if file.records < plausibility.SAMPLE:
            sample.append(paper)
        file.records += 1
        file.mentions += len(paper.mentions)
        file.groups += len(paper.groups)
        file.placeholders += placeholders
        file.truncated += paper.truncated
        file.authorless += not paper.mentions
        if progress and file.records % 2000 == 0:
            progress(file.name, before + file.records)
        paper = with_emails_mended(paper)
        paper.id = paper.id or derived_id(paper)
        yield paper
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
        progress(file.name, before + file.records)


def _skip_file(file: files.File, error: Unreadable, report: Report, strict: bool) -> None:
    skip = Skip(file.name, error.place, " ".join(str(error).split()))
    if strict or file.asked_for:
        raise InputError(str(skip)) from error
    report.skipped.append(skip)


def _joined(records: Sequence[Paper], report: Report) -> tuple[Sequence[Paper], Report]:
    read, papers = len(records), join_records(records)
    report.joined = read - len(papers)
    return papers, report


@contextmanager
def _gc_paused() -> Iterator[None]:
    """Papers hold no cycles, and the collector would walk them all again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # move them to the oldest generation, unwalked
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()
