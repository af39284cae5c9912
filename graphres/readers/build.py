"""Make a clean `Paper` of what a format's reader found."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from operator import attrgetter
from typing import Any, Literal

from graphres import names
from graphres.readers import document_types, fields, limits
from graphres.readers.source import Malformed
from graphres.records import Mention, Paper
from graphres.writers import byline_note

Kind = Literal["person", "group", "more", "nobody"]

_BRACKETED = re.compile(r"[(\[](.*)[)\]]")
_ROR = re.compile(r"(?:.*ror\.org/)?(0[a-z0-9]{6}\d\d)/?")
_POSTCODE = re.compile(r"\d{3}")
_values = attrgetter(*Paper.__dataclass_fields__)
_NO_ABSTRACT = ("[No abstract available]", "NA", "N/A")
_NO_ID = {"", "na", "n/a", "nan", "null", "none", "-"}


@dataclass
class RawAuthor:
    """One place in an author list, while its evidence is gathered."""

    name: str
    affiliations: list[str] = field(default_factory=list)
    email: str | None = None
    orcid: str | None = None
    ids: list[str] = field(default_factory=list)
    corresponding: bool = field(default=False, kw_only=True)
    is_group: bool = False  # the format says so
    is_person: bool = False  # the format gives it a family and a given name
    # Addresses that may be anyone's on the list. The paper gets those that are nobody's in the end.
    possible_addresses: Sequence[str] = ()
    ror_ids: list[str] = field(default_factory=list)  # as in `Paper`

    def add_address(self, address: Any, ror: Any = None) -> None:
        """With the ROR id that the source gives it. An id without an address stands for one."""
        text = fields.text(address)
        id = ror_id(ror)
        if id and text:
            self.ror_ids.append(f"{id} {text}")
        elif id:
            text = f"https://ror.org/{id}"
        self.affiliations.append(text)


def ror_id(value: Any) -> str | None:
    """
    >>> ror_id("https://ror.org/0abcdef12"), ror_id("grid.1234.5")
    ('0abcdef12', None)
    """
    match = _ROR.fullmatch(fields.text(value).lower())
    return match[1] if match else None


@dataclass(slots=True)
class _Noted(Paper):
    """A paper on its way to the load's report. The count is no part of what a library stores."""

    placeholders: int = 0


def with_placeholders(paper: Paper, count: int) -> Paper:
    """The paper, carrying the number of entries in its author list that named nobody."""
    return replace(_Noted(*_values(paper)), placeholders=count) if count else paper


def take_placeholders(paper: Paper) -> tuple[Paper, int]:
    """The plain paper again, and that number."""
    if isinstance(paper, _Noted):
        return Paper(*_values(paper)), paper.placeholders
    return paper, 0


def person(family: Any, given: Any = "", suffix: Any = "") -> RawAuthor:
    """An author whose format tells the parts of the name apart."""
    family, given, suffix = (fields.text(part).strip(" ,") for part in (family, given, suffix))
    if given.lower() in ("null", "-", ".", "n/a"):
        given = ""
    if not (family and given):
        return RawAuthor(family or given)
    return RawAuthor(", ".join(filter(None, (family, given, suffix))), is_person=True)


@lru_cache(maxsize=1 << 17)
def kind(name: str) -> Kind:
    """What a string in an author list stands for."""
    if len(name) > limits.NAME:
        if names.is_group(name[: limits.NAME]):
            return "group"
        raise Malformed(f"an author's name is over the limit of {limits.NAME:,} characters")
    if names.is_person(name):
        return "person"
    if names.without_others(name) == ("", True):
        return "more"
    return "group" if names.is_group(name) else "nobody"


