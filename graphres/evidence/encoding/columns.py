"""One pass over the papers that takes their repeating fields, each distinct value kept once."""

from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import attrgetter
from typing import Any, Generic, TypeVar

import numpy as np

from graphres import packed
from graphres.evidence.encoding import emails, terms
from graphres.records import Mention, Paper, mention_id
from graphres.sparse.arrays import Ints, offsets

T = TypeVar("T", bound=Hashable)
_BATCH = 5000  # papers


class Column(Generic[T]):
    def __init__(self) -> None:
        self._codes = array("i")
        self._numbers: dict[T, int] = terms.numbering()

    def extend(self, values: Iterable[T]) -> None:
        self._codes.extend(map(self._numbers.__getitem__, values))

    def take(self) -> tuple[Ints, list[T]]:
        """Each row's number, and the distinct values. The column lets go of them."""
        found = np.array(self._codes, np.int32), list(self._numbers)
        self._codes, self._numbers = array("i"), terms.numbering()
        return found


class Columns:
    def __init__(self, papers: Sequence[Paper], advance: Callable[[int], None]) -> None:
        self.spelling: Column[str] = Column()
        self.workplace: Column[tuple[str, ...]] = Column()
        self.source_ids: Column[tuple[str, ...]] = Column()
        self.venue: Column[tuple[str, ...]] = Column()
        self.has_references = False
        team, year, position, identified = array("i"), array("f"), array("i"), array("i")
        rest = iter(papers)
        while batch := list(islice(rest, _BATCH)):
            mentions = [mention for paper in batch for mention in paper.mentions]
            numbered = enumerate(mentions, len(position))
            identified.extend(k for k, m in numbered if m.orcid or m.email or m.source_ids)
            position.extend(map(attrgetter("position"), mentions))
            self.spelling.extend(map(emails.spelled_name, mentions))
            self.workplace.extend(map(workplace, mentions))
            self.source_ids.extend(map(attrgetter("source_ids"), mentions))
            self.venue.extend((paper.venue,) if paper.venue else () for paper in batch)
            team.extend(len(paper.mentions) for paper in batch)
            year.extend(paper.year or np.nan for paper in batch)
            self.has_references |= any(paper.references for paper in batch)
            advance(len(team))
        self.team, self.identified = np.array(team, np.int32), np.array(identified, np.int32)
        self.year = np.array(year, np.float32)
        self.paper = np.repeat(np.arange(len(team), dtype=np.int32), self.team)
        self.ids = MentionIds(packed.ids(papers), self.paper, position)
        self.mentions = Mentions(papers, self.paper, offsets(self.team))


def workplace(mention: Mention) -> tuple[str, ...]:
    """The affiliations, and the e-mail's domain where it tells an employer."""
    domain = emails.employer(mention.email) if mention.email else ""
    return (*mention.affiliations, domain) if domain else mention.affiliations


class Mentions(Sequence[Mention]):
    """The mentions of all papers, by number."""

    def __init__(self, papers: Sequence[Paper], paper: Ints, starts: Ints) -> None:
        self._papers, self._paper, self._starts = papers, paper.data, starts.data

    def __len__(self) -> int:
        return len(self._paper)

    def __getitem__(self, number: Any) -> Any:
        paper = self._paper[number]
        return self._papers[paper].mentions[number - self._starts[paper]]

    def __iter__(self) -> Iterator[Mention]:
        return chain.from_iterable(map(attrgetter("mentions"), self._papers))


class MentionIds(Sequence[str]):
    """Their ids, made when asked for: as strings they would outweigh the evidence."""

    def __init__(self, papers: list[str], paper: Ints, position: Sequence[int]) -> None:
        self._papers, self._paper, self._position = papers, paper.data, position

    def __len__(self) -> int:
        return len(self._paper)

    def __getitem__(self, number: Any) -> Any:
        return mention_id(self._papers[self._paper[number]], self._position[number])

    def __iter__(self) -> Iterator[str]:
        return map(mention_id, map(self._papers.__getitem__, self._paper), self._position)
