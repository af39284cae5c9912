"""DBLP XML: the whole dump, a part of it, or one person's page."""

import re
from collections.abc import Iterator

from graphres.readers import build, fields
from graphres.readers.build import RawAuthor
from graphres.readers.formats.xml.stream import Element, records, text
from graphres.readers.source import Source
from graphres.records import Paper

_PAPERS = ("article", "inproceedings", "proceedings", "book", "incollection", "data")
_THESES = ("phdthesis", "mastersthesis")
_NUMBERED = re.compile(r"(.*) \d{4}")


def read(source: Source) -> Iterator[Paper]:
    source.report.format = "DBLP XML"
    return source.papers(_publications(source), _parse)


def _publications(source: Source) -> Iterator[tuple[int, Element]]:
    for line, record in records(source, (*_PAPERS, *_THESES, "www")):
        if record.tag == "www" and record.get("key", "").startswith("homepages/"):
            source.note("its home pages describe people, not papers, and are left out")
        else:
            yield line, record


def _parse(record: Element) -> Paper:
    parts = {child.tag: text(child) for child in reversed(record)}
    dois = (fields.linked_doi(text(link)) for link in record.iterchildren("ee"))
    return build.paper(
        map(_author, record.iterchildren("author")),
        id=record.get("key"),
        title=parts.get("title"),
        year=parts.get("year"),
        venue=parts.get("journal") or parts.get("booktitle") or parts.get("school"),
        doi=next(filter(None, dois), None),
        references=[key for key in map(text, record.iterchildren("cite")) if key != "..."],
        volume=parts.get("volume"),
        issue=parts.get("number"),
        pages=parts.get("pages"),
        type=record.tag,
    )


def _author(entry: Element) -> RawAuthor:
    """Only a numbered name is surely one person: a bare one may pool all its unsorted bearers."""
    name = fields.text(text(entry))
    numbered = _NUMBERED.fullmatch(name)
    ids = [f"dblp:{name}"] if numbered else []
    return RawAuthor(numbered[1] if numbered else name, orcid=entry.get("orcid"), ids=ids)