def paper(
    authors: Iterable[RawAuthor],
    *,
    id: Any = "",
    title: Any = "",
    year: Any = None,
    venue: Any = "",
    doi: Any = None,
    pmid: Any = None,
    abstract: Any = "",
    keywords: Iterable[Any] = (),
    references: Iterable[Any] = (),
    volume: Any = "",
    issue: Any = "",
    pages: Any = "",
    citations: Any = None,
    type: Any = "",
    truncated: bool = False,
) -> Paper:
    """A paper from raw values. Its id stays empty unless the record has a usable one."""
    authors = list(authors)
    check_length(authors)
    mentions = []
    groups = []
    placeholders = 0
    for position, author in enumerate(authors):
        name = fields.text(author.name)[: 2 * limits.NAME]
        rest, cut = names.without_others(name)
        name = rest or name
        what = "group" if author.is_group else kind(name)
        if not author.is_group and _is_address(name):
            placeholders += 1  # an address that a publisher deposited as an author
            continue
        truncated = truncated or cut
        if what == "person":
            mentions.append(_mention(author, name.removeprefix("null ").strip(" ,"), position))
        elif what == "group":
            groups.append(name)
        elif name:  # a blank, such as an unused "Author 3" column, is no entry
            placeholders += 1
    abstract = fields.text(abstract)
    references = list(references)
    built = Paper(
        id=identifier(fields.text(id)),
        mentions=without_shared_orcids(mentions),
        title=fields.text(title)[: limits.TITLE],
        year=fields.year(year),
        venue=fields.text(venue)[: limits.TITLE],
        doi=fields.doi(doi),
        pmid=fields.pmid(pmid),
        abstract="" if abstract in _NO_ABSTRACT else abstract,
        keywords=fields.texts(keywords),
        references=fields.references(references),
        reference_texts=fields.texts(filter(_says_more_than_doi, references)),
        groups=fields.texts(groups),
        truncated=truncated,
        locator=fields.locator(volume, issue, pages),
        addresses=_unlinked(authors, mentions),
        ror_ids=tuple(dict.fromkeys(id for author in authors for id in author.ror_ids)),
    )
    describe(built, volume, issue, pages, citations, type)
    return with_placeholders(built, placeholders)


def _unlinked(authors: list[RawAuthor], mentions: list[Mention]) -> tuple[str, ...]:
    """The addresses of the record that no mention has, such as a group's."""
    given = [text for author in authors for text in author.possible_addresses]
    if len(mentions) < len(authors):
        given += [text for author in authors for text in author.affiliations]
    if not given:
        return ()
    linked = {text.strip(" .") for mention in mentions for text in mention.affiliations}
    texts = fields.texts(fields.EMAIL.sub("", text).strip(" .,;") for text in given)
    return tuple(text[: limits.TITLE] for text in texts if text not in linked)


def with_noted_byline(built: Paper, note: str, authors: str, places: list[str]) -> Paper:
    """A record of graphres's own export with its real names in place of labels; else as it is."""
    restored = byline_note.restore(built, note, authors, places) if note else None
    if restored is None:
        return built
    positions = [mention.position for mention in restored.mentions]
    is_ordered = positions == sorted(set(positions)) and all(0 <= at < 2**20 for at in positions)
    if not is_ordered or any(kind(mention.name) != "person" for mention in restored.mentions):
        return built
    return replace(restored, id=identifier(restored.id))


def describe(paper: Paper, volume: Any, issue: Any, pages: Any, citations: Any, type: Any) -> None:
    """Give a paper the values that its resolution does not need, but its tables show."""
    paper.volume = fields.part_number(volume)
    paper.issue = fields.part_number(issue)
    paper.pages = fields.pages(pages)
    paper.citations = fields.count(citations)
    paper.source_type = document_types.as_written(type)
    paper.type = document_types.normal(paper.source_type)


def without_shared_orcids(mentions: list[Mention]) -> tuple[Mention, ...]:
    """An ORCID on two authors of one paper is a publisher's slip, and is trusted for neither."""
    holders: dict[str, Mention] = {}
    for mention in mentions:
        if not mention.orcid:
            continue
        if mention.orcid in holders:
            holders[mention.orcid].orcid = None
            mention.orcid = None
        else:
            holders[mention.orcid] = mention
    return tuple(mentions)


def identifier(value: str) -> str:
    """A record's own id, or nothing if it is a placeholder."""
    if len(value) > limits.IDENTIFIER:
        raise Malformed(f"the id is over the limit of {limits.IDENTIFIER} characters")
    return "" if value.lower() in _NO_ID else value


def check_length(authors: list[Any]) -> None:
    if len(authors) > limits.AUTHORS:
        raise Malformed(f"{len(authors):,} authors are over the limit of {limits.AUTHORS:,}")


def _says_more_than_doi(reference: Any) -> bool:
    return isinstance(reference, str) and ", " in reference and bool(fields.doi(reference))


def _is_address(name: str) -> bool:
    if name.count(",") < 3 or not _POSTCODE.search(name):
        return False
    return names.trim(name).count(",") > 1  # "Pellam, Renske, 1931-2004, author" is none


def _mention(author: RawAuthor, name: str, position: int) -> Mention:
    places = author.affiliations
    if not places and name[-1] in ")]":
        aside = _BRACKETED.search(name)
        if aside and names.is_group(aside[1]):
            places = [aside[1]]
    return Mention(
        name,
        position,
        fields.texts(places),
        fields.email(author.email),
        fields.orcid(author.orcid),
        tuple(id for id in fields.texts(author.ids) if len(id) <= limits.IDENTIFIER),
        author.corresponding,
    )
