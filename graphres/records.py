"""The plain data that every part of graphres shares.

The classes are not frozen only because frozen ones are slower to build by the million.
Treat them as values: use `dataclasses.replace`.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

_SUFFIX = re.compile(r"~[0-9a-f]{8}(?:-\d+)?$")


@dataclass(slots=True)
class Mention:
    """One person's name at one position of one paper."""

    name: str  # "Family, Given" where the source tells them apart, else as written
    position: int  # from 0; unique on its paper, but not always gapless
    affiliations: tuple[str, ...] = ()
    email: str | None = None  # lower case
    orcid: str | None = None  # bare, as in 0000-0002-1825-0097
    source_ids: tuple[str, ...] = ()  # "scheme:value", as in "scopus:7004212771"
    corresponding: bool = False  # if it is false for all of a paper's, the source does not tell


@dataclass(slots=True)
class Record:
    """An input record that was joined into a paper, kept so that results can speak of it."""

    id: str
    names: tuple[str, ...]  # its personal mentions, as it wrote them
    positions: tuple[int, ...]  # where each stood in the record
    targets: tuple[int, ...]  # where each stands on the paper
    digest: str = ""  # of its content, to tell a corrected record from one loaded again
    original: "Paper | None" = field(default=None, repr=False)  # as it was read, if that is known


@dataclass(slots=True)
class Paper:
    """A publication and the people named on it."""

    id: str
    mentions: tuple[Mention, ...]
    title: str = ""
    year: int | None = None
    venue: str = ""
    doi: str | None = None  # bare and lower case
    pmid: str | None = None
    abstract: str = ""
    keywords: tuple[str, ...] = ()  # MeSH terms too
    references: tuple[str, ...] = ()  # bare DOIs where known, else ids or the source's strings
    sources: tuple[str, ...] = ()  # the files that it came from
    groups: tuple[str, ...] = ()  # authors that are not people
    truncated: bool = False  # the source cut the author list short
    records: tuple[Record, ...] = ()  # empty when the paper is exactly one record
    locator: str = ""  # "volume:issue:first page", which tells one "Editorial" from the next
    retired: tuple[int, ...] = ()  # positions that a correction emptied, in a library of version 1
    citations: int | None = None  # times cited; the largest count among its records
    type: str = ""  # of document: one of `readers.document_types.TYPES`
    volume: str = ""
    issue: str = ""
    pages: str = ""
    source_type: str = ""  # the source's own word for `type`
    addresses: tuple[str, ...] = ()  # those that the source links to no author
    ror_ids: tuple[str, ...] = ()  # that the source gives its addresses, each as "ID address"
    reference_texts: tuple[str, ...] = ()  # the source's strings for the DOIs among `references`


@dataclass(slots=True)
class Merge:
    """Why two profiles became one: a `SAME_AS` edge between the mentions that show it best."""

    a: str
    b: str
    probability: float
    method: str
    reasons: tuple[str, ...]
    scores: dict[str, float] = field(default_factory=dict)  # by expert; absent without evidence
    step: int = 0  # an author's merges, sorted by step, tell how it was formed
    graph: dict[str, float] = field(default_factory=dict)  # shared_coauthors, jaccard and paths


# Added to the gain of a dispute, a likely merge that only an identifier forbids, so that it is
# asked first. Libraries store the sum, and `Question.gain` shows it.
URGENT = 1e6


@dataclass(slots=True)
class Doubt:
    """A question for a curator about two mentions and the authors that they belong to."""

    kind: str  # "merge": two authors may be one; "split": one may be two; "conflict": identifiers
    a: str
    b: str
    probability: float  # that the two are one person
    gain: float  # what questions are ranked by: `expected_error`, plus `URGENT` for a dispute
    reasons: tuple[str, ...] = ()
    misfit: tuple[str, ...] = ()  # of a split: in what a paper is unlike its author's others

    @property
    def expected_error(self) -> float:
        """The error that an answer is expected to remove, in mentions."""
        return self.gain - URGENT if self.gain >= URGENT else self.gain


@dataclass(slots=True)
class Decision:
    """A curator's word on two sets of mentions. It outranks the model until it is undone."""

    id: str
    kind: str  # one of `library.curation.kinds.KINDS`
    by: str
    at: str  # ISO 8601, in UTC
    note: str
    first: tuple[str, ...]  # mention ids, or a record's id; in a split or a move, those moved
    second: tuple[str, ...]
    names: tuple[str, ...]  # of `mentions()`, in order; or the two records' titles
    authors: tuple[str, ...]  # the id that each side had before
    pair: tuple[str, ...] = ()  # the two mentions, if the curator named mentions and not authors
    name: str | None = None  # the name to show
    undone_by: str | None = None
    undone_at: str | None = None
    rest: tuple[str, ...] = ()  # in a move, the mentions that stayed behind
    waiting: str | None = field(default=None, compare=False)  # why it does not apply for now
    # Mentions that were on a side only through a decision that has been undone. It spares them.
    released: tuple[str, ...] = field(default=(), compare=False)
    yields: bool = field(default=False, compare=False)  # imported, it waits where it would clash

    def mentions(self) -> tuple[str, ...]:
        return self.first + self.second + self.rest


def mention_id(paper_id: str, position: int) -> str:
    """
    >>> mention_id("ostrel2020", 2)
    'ostrel2020:2'
    """
    return f"{paper_id}:{position}"


def has_addresses(paper: Paper) -> bool:
    return bool(paper.addresses) or any(mention.affiliations for mention in paper.mentions)


def mentions_by_id(papers: Iterable[Paper]) -> dict[str, Mention]:
    return {mention_id(paper.id, m.position): m for paper in papers for m in paper.mentions}


def locate(mention: str) -> tuple[str, int]:
    """The paper id and the position that a mention id stands for.

    >>> locate("doi:10.1000/x:2")
    ('doi:10.1000/x', 2)
    """
    paper_id, _, position = mention.rpartition(":")
    return paper_id, int(position)


def own_id(record_id: str) -> str:
    """The id that a record asked for, without the suffix that it got if that was taken."""
    return _SUFFIX.sub("", record_id) if "~" in record_id else record_id


def h_index(citations: Iterable[int]) -> int:
    """The largest h such that h of the papers are cited at least h times each.

    >>> h_index([10, 3, 2, 0])
    2
    """
    return sum(count >= rank for rank, count in enumerate(sorted(citations, reverse=True), 1))


def cited_key(reference: str) -> str:
    """The key of the paper that a reference names: one of its `citable_keys`.

    >>> cited_key("10.1000/A"), cited_key("pmid:123"), cited_key("123")
    ('doi:10.1000/a', 'id:123', 'id:123')
    """
    reference = reference.lower().removeprefix("pmid:")
    return f"doi:{reference}" if reference.startswith("10.") else f"id:{reference}"


def citable_keys(paper: Paper) -> set[str]:
    """The keys of a paper's DOI, its PMID and the ids of its records."""
    ids = (own_id(each.id) for each in paper.records)
    return {cited_key(id) for id in (own_id(paper.id), paper.doi, paper.pmid, *ids) if id}
