"""Institutions, and the pairs of them that may be one."""

from dataclasses import dataclass


@dataclass(slots=True)
class InstitutionSummary:
    id: str
    name: str
    ror: str | None
    city: str | None
    country: str | None
    papers: int  # its own; among partners, those that the two share


@dataclass(slots=True)
class InstitutionPage:
    institutions: list[InstitutionSummary]
    total: int
    offset: int


@dataclass(slots=True)
class Affiliate:
    """An author, with what they wrote at one institution."""

    id: str
    name: str
    papers: int
    first_year: int | None
    last_year: int | None


@dataclass(slots=True)
class InstitutionPaper:
    id: str
    title: str | None
    year: int | None
    confidence: float
    method: str  # how its address was found to name the institution


@dataclass(slots=True)
class InstitutionView:
    institution: InstitutionSummary
    spellings: list[str]  # the commonest first
    parents: list[InstitutionSummary]
    units: list[InstitutionSummary]
    author_count: int
    authors: list[Affiliate]  # those with most papers there
    papers: list[InstitutionPaper]  # the latest
    partners: list[InstitutionSummary]  # the closest


@dataclass(slots=True)
class InstitutionDoubt:
    """Answer with `same_institution` or `different_institutions`."""

    a: InstitutionSummary
    b: InstitutionSummary
    reason: str


@dataclass(slots=True)
class InstitutionDoubtPage:
    doubts: list[InstitutionDoubt]
    total: int
    offset: int
