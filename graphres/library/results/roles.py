"""Who is a paper's first, last and corresponding author, and each one's share of it."""

from collections.abc import Iterable
from math import fsum
from typing import NamedTuple

from graphres.records import Paper

DIGITS = 6  # of a fractional count, so that a column of thousands still adds up


class Roles(NamedTuple):
    """On how many papers someone has each role. None if no paper tells who has it."""

    first_author: int | None
    last_author: int | None
    corresponding_author: int | None
    fractional_papers: float


class Byline(NamedTuple):
    """The positions that have a role on one paper."""

    first: int
    last: int | None  # None if the list is cut short
    corresponding: frozenset[int]  # empty if the source does not tell
    size: int

    @classmethod
    def of(cls, paper: Paper) -> "Byline":
        """Only people count: a group author has no role and takes no share."""
        order = [mention.position for mention in paper.mentions] or [-1]
        if paper.records:  # a name that only one record has was put last, whatever its place
            fullest = max(paper.records, key=lambda record: len(record.targets))
            order = list(fullest.targets) or order
        return cls(
            first=order[0],
            last=None if paper.truncated else order[-1],
            corresponding=frozenset(m.position for m in paper.mentions if m.corresponding),
            size=len(paper.mentions),
        )

    def roles(self, *positions: int) -> Roles:
        """Those of a person, or of several together, such as the members of a department."""
        is_corresponding = not self.corresponding.isdisjoint(positions)
        return Roles(
            first_author=int(self.first in positions),
            last_author=None if self.last is None else int(self.last in positions),
            corresponding_author=int(is_corresponding) if self.corresponding else None,
            fractional_papers=len(positions) / self.size,
        )


def total(by_paper: Iterable[Roles]) -> Roles:
    """The sum over papers, rounded to be shown."""
    papers = list(by_paper) or [Roles(0, 0, 0, 0.0)]
    return Roles(
        first_author=sum(each.first_author or 0 for each in papers),
        last_author=known_sum([each.last_author for each in papers]),
        corresponding_author=known_sum([each.corresponding_author for each in papers]),
        fractional_papers=round(fsum(each.fractional_papers for each in papers), DIGITS),
    )


def known_sum(counts: Iterable[int | None]) -> int | None:
    """
    >>> known_sum([1, None, 0]), known_sum([None])
    (1, None)
    """
    known = [count for count in counts if count is not None]
    return sum(known) if known else None
