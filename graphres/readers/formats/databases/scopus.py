"""Scopus CSV in its three layouts, and the fields that its other exports share."""

import re
from collections.abc import Mapping

from graphres.readers import build, bylines, fields
from graphres.readers.attribution import AuthorList
from graphres.readers.build import RawAuthor
from graphres.records import Paper

EID = re.compile(r"2-s2\.0-\d+")

_LONE_AUTHOR = re.compile(r"[^\d,()]{2,60}? (?:[^\W\d_]{1,2}\.[-‐ ]?)+(?:,? Jr\.?)?|et al\.")
_NEXT_NOTE = re.compile(
    r"; (?=(?:Cited [Bb]y|Correspondence Address|CODEN|References|Funding (?:details|text ?\d*)"
    r"|Conference (?:name|date|code)|Chemicals/CAS|Tradenames|Manufacturers|Export Date): )"
)
_COUNT = r"([1-9]\d{0,2}(?:[,.]\d{3})+(?!\d)|\d+)"
_CITED = re.compile(
    rf"(?:cited by|times cited[a-z ]*)(?: \(since \d+\))? ?:? ?{_COUNT}|^{_COUNT} cites", re.I
)
_WITH_ID = re.compile(r"(.*) \((\d{6,})\)")


def fits(header: list[str]) -> bool:
    marks = {"eid", "author s id", "authors with affiliations", "art no"}
    return bool(marks & set(header)) and bool({"authors", "author full names"} & set(header))


def parse_row(row: Mapping[str, str]) -> Paper:
    def get(column: str) -> str:
        return row.get(column, "")

    authors = _authors(get("authors"), get("author full names"), get("author s id"))
    places = list(filter(None, (place.strip() for place in get("affiliations").split("; "))))
    _attribute_affiliations(authors, get("authors with affiliations"), places)
    byline = AuthorList(authors)
    byline.share_affiliations(places)
    attribute_correspondence(byline, get("correspondence address"))
    eid = EID.search(f"{get('eid')} {get('link')}")
    return build.paper(
        authors,
        id=eid and eid[0],
        title=get("title") or get("titles") or get("document title"),
        year=get("year"),
        venue=get("source title") or get("conference name"),
        doi=get("doi"),
        pmid=get("pubmed id"),
        abstract=get("abstract"),
        keywords=f"{get('author keywords')};{get('index keywords')}".split(";"),
        references=references(get("references")),
        volume=get("volume"),
        issue=get("issue"),
        pages=fields.pages(get("page start"), get("page end")),
        citations=get("cited by") or (0 if "cited by" in row else None),  # it leaves a zero blank
        type=get("document type"),
    )


def references(text: str) -> list[str]:
    """The cited works. Semicolons part them, and since 2024 also the authors within each.

    >>> references("Holt I.; Orsk P., Peat, (2010); Moss T., Bogs, (2012)")
    ['Holt I.; Orsk P., Peat, (2010)', 'Moss T., Bogs, (2012)']
    """
    works = []
    authors = []
    for piece in text.split("; "):
        authors.append(piece)
        if not _LONE_AUTHOR.fullmatch(piece):
            works.append("; ".join(authors))
            authors.clear()
    return [*works, "; ".join(authors)] if authors else works


def notes(texts: list[str]) -> dict[str, str]:
    """The notes of a RIS record by their labels. Since 2024 one note holds them all."""
    parts = (part for text in texts for part in _NEXT_NOTE.split(text))
    return {label: rest for label, _, rest in (part.partition(": ") for part in parts)}


def times_cited(note: str) -> str | None:
    """The count in a note, as Scopus, Web of Science and Publish or Perish word it."""
    cited = _CITED.search(note)
    return cited and (cited[1] or cited[2])


def realign(header: list[str], cells: list[str]) -> list[str]:
    """Mend a row from an export that had more or fewer "Funding Text" columns than the header."""
    end = max((at for at, cell in enumerate(cells) if EID.fullmatch(cell)), default=None)
    funding = [at for at, column in enumerate(header) if column.startswith("funding")]
    if end is None or "eid" not in header or not funding:
        return cells
    extra = end - header.index("eid")
    after = funding[-1] + 1
    if extra >= 0:
        return cells[:after] + cells[after + extra :]
    return cells[: after + extra] + [""] * -extra + cells[after + extra :]


def attribute_correspondence(byline: AuthorList, text: str) -> None:
    """Read "M. Ostrel; Univ A; email: mo@a.example", of which there may be several in a row."""
    parts = [part.strip() for part in fields.text(text).split(";")]
    author = None
    for at, part in enumerate(parts):
        email = fields.email(part)
        if email:
            owner = author or byline.owner(email)
            if owner:
                owner.email = owner.email or email
                owner.corresponding = True
        elif at == 0 or "@" in parts[at - 1]:
            author = byline.find(part) if 0 < len(part) < 80 else None
            if author:
                author.corresponding = True
        elif author and not author.affiliations:
            author.affiliations.append(part)


def _authors(short: str, full: str, ids: str) -> list[RawAuthor]:
    authors = bylines.split(short)
    numbers = re.findall(r"(?<![\d.,])\d{6,}(?![\d.,])", ids)
    if len(numbers) == len(authors):
        for author, number in zip(authors, numbers, strict=True):
            author.ids = [f"scopus:{number}"]
    spelled = []
    for name in filter(None, (fields.text(part) for part in fields.unescape(full).split(";"))):
        match = _WITH_ID.fullmatch(name)
        spelled.append(
            RawAuthor(match[1], ids=[f"scopus:{match[2]}"]) if match else RawAuthor(name)
        )
    if len(spelled) == len(authors):
        for author, brief in zip(spelled, authors, strict=True):
            if "," not in author.name and not bylines.family_first(author.name).is_person:
                author.name = bylines.divided_like(author.name, brief.name).name
    if len(spelled) >= len(authors):
        return spelled
    by_id = {author.ids[0]: author for author in spelled if author.ids}
    return [by_id.get(author.ids[0], author) if author.ids else author for author in authors]


def _attribute_affiliations(authors: list[RawAuthor], text: str, places: list[str]) -> None:
    """Each entry is a name and its addresses, all parted by commas."""
    entries = [entry.strip() for entry in text.split("; ") if entry.strip()]
    byline = AuthorList(authors)
    for at, entry in enumerate(entries):
        parts = entry.split(", ")
        size = 1 if bylines.family_first(parts[0]).is_person else 2
        in_step = len(entries) == len(authors)
        author = authors[at] if in_step else byline.find(", ".join(parts[:size]))
        if author is None:
            continue
        if author.name == " ".join(parts[:2]):  # a label of `rewrite`, which has its comma here
            author.name = ", ".join(parts[:2])
            size = 2
        if "," not in author.name and not bylines.family_first(" ".join(parts[:2])).is_person:
            size = 1
        rest = ", ".join(parts[size:])
        author.affiliations = _addresses(entry, places) or ([rest] if rest else [])


def _addresses(entry: str, places: list[str]) -> list[str]:
    """The paper's addresses that show in an entry, leaving out those inside longer ones."""
    shown = []
    for place in sorted((place for place in places if place in entry), key=len, reverse=True):
        at = entry.find(f", {place}")
        if at >= 0:
            shown.append((at, place))
            entry = entry.replace(place, "\n" * len(place), 1)
    return [place for _, place in sorted(shown)]
