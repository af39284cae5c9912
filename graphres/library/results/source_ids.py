"""Where graphres and a source's own author ids disagree: the profiles to have the source mend."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from math import fsum
from typing import Any, NamedTuple
from urllib.parse import quote

from graphres.library.results.assignment import Assignment

COLUMNS = (
    *("disagreement", "source", "source_id", "author_id", "name", "papers", "confidence"),
    *("other_source_ids", "other_author_ids", "paper_ids", "profile"),
)
_PROFILES = {
    "openalex": "https://openalex.org/",
    "scopus": "https://www.scopus.com/authid/detail.uri?authorId=",
}
_PAPERS_NAMED = 20


class _Pair(NamedTuple):
    source: str
    source_id: str
    author: str


@dataclass
class _Shared:
    """The mentions that have both an id of the source and an author of graphres."""

    papers: list[str] = field(default_factory=list)
    confidence: list[float] = field(default_factory=list)


def _pairs(assignment: Assignment) -> dict[_Pair, _Shared]:
    shared: dict[_Pair, _Shared] = defaultdict(_Shared)
    for paper, assigned in assignment.walk():
        for mention, (author, _, confidence) in zip(paper.mentions, assigned, strict=True):
            if author is None or confidence is None:
                continue
            for id in mention.source_ids:
                source, _, value = id.partition(":")
                each = shared[_Pair(source, value, author)]
                each.papers.append(paper.id)
                each.confidence.append(confidence)
    return shared


def disagreements(
    assignment: Assignment, make_labels: Callable[[], Mapping[str, str]]
) -> Iterator[tuple[Any, ...]]:
    """A row for each id and author that share mentions, unless they share all."""
    shared = _pairs(assignment)
    labels = make_labels() if shared else {}
    authors_of = defaultdict(set)
    ids_of = defaultdict(set)
    for pair in shared:
        authors_of[pair.source, pair.source_id].add(pair.author)
        ids_of[pair.source, pair.author].add(pair.source_id)

    for pair in sorted(shared, key=lambda p: (p.source, labels[p.author], p.source_id)):
        other_ids = sorted(ids_of[pair.source, pair.author] - {pair.source_id})
        other_authors = sorted(authors_of[pair.source, pair.source_id] - {pair.author})
        kinds = []
        if other_ids:
            kinds.append("one person has several ids")
        if other_authors:
            kinds.append("one id has several people")
        if kinds:
            each = shared[pair]
            site = _PROFILES.get(pair.source)
            yield (
                "; ".join(kinds),
                *pair,
                labels[pair.author],
                len(set(each.papers)),
                round(fsum(each.confidence) / len(each.confidence), 3),
                "; ".join(other_ids) or None,
                "; ".join(other_authors) or None,
                "; ".join(each.papers[:_PAPERS_NAMED]),
                site and site + quote(pair.source_id, safe=""),
            )
