"""The Cochrane Library's plain text."""

import re
from collections.abc import Iterator

from graphres.readers import build, bylines, fields
from graphres.readers.formats.tagged.records import Tagged, records
from graphres.readers.source import Source
from graphres.records import Paper

_TAG_LINE = re.compile(r"([A-Z]{2,3}(?=:)|Record(?= #\d+ of \d+$)):? ?(.*)")


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "Cochrane"
    return source.papers(records(source, _TAG_LINE, "RECORD"), _parse)


def _parse(record: Tagged) -> Paper:
    pmid = re.search(r"PUBMED (\d+)", record.first("PM"))
    return build.paper(
        map(bylines.family_first, record.values("AU")),
        id=record.first("ID"),
        title=record.first("TI"),
        year=record.first("YR"),
        venue=record.first("SO"),
        doi=record.first("DOI"),
        pmid=pmid and pmid[1],
        abstract=record.first("AB"),
        keywords=(_heading(term) for term in record.first("KY").split(";")),
        volume=record.first("VL"),
        issue=record.first("NO"),
        pages=record.first("PG"),
        type=record.first("PT"),
    )


def _heading(term: str) -> str:
    """A MeSH term without its marks, as in "*Asthma [drug therapy]"."""
    return fields.text(term.partition(" [")[0]).lstrip("*")
