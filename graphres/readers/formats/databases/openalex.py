"""OpenAlex works."""

from typing import Any

from graphres.readers import build, fields
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.readers.formats.nested import at, items
from graphres.records import Paper

LIST_LIMIT = 100  # the API's lists of works cut every author list here
_NO_AUTHOR = ("", "A9999999999", "A5317838346")  # its stand-ins for unknown and deleted authors


def parse(work: dict[str, Any]) -> Paper:
    get = work.get
    authors = [_author(authorship) for authorship in items(get("authorships"))]
    AuthorList(authors).move_emails()
    terms = [at(k, "display_name") or at(k, "keyword") for k in items(get("keywords"))]
    return build.paper(
        authors,
        id=short_id(get("id")),
        title=get("title") or get("display_name"),
        year=get("publication_year") or get("publication_date"),
        venue=at(work, "primary_location", "source", "display_name")
        or at(work, "primary_location", "raw_source_name")
        or at(work, "host_venue", "display_name"),
        doi=get("doi") or at(work, "ids", "doi"),
        pmid=at(work, "ids", "pmid"),
        abstract=get("abstract") or _abstract(get("abstract_inverted_index")),
        keywords=[*terms, *(at(term, "descriptor_name") for term in items(get("mesh")))],
        references=map(short_id, items(get("referenced_works"))),
        volume=at(work, "biblio", "volume"),
        issue=at(work, "biblio", "issue"),
        pages=fields.pages(at(work, "biblio", "first_page"), at(work, "biblio", "last_page")),
        citations=get("cited_by_count"),
        type=get("type"),
        truncated=get("is_authors_truncated") is True or len(authors) == LIST_LIMIT,
    )


def short_id(url: Any) -> str:
    return fields.text(url).rpartition("openalex.org/")[2]


def author_ids(url: Any) -> list[str]:
    return [] if short_id(url) in _NO_AUTHOR else [f"openalex:{short_id(url)}"]


def _author(authorship: Any) -> RawAuthor:
    # What was deposited comes first: the profile's name and ORCID are OpenAlex's own guess.
    name = at(authorship, "raw_author_name") or at(authorship, "author", "display_name")
    places = (
        items(at(authorship, "raw_affiliation_strings"))
        or items(at(authorship, "raw_affiliation_string") or None)
        or [at(place, "display_name") for place in items(at(authorship, "institutions"))]
    )
    addresses = list(fields.texts(places))
    return RawAuthor(
        fields.text(name),
        addresses,
        corresponding=at(authorship, "is_corresponding") is True,
        orcid=at(authorship, "raw_orcid"),
        ids=author_ids(at(authorship, "author", "id")),
        ror_ids=_ror_ids(authorship, addresses),
    )


def _ror_ids(authorship: Any, addresses: list[str]) -> list[str]:
    """Older works do not say which address names which institution."""
    institutions = items(at(authorship, "institutions"))
    rors = {short_id(at(each, "id")): build.ror_id(at(each, "ror")) for each in institutions}
    pairs = [
        (rors.get(short_id(id)), fields.text(at(each, "raw_affiliation_string")))
        for each in items(at(authorship, "affiliations"))
        for id in items(at(each, "institution_ids"))
    ]
    if not pairs and len(addresses) == 1:
        pairs = [(ror, addresses[0]) for ror in rors.values()]
    if not pairs:
        named = ((at(each, "ror"), fields.text(at(each, "display_name"))) for each in institutions)
        pairs = [(build.ror_id(ror), name) for ror, name in named]
    return [f"{ror} {address}" for ror, address in pairs if ror and address in addresses]


def _abstract(index: Any) -> str:
    words = index.items() if isinstance(index, dict) else ()
    placed = [(at, word) for word, places in words for at in items(places) if type(at) is int]
    return " ".join(word for _, word in sorted(placed))
