"""The last steps of reading a record, whatever its format."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

from graphres.readers import build
from graphres.readers.attribution import with_emails_mended
from graphres.readers.deduplication.identity import derived_id
from graphres.readers.report import FileReport
from graphres.records import Paper


def sourced(papers: Iterable[Paper], file: FileReport) -> Iterator[Paper]:
    sources = (PurePath(file.name).name[:255],)
    for paper in papers:
        paper.sources = sources
        yield paper


def counted(papers: Iterable[Paper], file: FileReport) -> Iterator[Paper]:
    """Count papers in their file's report, and give each an id."""
    for paper, placeholders in map(build.take_placeholders, papers):
        file.records += 1
        file.mentions += len(paper.mentions)
        file.groups += len(paper.groups)
        file.placeholders += placeholders
        file.truncated += paper.truncated
        file.authorless += not paper.mentions
        paper = with_emails_mended(paper)
        paper.id = paper.id or derived_id(paper)
        yield paper
