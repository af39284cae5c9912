"""What `explain`, `match` and `review` return."""

from dataclasses import dataclass, field

from graphres.library.queries import html
from graphres.library.views.authors import Author, AuthorSummary


@dataclass(slots=True)
class Step:
    """One `SAME_AS` edge."""

    a: str
    a_name: str
    a_title: str
    b: str
    b_name: str
    b_title: str
    probability: float
    method: str
    reasons: list[str]
    scores: dict[str, float]  # by expert
    run: str
    a_year: int | None = None
    a_venue: str | None = None
    b_year: int | None = None
    b_venue: str | None = None


@dataclass(slots=True)
class SharedCoauthor:
    """A coauthor of both sides of a comparison, or two coauthors with like names."""

    name: str
    ids: list[str | None]  # the author on each side; None until it is resolved
    papers: list[int]  # with each side
    is_one_author: bool


@dataclass(slots=True)
class Explanation:
    """How an author was formed, why two mentions are one, or why two authors are not."""

    kind: str  # "formed", "same" or "different"
    summary: str
    authors: list[AuthorSummary]
    steps: list[Step] = field(default_factory=list)  # in order; for "same", from one to the other
    sides: list[list[str]] = field(default_factory=list)  # the two sets of mentions compared
    profiles: list[Author] = field(default_factory=list)  # each side, as if it were an author
    probability: float | None = None  # by the evidence alone, that the sides are one person
    constraint: str | None = None  # what keeps them apart whatever the evidence
    scores: dict[str, float] = field(default_factory=dict)  # each expert's probability
    waterfall: dict[str, float] = field(default_factory=dict)  # log-odds, "prior" first
    reasons: list[str] = field(default_factory=list)  # for one person, the weightiest first
    coauthors: list[str] = field(default_factory=list)  # the names of the shared ones
    against: list[str] = field(default_factory=list)
    rule: str | None = None  # what joins them whatever the evidence
    shared: list[SharedCoauthor] = field(default_factory=list)
    objection: str | None = None  # what speaks strongly against merging two authors

    def _repr_html_(self) -> str:
        about = {
            "Constraint": self.constraint,
            "Rule": self.rule,
            "Probability": self.probability,
            "Experts": ", ".join(f"{name} {score:.2f}" for name, score in self.scores.items()),
            "For": " | ".join(self.reasons),
            "Against": " | ".join(self.against),
            "Shared coauthors": "; ".join(self.coauthors),
        }
        rows = [(s.a, s.b, s.probability, s.method, "; ".join(s.reasons)) for s in self.steps]
        header = ("Mention", "Mention", "Probability", "Method", "Reasons")
        return html.card(self.summary, about, header, rows)


@dataclass(slots=True)
class Question:
    """An open doubt. Answer with `merge(a, b)` or `differ(a, b)`; `explain(a, b)` shows why."""

    kind: str  # "merge", "split" or "conflict"
    a: str  # mention ids
    b: str
    authors: list[AuthorSummary]  # of a and of b: the same one twice where a split is in question
    probability: float  # this and the words are those of `explain(a, b)`
    gain: float  # the mentions that the run expected an answer to put right; a million if urgent
    reasons: list[str]
    against: list[str] = field(default_factory=list)
    constraint: str | None = None
    rule: str | None = None
    misfit: list[str] = field(default_factory=list)  # in what the paper of b is unlike the others


@dataclass(slots=True)
class ReviewStatus:
    """What is left to review, by the estimates of the last run."""

    questions: int  # open, and not skipped
    kinds: dict[str, int]  # the same for each kind; a misfit is a split too
    skipped: int
    mistakes: float  # how many answers are expected to change an author
    error: float  # the share of B-cubed F1 that those mistakes are expected to cost


@dataclass(slots=True)
class Candidate:
    author: AuthorSummary
    probability: float
    constraint: str | None
    reasons: list[str]
    scores: dict[str, float]
    coauthors: list[str]
    against: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Match:
    """Whose one mention of an outside paper is."""

    paper: str
    title: str
    position: int
    name: str
    author_id: str | None  # None for a new person
    candidates: list[Candidate]  # the best first
    unsure: bool = False  # whether the verdict, an author or "new", is worth a person's look
