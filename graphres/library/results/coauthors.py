"""Count the papers that each two authors have in common, and find their first and last year."""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from graphres.sparse.arrays import Ints, cut, distinct, offsets, pack, spans, unpack

MOST_COAUTHORS = 50
"""A paper with more mentions than this makes no `COAUTHOR` edges."""

NO_YEAR = 0

_LATEST = np.iinfo(np.int16).max
_BATCH = 150_000  # mentions


class Coauthors(NamedTuple):
    """Pairs of authors by number, in order, each with the lesser number first."""

    a: Ints
    b: Ints
    papers: Ints
    first_year: Ints  # `NO_YEAR` if none of the papers has one
    last_year: Ints

    def properties(self) -> dict[str, list[int | None]]:
        """Those of the `COAUTHOR` edges, as columns."""
        return {
            "papers": self.papers.tolist(),
            "first_year": [year or None for year in self.first_year.tolist()],
            "last_year": [year or None for year in self.last_year.tolist()],
        }


def years_of(years: Iterable[int | None]) -> Ints:
    """Papers' years, as `count` takes them."""
    return np.fromiter(
        (year if year and 0 < year < _LATEST else NO_YEAR for year in years), np.int16
    )


def count(teams: Ints, author: Ints, years: Ints | None = None) -> Coauthors:
    """`teams` has each paper's number of mentions, and `author` each mention's author or -1."""
    if years is None:
        years = np.full(len(teams), NO_YEAR, np.int16)
    starts = offsets(teams)
    pairs: list[Ints] = [np.zeros(0, np.int64)]
    dates: list[Ints] = [np.zeros(0, np.int16)]
    for part in cut(teams, _BATCH):
        some, paper = _pairs(teams[part], author[starts[part.start] : starts[part.stop]])
        pairs.append(some)
        dates.append(years[part][paper])
    keys = np.concatenate(pairs)
    order = np.argsort(keys)
    keys = keys[order]
    year = np.concatenate(dates)[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    last_year = np.maximum.reduceat(year, firsts)
    earliest = np.minimum.reduceat(np.where(year == NO_YEAR, _LATEST, year), firsts)
    return Coauthors(
        *unpack(keys[firsts]),
        papers=np.diff(firsts, append=len(keys)),
        first_year=np.minimum(earliest, last_year),
        last_year=last_year,
    )


def _pairs(teams: Ints, author: Ints) -> tuple[Ints, Ints]:
    """Each pair, packed, once for every paper that it is on; and that paper."""
    paper: Ints = np.repeat(np.arange(len(teams)), teams)
    counts = (teams[paper] <= MOST_COAUTHORS) & (author >= 0)
    paper, author = unpack(distinct(pack(paper[counts], author[counts])))
    following = np.arange(len(author)) + 1
    paper_end = offsets(np.bincount(paper))[paper + 1]
    first, second = spans(following, paper_end - following)
    return pack(author[first], author[second]), paper[first]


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
    rows = zip(pairs.a.tolist(), pairs.b.tolist(), pairs.papers.tolist(), strict=True)
    return Counter({(ids[a], ids[b]): papers for a, b, papers in rows})
