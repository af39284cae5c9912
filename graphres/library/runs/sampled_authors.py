"""Prolific authors whom a small load barely touches stay whole, and a sample speaks for them.

So a new paper costs about the same whether its authors have twenty papers or a thousand.
"""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set

from graphres import names
from graphres.records import Mention, Merge, locate

SAMPLE = 16  # papers
_BARELY = 10  # papers that an author has for each new mention that could be theirs
HELD = "held"  # the method of the merges that keep a sample together; they are never written

Mentions = Mapping[str, Mention]  # an author's, by id


def choose(
    authors: Mapping[str, Mentions], candidates: Mapping[str, int], excluded: Set[str]
) -> set[str]:
    """The authors to sample. `candidates` counts the new mentions that each could take."""
    return {
        id
        for id, author in authors.items()
        if id not in excluded
        if len(author) > max(SAMPLE, _BARELY * candidates.get(id, 0))
    }


def papers(authors: Mapping[str, Mentions], sampled: Set[str]) -> set[str]:
    """All the papers of the other authors, and enough to stand for the sampled ones."""
    own = {id: {locate(m)[0] for m in author} for id, author in authors.items()}
    wanted = set().union(*(own[id] for id in authors.keys() - sampled))
    wanted.update(_constraining(authors[id] for id in sorted(sampled)))
    # Papers with several of these authors are the likeliest to link a new paper to one.
    joint = Counter(paper for held in own.values() for paper in held)
    for id in sorted(sampled):
        rest = sorted(own[id] - wanted, key=lambda p: (-joint[p], zlib.crc32(p.encode()), p))
        wanted.update(rest[: max(SAMPLE - len(own[id]) + len(rest), 0)])
    return wanted


def _constraining(authors: Iterable[Mentions]) -> Iterator[str]:
    """A paper for each spelling and identifier of an author, and those that namesakes share."""
    surnames: defaultdict[str, set[str]] = defaultdict(set)
    for author in authors:
        first: dict[tuple, str] = {}
        for id, mention in sorted(author.items()):
            paper = locate(id)[0]
            first.setdefault(
                (mention.name, mention.orcid, mention.email, mention.source_ids), paper
            )
        words = {word for name, *_ in first for word in names.parse(name).surname}
        yield from first.values()
        for paper in {locate(id)[0] for id in author}:
            if not words.isdisjoint(surnames[paper]):
                yield paper
            surnames[paper] |= words


def must_link(authors: Iterable[Mentions], focus: Set[str]) -> Iterator[Merge]:
    """Merges that hold together what the resolver sees of each author."""
    for author in authors:
        first, *rest = sorted(author.keys() & focus)
        yield from (Merge(first, other, 1.0, HELD, ()) for other in rest)
