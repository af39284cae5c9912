"""Count the papers that each two authors have in common."""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from graphres.sparse.arrays import Ints, cut, distinct, offsets, pack, spans, unpack

MOST_COAUTHORS = 50
"""A paper with more mentions than this makes no `COAUTHOR` edges."""

_BATCH = 150_000  # mentions


class Coauthors(NamedTuple):
    """Pairs of authors by number, in order, each with the lesser number first."""

    a: Ints
    b: Ints
    papers: Ints


def count(teams: Ints, author: Ints) -> Coauthors:
    """`teams` has each paper's number of mentions, and `author` each mention's author or -1."""
    starts = offsets(teams)
    pairs: list[Ints] = [np.zeros(0, np.int64)]
    for part in cut(teams, _BATCH):
        pairs.append(_pairs(teams[part], author[starts[part.start] : starts[part.stop]]))
    keys, papers = np.unique(np.concatenate(pairs), return_counts=True)
    return Coauthors(*unpack(keys), papers)


def _pairs(teams: Ints, author: Ints) -> Ints:
    """Each pair, packed, once for every paper that it is on."""
    paper: Ints = np.repeat(np.arange(len(teams)), teams)
    counts = (teams[paper] <= MOST_COAUTHORS) & (author >= 0)
    paper, author = unpack(distinct(pack(paper[counts], author[counts])))
    following = np.arange(len(author)) + 1
    paper_end = offsets(np.bincount(paper))[paper + 1]
    first, second = spans(following, paper_end - following)
    return pack(author[first], author[second])


def count_by_id(bylines: Iterable[Collection[str | None]]) -> Counter[tuple[str, str]]:
    """As `count`, for the author ids of some papers' mentions, None where there is none yet.

    >>> count_by_id([["b", "a", None], ["a", "b", "a"]])
    Counter({('a', 'b'): 2})
    """
    bylines = list(bylines)
    ids = sorted({id for byline in bylines for id in byline if id})
    number: dict[str | None, int] = {id: at for at, id in enumerate(ids)}
    author = np.fromiter((number.get(id, -1) for byline in bylines for id in byline), np.int64)
    pairs = count(np.fromiter(map(len, bylines), np.int64), author)
    rows = zip(*(column.tolist() for column in pairs), strict=True)
    return Counter({(ids[a], ids[b]): papers for a, b, papers in rows})
