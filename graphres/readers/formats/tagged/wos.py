"""Web of Science's plain text."""

import re
from collections.abc import Iterator
from dataclasses import replace

from graphres.readers import build
from graphres.readers.formats.databases import wos
from graphres.readers.formats.tagged.records import Tagged, records
from graphres.readers.source import Source
from graphres.records import Paper
from graphres.writers.wos import BYLINE_TAG

_TAG_LINE = re.compile(r"([A-Z][A-Z\d])(?: (.*))?$")
_LISTS = {"AU", "AF", "BA", "BF", "CA", "GP", "C1", "CR"}  # an item a line in plain text


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "Web of Science"
    return source.papers(records(source, _TAG_LINE, "PT", "ER"), _parse)


def _parse(record: Tagged) -> Paper:
    joined = {tag: "\n".join(record.lines(tag)) for tag in _LISTS}
    paper = wos.parse({tag: record.first(tag) for tag, _ in record.fields} | joined)
    noted = build.with_noted_byline(paper, record.first(BYLINE_TAG), joined["AF"], [])
    if noted is paper or len(noted.mentions) != len(paper.mentions):
        return noted
    pairs = zip(paper.mentions, noted.mentions, strict=True)
    mentions = (replace(read, name=real.name, position=real.position) for read, real in pairs)
    return replace(noted, mentions=tuple(mentions))
