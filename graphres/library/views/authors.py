"""Authors and papers."""

from dataclasses import dataclass, field

from graphres.library.queries import html


@dataclass(slots=True)
class AuthorSummary:
    """An author in a list."""

    id: str
    name: str
    aliases: list[str]  # the commonest spelling first
    papers: int


@dataclass(slots=True)
class AuthorPage:
    """One page of a search."""

    authors: list[AuthorSummary]
    total: int
    offset: int
    institution: str = ""  # the words of an affiliation, if the authors were found by those


@dataclass(slots=True)
class Authorship:
    """One mention of an author, with its paper."""

    mention: str
    name: str
    paper: str
    title: str
    year: int | None
    venue: str | None
    doi: str | None
    affiliations: list[str]
    confidence: float  # that the mention belongs to this author
    institutions: list[str] = field(default_factory=list)  # those that its affiliations name


@dataclass(slots=True)
class Affiliation:
    name: str
    years: list[int]
    papers: int


@dataclass(slots=True)
class Coauthor:
    id: str
    name: str
    papers: int  # written together


@dataclass(slots=True)
class Author:
    """All about one author."""

    id: str
    name: str
    aliases: list[str]
    orcids: list[str]
    emails: list[str]
    affiliations: list[Affiliation]  # the earliest first
    papers: list[Authorship]  # the latest first
    coauthors: list[Coauthor]  # the closest 50
    institutions: list[Affiliation] = field(default_factory=list)  # the latest first

    def _repr_html_(self) -> str:
        about = {
            "Id": self.id,
            "Spellings": "; ".join(self.aliases),
            "ORCID": ", ".join(self.orcids),
            "Institutions": "; ".join(each.name for each in self.institutions),
            "Coauthors": "; ".join(f"{c.name} ({c.papers})" for c in self.coauthors[:10]),
        }
        rows = [(p.year, p.title, p.venue, p.name, p.confidence) for p in self.papers]
        return html.card(self.name, about, ("Year", "Title", "Venue", "As", "Confidence"), rows)


@dataclass(slots=True)
class Namesake:
    author: Author
    subjects: list[str]  # title words that tell this author from the others of the page


@dataclass(slots=True)
class NamesakePage:
    """One page of the authors who could bear a name, the most prolific first."""

    namesakes: list[Namesake]
    total: int
    offset: int


@dataclass(slots=True)
class Network:
    """Authors and the `COAUTHOR` edges among them, as (id, id, papers together)."""

    authors: list[AuthorSummary]
    edges: list[tuple[str, str, int]]


@dataclass(slots=True)
class Byline:
    """One mention on a paper. It has no author until the library is resolved."""

    mention: str
    position: int
    name: str
    affiliations: list[str]
    email: str | None
    orcid: str | None
    author_id: str | None
    author_name: str | None
    confidence: float | None


@dataclass(slots=True)
class RecordView:
    """What one file said of a paper."""

    id: str
    title: str
    year: int | None
    venue: str
    doi: str | None
    names: list[str]
    sources: list[str]


@dataclass(slots=True)
class PaperView:
    id: str
    title: str
    year: int | None
    venue: str
    doi: str | None
    abstract: str
    keywords: list[str]
    sources: list[str]
    groups: list[str]
    truncated: bool
    mentions: list[Byline]
    records: list[str] = field(default_factory=list)  # their ids, if it is not exactly one record
    copies: list[RecordView] = field(default_factory=list)  # those records, the paper's own first
