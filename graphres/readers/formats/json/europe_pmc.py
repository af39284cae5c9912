"""The results of Europe PMC's API, in its lite and its core form."""

from typing import Any

from graphres.readers import build, bylines, fields
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.formats.nested import at, items
from graphres.records import Paper


def fits(record: dict[str, Any]) -> bool:
    return "authorString" in record or {"pubYear", "source"} <= record.keys()


def parse(work: dict[str, Any]) -> Paper:
    get = work.get
    journal = work.get("journalInfo")
    authors = [_author(entry) for entry in items(at(work, "authorList", "author"))]
    if not authors:
        listed = fields.text(get("authorString")).removesuffix(".").split(", ")
        authors = [bylines.family_first(name) for name in listed if name]
    byline = AuthorList(authors)
    byline.move_emails()
    byline.share_out_common_address()
    headings = items(at(work, "meshHeadingList", "meshHeading"))
    types = items(at(work, "pubTypeList", "pubType") or get("pubType"))
    return build.paper(
        authors,
        id=get("id"),
        title=get("title"),
        year=get("pubYear"),
        venue=at(journal, "journal", "title") or get("journalTitle"),
        doi=get("doi"),
        pmid=get("pmid"),
        abstract=get("abstractText"),
        keywords=[
            *items(at(work, "keywordList", "keyword")),
            *(at(heading, "descriptorName") for heading in headings),
        ],
        volume=at(journal, "volume") or get("journalVolume"),
        issue=at(journal, "issue") or get("issue"),
        pages=get("pageInfo"),
        citations=get("citedByCount"),
        type=";".join(map(fields.text, types)),
    )


def _author(entry: Any) -> RawAuthor:
    group = at(entry, "collectiveName")
    if group:
        return RawAuthor(fields.text(group), is_group=True)
    author = build.person(at(entry, "lastName"), at(entry, "firstName") or at(entry, "initials"))
    if not author.name:
        author = bylines.family_first(fields.text(at(entry, "fullName")))
    places = items(at(entry, "authorAffiliationDetailsList", "authorAffiliation")) or [entry]
    author.affiliations = list(fields.texts(at(place, "affiliation") for place in places))
    if at(entry, "authorId", "type") == "ORCID":
        author.orcid = at(entry, "authorId", "value")
    return author
