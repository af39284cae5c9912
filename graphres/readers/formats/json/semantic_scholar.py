"""Semantic Scholar's papers, from its API or its datasets."""

from typing import Any

from graphres.readers import build, fields
from graphres.readers.build import RawAuthor
from graphres.readers.formats.nested import at, first, items
from graphres.records import Paper

_MARKS = frozenset(("paperId", "externalIds", "externalids", "corpusid", "s2Url"))


def fits(record: dict[str, Any]) -> bool:
    return not _MARKS.isdisjoint(record) and "authors" in record


def parse(record: dict[str, Any]) -> Paper:
    work = {str(key).lower(): value for key, value in record.items()}  # as the datasets have them
    get = work.get
    journal = work.get("journal")
    return build.paper(
        map(_author, items(get("authors"))),
        id=get("id") or get("paperid") or get("corpusid"),
        title=get("title"),
        year=get("year") or get("publicationdate"),
        venue=get("venue") or at(journal, "name") or journal,
        doi=at(work, "externalids", "DOI") or get("doi"),
        pmid=at(work, "externalids", "PubMed") or get("pmid"),
        abstract=get("abstract") or get("paperabstract"),
        keywords=items(get("keywords")),
        references=[at(cited, "paperId") or cited for cited in items(get("references"))],
        volume=at(journal, "volume"),
        pages=at(journal, "pages"),
        citations=get("citationcount"),
        type=";".join(map(fields.text, items(get("publicationtypes")))),
    )


def _author(entry: Any) -> RawAuthor:
    number = fields.text(at(entry, "authorId") or first(at(entry, "ids")))
    return RawAuthor(
        fields.text(at(entry, "name") or entry),
        list(fields.texts(items(at(entry, "affiliations")))),
        ids=[f"semanticscholar:{number}"] if number else [],
    )
