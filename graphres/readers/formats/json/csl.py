"""CSL-JSON, and Crossref's works, which are CSL with more fields."""

import re
from typing import Any

from graphres.readers import build, bylines, fields
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.formats.nested import at, first, items
from graphres.records import Paper

_DATES = ("issued", "published", "published-print", "published-online", "posted", "approved")
_VENUES = ("container-title", "event-title", "event", "collection-title")


def parse(work: dict[str, Any]) -> Paper:
    get = work.get
    authors = [author for entry in items(get("author")) for author in _authors(entry)]
    AuthorList(authors).move_emails()
    title = fields.text(first(get("title")))
    subtitle = fields.text(first(get("subtitle")))
    noted_pmid = re.search(r"PMID: ?(\d+)", fields.text(get("note")))
    venues = (at(get(key), "name") or fields.text(first(get(key))) for key in _VENUES)
    return build.paper(
        authors,
        id=get("id") or fields.doi(get("DOI")),
        title=f"{title}: {subtitle}" if subtitle and subtitle not in title else title,
        year=next(filter(None, (_year(get(key)) for key in _DATES)), None),
        venue=next(filter(None, venues), ""),
        doi=get("DOI") or get("doi") or fields.linked_doi(get("URL")),
        pmid=get("PMID") or (noted_pmid and noted_pmid[1]),
        abstract=fields.text(get("abstract")).removeprefix("Abstract "),
        keywords=[*fields.split(fields.text(get("keyword"))), *items(get("subject"))],
        references=map(_reference, items(get("reference"))),
        volume=get("volume"),
        issue=get("issue"),
        pages=get("page"),
        citations=get("is-referenced-by-count"),
        type=get("type"),
    )


def _authors(entry: Any) -> list[RawAuthor]:
    if not isinstance(entry, dict):
        return [RawAuthor(fields.text(entry))]
    parts = ("dropping-particle", "non-dropping-particle", "family")
    family = " ".join(filter(None, (fields.text(entry.get(part)) for part in parts)))
    family = re.sub(r"(?<=\b[dl]['’]) |(?<=-) ", "", family)
    author = build.person(family, entry.get("given"), entry.get("suffix"))
    if not author.name:
        # Crossref's "name" is for organisations. CSL's "literal" is any name kept in one piece.
        author.name = fields.text(entry.get("literal") or entry.get("name"))
        author.is_group = "sequence" in entry and bool(entry.get("name"))
    elif not author.is_person and "," in family and build.kind(family) != "group":
        return bylines.split(family)  # whole bylines get deposited as one family name
    author.orcid = entry.get("ORCID") or entry.get("orcid")
    author.email = entry.get("email")
    for place in items(entry.get("affiliation")):
        ids = (at(id, "id") for id in items(at(place, "id")) if at(id, "id-type") == "ROR")
        author.add_address(at(place, "name") if isinstance(place, dict) else place, next(ids, None))
    return [author]


def _year(date: Any) -> int | None:
    parts = first(first(at(date, "date-parts")))
    return fields.year(parts or at(date, "raw") or at(date, "literal") or date)


def _reference(cited: Any) -> Any:
    parts = ("author", "year", "article-title", "volume-title", "journal-title", "first-page")
    described = ", ".join(filter(None, (fields.text(at(cited, part)) for part in parts)))
    return at(cited, "DOI") or at(cited, "unstructured") or described
