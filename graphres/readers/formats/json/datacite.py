"""DataCite's JSON: the answers of its API, or the metadata alone."""

from typing import Any

from graphres.readers import build, fields
from graphres.readers.build import RawAuthor
from graphres.readers.formats.nested import at, first, items
from graphres.records import Paper


def fits(record: dict[str, Any]) -> bool:
    return "authors" not in record and isinstance(_metadata(record).get("creators"), list)


def parse(record: dict[str, Any]) -> Paper:
    work = _metadata(record)
    get = work.get
    container = work.get("container")
    doi = fields.doi(get("doi")) or fields.doi(record.get("id"))
    titles = sorted(items(get("titles")), key=lambda title: bool(at(title, "titleType")))
    abstracts = (d for d in items(get("descriptions")) if at(d, "descriptionType") == "Abstract")
    related = items(get("relatedIdentifiers"))
    cited = (link for link in related if at(link, "relationType") in ("References", "Cites"))
    return build.paper(
        map(_author, items(get("creators"))),
        id=doi,
        title=at(first(titles), "title") or get("title"),
        year=get("publicationYear") or get("publication_date"),
        venue=at(container, "title") or at(get("publisher"), "name") or get("publisher"),
        doi=doi,
        abstract=at(next(abstracts, None), "description"),
        keywords=[at(subject, "subject") for subject in items(get("subjects"))],
        references=[at(link, "relatedIdentifier") for link in cited],
        volume=at(container, "volume"),
        issue=at(container, "issue"),
        pages=fields.pages(at(container, "firstPage"), at(container, "lastPage")),
        citations=get("citationCount"),
        type=at(work, "types", "resourceTypeGeneral"),
    )


def _metadata(record: dict[str, Any]) -> dict[str, Any]:
    inner = record.get("attributes") or record.get("metadata")  # the latter is Zenodo's
    return inner if isinstance(inner, dict) else record


def _author(creator: Any) -> RawAuthor:
    author = build.person(at(creator, "familyName"), at(creator, "givenName"))
    if not author.is_person:
        author.name = fields.text(at(creator, "name") or creator) or author.name
        author.is_group = at(creator, "nameType") == "Organizational"
    for place in items(at(creator, "affiliation")):
        name = at(place, "name") if isinstance(place, dict) else place
        author.add_address(name, at(place, "affiliationIdentifier"))
    author.orcid = at(creator, "orcid")
    for identifier in items(at(creator, "nameIdentifiers")):
        value = fields.text(at(identifier, "nameIdentifier"))
        if "orcid" in f"{at(identifier, 'nameIdentifierScheme')} {value}".lower():
            author.orcid = value
    return author
