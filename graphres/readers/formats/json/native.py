"""graphres's own records. Millions pass through here, so the common case is kept short."""

import reprlib
from collections.abc import Callable, Mapping
from typing import Any

from graphres.readers import build, bylines, fields, limits
from graphres.readers.deduplication.merging import FIELDS
from graphres.readers.source import Malformed
from graphres.records import Mention, Paper

_KEYS = frozenset(
    ("id", "title", "year", "venue", "doi", "pmid", "abstract", "keywords", "references", "authors")
)
_ALIASES = {"author": "authors", "journal": "venue", "paper_id": "id"}
_FIELD_ALIASES = _ALIASES | {"affiliation": "affiliations"}
_MOST_SHARED = 1 << 19


def parser(columns: Mapping[str, str]) -> Callable[[dict[str, Any]], Paper]:
    """A function that parses records and lets them share their equal strings."""
    people: dict[str, str] = {}
    venues: dict[str, str] = {}
    places: dict[str, tuple[str, ...]] = {}
    renames = _ALIASES | {key.lower(): field for field, key in columns.items()}

    def parse(record: dict[str, Any]) -> Paper:
        has_more = bool(columns) or not record.keys() <= _KEYS
        if has_more:
            record = _renamed(record, renames)
        get = record.get
        authors = get("authors")
        if type(authors) is not list:
            authors = _as_list(authors)
        build.check_length(authors)
        if len(people) + len(venues) + len(places) > _MOST_SHARED:
            for shared in (people, venues, places):
                shared.clear()

        paper = Paper(_id(get("id")), ())
        mentions = []
        placeholders = 0
        has_orcid = False
        for position, author in enumerate(authors):
            is_object = type(author) is dict
            name = author.get("name") if is_object else author
            known = people.get(name) if type(name) is str else None
            if known is None:
                is_clean = type(name) is str and name.isprintable()
                known = name if is_clean else _name(author, position)
                kind = build.kind(known)
                if kind == "group":
                    paper.groups += (known[: limits.NAME],)
                    continue
                if kind != "person":
                    paper.truncated |= kind == "more"
                    placeholders += bool(known.strip())
                    continue
                people[known] = known
            mention = Mention(known, position)
            if is_object and len(author) > 1:
                _add_evidence(mention, author, places)
                has_orcid = has_orcid or bool(mention.orcid)
            mentions.append(mention)
        paper.mentions = build.without_shared_orcids(mentions) if has_orcid else tuple(mentions)

        paper.title = _string(get("title"), "title").strip()[: limits.TITLE]
        abstract = get("abstract")
        if abstract:
            is_safe = type(abstract) is str and abstract.isascii() and "\0" not in abstract
            paper.abstract = abstract if is_safe else _string(abstract, "abstract")
        venue = _string(get("venue"), "venue").strip()[: limits.TITLE]
        paper.venue = venues.setdefault(venue, venue)
        year = get("year")
        paper.year = year if type(year) is int and 0 < year < 3000 else _year(year)
        doi = get("doi")
        if doi:
            paper.doi = fields.doi(_string(doi, "doi"))
        pmid = get("pmid")
        if pmid:
            paper.pmid = fields.pmid(pmid)
        keywords = get("keywords")
        if keywords:
            paper.keywords = _strings(keywords, "keywords")
        references = get("references")
        if references:
            cited = _strings(references, "references")
            paper.references = tuple(dict.fromkeys(fields.doi(work) or work for work in cited))
        if has_more:
            build.describe(paper, *map(get, ("volume", "issue", "pages", "citations", "type")))
            paper.addresses = _strings(get("addresses") or [], "addresses")
            paper.ror_ids = _strings(get("ror_ids") or [], "ror_ids")
        return build.with_placeholders(paper, placeholders)

    return parse


def fields_of(record: dict[Any, Any]) -> set[str]:
    """The fields of papers and mentions for which a record has a key, even if that is empty."""
    authors = record["authors"] if type(record["authors"]) is list else ()
    keys = {*record, *(key for author in authors if type(author) is dict for key in author)}
    return {_FIELD_ALIASES.get(key, key) for key in keys} & FIELDS


def _renamed(record: dict[Any, Any], renames: Mapping[str, str]) -> dict[str, Any]:
    lowered = {str(key).strip().lower(): value for key, value in record.items()}
    for key, field in renames.items():
        if key in lowered and (key not in _ALIASES or field not in lowered):
            lowered[field] = lowered[key]
    return lowered


def _as_list(authors: Any) -> list[Any]:
    if isinstance(authors, str):
        return [author.name for author in bylines.split(authors)]
    if authors is None:
        raise Malformed('the record has no "authors"')
    raise Malformed(f'"authors" must be a list, not {shown(authors)}')


def _name(author: Any, position: int) -> str:
    name = author.get("name") if isinstance(author, dict) else author
    if name is None and isinstance(author, dict):
        author = {str(key).lower(): value for key, value in author.items()}
        name = author.get("name")
        if name is None and author.get("family"):
            name = build.person(author["family"], author.get("given")).name
    if not isinstance(name, str):
        raise Malformed(f'author {position} needs to be a name or have a "name": {shown(author)}')
    return _string(name, "name")


def _add_evidence(
    mention: Mention, author: dict[Any, Any], places: dict[str, tuple[str, ...]]
) -> None:
    for key, value in author.items():
        if key == "name" or not value:
            continue
        key = str(key).lower()
        if key in ("affiliation", "affiliations"):
            if type(value) is not str:
                mention.affiliations = _strings(value, key)
                continue
            if value not in places:
                places[value] = _strings([value], key)
            mention.affiliations = places[value]
        elif key == "email":
            mention.email = fields.email(_string(value, key))
        elif key == "orcid":
            mention.orcid = fields.orcid(_string(value, key))
        elif key == "source_ids":
            mention.source_ids = _strings(value, key)
        elif key == "corresponding":
            mention.corresponding = value is True or fields.is_yes(_string(value, key))


def _id(value: Any) -> str:
    return build.identifier(_string(value, "id").strip())


def _year(value: Any) -> int | None:
    if isinstance(value, dict | list):
        raise Malformed(f'"year" must be a number, not {shown(value)}')
    return None if value is None else fields.year(value)


def _string(value: Any, key: str) -> str:
    if type(value) is str:
        return value if value.isprintable() else fields.CONTROL.sub(" ", value)
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return _string(" ".join(value), key)
    if isinstance(value, dict | list):
        raise Malformed(f'"{key}" must be text, not {shown(value)}')
    return fields.text(value)


def _strings(values: Any, key: str) -> tuple[str, ...]:
    if isinstance(values, str):
        values = fields.split(values) if key == "keywords" else values.split(";")
    elif not isinstance(values, list):
        values = [values]
    named = (value.get("name", value) if isinstance(value, dict) else value for value in values)
    cleaned = (_string(value, key).strip()[: limits.TITLE] for value in named)
    return tuple(dict.fromkeys(filter(None, cleaned)))


def shown(value: Any) -> str:
    return reprlib.repr(value)[:60]
