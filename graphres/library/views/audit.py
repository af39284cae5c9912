"""What `audit` returns. Authors and papers are as they were when the sample was drawn."""

from dataclasses import dataclass, field

from graphres.evaluation.survey import Estimate
from graphres.library.views.changes import Outcome


@dataclass(slots=True)
class AuditPaper:
    """A mention and its paper. It has no confidence, which would sway the answer."""

    mention: str
    name: str
    title: str
    year: int | None
    venue: str
    doi: str | None
    affiliations: list[str]
    orcid: str | None
    email: str | None
    coauthors: list[str]  # the first ten


@dataclass(slots=True)
class AuditAuthor:
    id: str
    name: str
    papers: list[AuditPaper]  # the earliest first


@dataclass(slots=True)
class AuditAnswer:
    """What a person found. Whatever it does not name was right."""

    wrong: list[str] = field(default_factory=list)  # the author's mentions of other people
    missing: list[str] = field(default_factory=list)  # the person's, under other authors
    unsure: list[str] = field(default_factory=list)  # of either kind
    unread: int = 0  # namesakes, at the end of the list, that were not looked at
    by: str = ""
    at: str = ""
    note: str = ""
    decisions: list[str] = field(default_factory=list)  # the ids of the corrections that it made


@dataclass(slots=True)
class AuditQuestion:
    """Which of an author's papers are not by one person, and which of its namesakes' are?"""

    id: str  # as in "audit-1.7", for the seventh author of the first audit
    anchor: str  # one of the author's mentions: the question is about the person behind it
    author: AuditAuthor
    namesakes: list[AuditAuthor]  # the likeliest first
    unlisted: int = 0  # further namesakes, where there are too many to list
    answer: AuditAnswer | None = None


@dataclass(slots=True)
class Audit:
    """A sample, how far it is checked, and what that says of the library as it then was."""

    id: str
    at: str  # when it was drawn; ISO 8601, in UTC
    seed: int
    authors: int  # in the library then
    mentions: int
    sample: int  # authors drawn
    questions: int  # the others have one paper and no namesake, and are taken to be right
    open: int  # questions
    counted: int  # authors in the estimates: those before the first open question
    faulty: int  # of those, the ones with a wrong or a missing paper
    precision: Estimate | None  # B-cubed; None while no author counts
    recall: Estimate | None
    wholly_right: Estimate | None  # the share of authors with no wrong and no missing paper
    level: float  # of the intervals
    decisions_since: int  # the estimates take no credit for them
    stale: list[str]  # what loads and runs have changed since; empty if nothing
    cautions: list[str]  # to be quoted with the estimates


@dataclass(slots=True)
class AuditOutcome:
    """What answering a question, or withdrawing the answer, did."""

    audit: Audit  # as it now stands
    corrections: list[Outcome]
    notes: list[str]  # on what could not be corrected
