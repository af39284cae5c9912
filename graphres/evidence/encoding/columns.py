"""The mentions of a corpus as columns: their papers, positions and spellings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from graphres.evidence.encoding import emails, terms
from graphres.packed import PackedPapers, PackedValues
from graphres.records import Mention, Paper, mention_id
from graphres.sparse.arrays import Ints, offsets


class ChunkColumns(NamedTuple):
    """`Columns` of some papers, with numbers of their own."""

    position: Ints
    spelling: Ints
    spellings: list[str]
    identified: Ints
    spelled_out: Ints
    joined: Ints


def read_chunk(papers: Sequence[Paper], mentions: Sequence[Mention]) -> ChunkColumns:
    identified = [k for k, m in enumerate(mentions) if m.orcid or m.email or m.source_ids]
    fuller = (emails.spelled_name(mentions[k]) for k in identified)
    spelling, spellings = terms.number(chain(map(attrgetter("name"), mentions), fuller))
    return ChunkColumns(
        position=np.fromiter(map(attrgetter("position"), mentions), np.int32),
        spelling=spelling[: len(mentions)],
        spellings=spellings,
        identified=np.array(identified, np.int32),
        spelled_out=spelling[len(mentions) :],
        joined=np.array([bool(paper.records) for paper in papers], bool),
    )


@dataclass
class Columns:
    """Papers are numbered in order of id, and mentions in order of paper and position."""

    papers: PackedPapers
    team: Ints  # by paper
    joined: Ints  # the papers that are made of several records
    spellings: PackedValues[str]  # the distinct ones
    identified: Ints  # the mentions that have an ORCID, an e-mail or a source's id
    spelled_out: Ints  # for each of those, its spelling with what its e-mail adds
    # By mention:
    paper: Ints
    position: Ints
    spelling: Ints  # as written

    @cached_property
    def starts(self) -> Ints:
        """Each paper's first mention."""
        return offsets(self.team)

    def ids(self, mentions: Ints | slice = slice(None)) -> Iterator[str]:
        papers = self.paper_ids(mentions)
        return map(mention_id, papers, self.position[mentions].data)

    def paper_ids(self, mentions: Ints | slice) -> Iterator[str]:
        ids = self.papers.ids
        papers = self.paper[mentions]
        if isinstance(mentions, slice) and len(papers):  # each id is then decoded only once
            own = np.arange(papers[0], papers[-1] + 1)
            times = np.diff(np.searchsorted(papers, np.append(own, own[-1] + 1).astype(np.int32)))
            return chain.from_iterable(map(repeat, ids.pick(own), times.data))
        return ids.pick(papers)

    def name(self, mention: int) -> str:
        return self.spellings[self.spelling.item(mention)]

    def names(self, mentions: Ints | slice) -> Iterator[str]:
        return self.spellings.pick(self.spelling[mentions])


def join(papers: PackedPapers, chunks: Iterable[ChunkColumns]) -> Columns:
    team = papers.teams
    position = np.empty(papers.mention_count, np.int32)
    spelling = np.empty(papers.mention_count, np.int32)
    numbers: dict[str, int] = terms.numbering()
    identified = []
    spelled_out = []
    joined = []
    start = 0
    for chunk in chunks:
        rename = np.fromiter(map(numbers.__getitem__, chunk.spellings), np.int32)
        stop = start + len(chunk.position)
        position[start:stop] = chunk.position
        spelling[start:stop] = rename[chunk.spelling]
        identified.append(chunk.identified + start)
        spelled_out.append(rename[chunk.spelled_out])
        joined.append(chunk.joined)
        start = stop
    return Columns(
        papers=papers,
        team=team,
        joined=np.flatnonzero(np.concatenate(joined)),
        spellings=PackedValues.of(numbers),
        identified=np.concatenate(identified),
        spelled_out=np.concatenate(spelled_out),
        paper=np.repeat(np.arange(len(team), dtype=np.int32), team),
        position=position,
        spelling=spelling,
    )


class Mentions(Sequence[Mention]):
    """The mentions of all papers, by number."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        # The last paper's first number and its mentions, since each read builds a paper anew.
        self._last: tuple[int, Sequence[Mention]] = 0, ()

    def __len__(self) -> int:
        return len(self._columns.paper)

    def __getitem__(self, number: Any) -> Any:
        start, team = self._last
        if not 0 <= number - start < len(team):
            paper = self._columns.paper.item(number)
            start = self._columns.starts.item(paper)
            team = self._columns.papers[paper].mentions
            self._last = start, team
        return team[number - start]

    def __iter__(self) -> Iterator[Mention]:
        return chain.from_iterable(map(attrgetter("mentions"), self._columns.papers))


class MentionIds(Sequence[str]):
    """Their ids, made when asked for: as strings they would outweigh the evidence."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._papers = columns.papers.ids

    def __len__(self) -> int:
        return len(self._columns.paper)

    def __getitem__(self, number: Any) -> Any:
        columns = self._columns
        return mention_id(self._papers[columns.paper.item(number)], columns.position.item(number))

    def __iter__(self) -> Iterator[str]:
        return self._columns.ids()
