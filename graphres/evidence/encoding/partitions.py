"""Encode the contents of papers a chunk at a time.

A chunk is read once. Weights, institutions and topics belong to the whole corpus, so each is
counted in all chunks and then applied to each. The result does not depend on where chunks end.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from scipy.sparse import csr_array, hstack

from graphres import affiliations, memory
from graphres.affiliations import Address
from graphres.evidence.encoding import emails, subjects, terms, topics
from graphres.evidence.encoding.columns import ChunkColumns, read_chunk
from graphres.evidence.encoding.contents import Contents, Field, stack, stack_column
from graphres.evidence.encoding.statistics import CorpusStatistics, long_hashes
from graphres.packed import Chunk
from graphres.records import Mention, Paper, citable_keys
from graphres.sparse.arrays import Ints
from graphres.sparse.bags import Bag, bag

R = TypeVar("R")

_ABSTRACT = 1200  # characters; the rest adds time and little else


class Addresses(NamedTuple):
    by_workplace: Bag  # the tokens number `each`
    each: list[Address]


@dataclass
class Partition:
    """The encoded contents of a chunk of papers."""

    first_paper: int
    team: Ints  # by paper
    contents: Contents
    # Until the corpus has been counted:
    columns: ChunkColumns | None
    addresses: Addresses | None


class Partitions:
    """All partitions of a corpus, in order. If they are `in_file`, one is in memory at a time."""

    def __init__(self, parts: Iterable[Partition], in_file: bool) -> None:
        self._hold = _PartitionFile if in_file else list
        self._parts = self._hold(parts)

    def __len__(self) -> int:
        return len(self._parts)

    def apply(self, work: Callable[[Partition], Partition]) -> None:
        """Replace each partition by what `work` makes of it."""
        self._parts = self._hold(map(work, self._drain()))

    def gather(self, work: Callable[[Partition], R]) -> Iterator[R]:
        """What `work` makes of each partition."""
        return map(work, self._parts)

    def stack(self, name: str) -> Any:
        """One column of the contents, for the whole corpus."""
        return stack_column([getattr(part.contents, name) for part in self._parts])

    def _drain(self) -> Iterator[Partition]:
        """The partitions, of which none stays in memory once it has been given."""
        if isinstance(self._parts, list):
            while self._parts:
                yield self._parts.pop(0)
        else:
            yield from self._parts


class _PartitionFile:
    """Partitions in a temporary file, which has no name and which only this process reads."""

    def __init__(self, parts: Iterable[Partition]) -> None:
        spool = memory.Spool()
        self._ends = [0]
        for data in map(pickle.dumps, parts):
            spool.write(data)
            self._ends.append(self._ends[-1] + len(data))
        self._data = spool.finish()

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __iter__(self) -> Iterator[Partition]:
        for start, end in pairwise(self._ends):
            part = pickle.loads(self._data.data[start:end])
            memory.release_pages(self._data)
            yield part


def read(has_references: bool, chunk: Chunk) -> Partition:
    """Split papers into tokens, which have no weights yet."""
    papers = list(chunk)
    mentions = [mention for paper in papers for mention in paper.mentions]
    texts = (" ".join((p.title, *p.keywords, p.abstract[:_ABSTRACT])) for p in papers)
    place, places = terms.number(map(workplace, mentions))
    venue, venues = terms.number((paper.venue,) if paper.venue else () for paper in papers)
    source_ids, sources = _source_ids(mentions)
    cited = _nothing(len(papers))
    citable = cited
    if has_references:
        cited = terms.keyed(terms.tally((paper.references for paper in papers), str.lower))
        citable = terms.keyed(terms.tally(map(_citable, papers), str))
    contents = Contents(
        workplace=_field(place, places, terms.place, terms.place_word),
        source_ids=source_ids,
        sources=sources,
        team_institutions=_nothing(len(papers)),
        year=np.array([paper.year or np.nan for paper in papers], np.float32),
        words=terms.keyed(terms.tally_words(texts, terms.stem)),
        topics=topics.Vectors(np.zeros((len(papers), 0), np.int8)),
        subjects=subjects.encode(papers),
        venue=_field(venue, venues, terms.outlet, terms.stem),
        references=cited,
        citable=citable,
    )
    columns = read_chunk(papers, mentions)
    return Partition(chunk.first_paper, chunk.papers.teams, contents, columns, _addresses(places))


def workplace(mention: Mention) -> tuple[str, ...]:
    """The affiliations, and the e-mail's domain where it tells an employer."""
    domain = emails.employer(mention.email) if mention.email else ""
    return (*mention.affiliations, domain) if domain else mention.affiliations


def _nothing(height: int) -> Bag:
    return bag(np.zeros(0, np.int32), np.zeros(0, np.int32), height, 0)


def _field(
    row: Ints,
    values: Sequence[tuple[str, ...]],
    phrase: Callable[[str], str],
    word: Callable[[bytes], str],
) -> Field:
    whole = terms.keyed(terms.tally(values, phrase))
    words = terms.keyed(terms.tally_words((" ".join(value)[:1000] for value in values), word))
    return Field(row, long_hashes(map(ascii, values)), whole, words)


def _addresses(values: list[tuple[str, ...]]) -> Addresses:
    # One string may list several affiliations; past a few, it is the whole team's.
    rows = [[text for joined in value for text in joined.split("; ")][:8] for value in values]
    number, each = terms.number(map(affiliations.parse, chain.from_iterable(rows)))
    owner = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    return Addresses(bag(owner, number, len(rows), len(each)), each)


def _source_ids(mentions: Sequence[Mention]) -> tuple[Bag, Bag]:
    rows = [mention.source_ids for mention in mentions]
    if not any(rows):
        return _nothing(len(rows)), _nothing(len(rows))
    sources = terms.tally(rows, lambda id: id.partition(":")[0] + ":")
    return terms.keyed(terms.tally(rows, str)), terms.keyed(sources)


def _citable(paper: Paper) -> list[str]:
    bare = [key.partition(":")[2] for key in citable_keys(paper)]
    return bare + [f"pmid:{id}" for id in bare if id.isdigit()]


def fit_topics(
    parts: Partitions, step: int, teams: csr_array, statistics: CorpusStatistics
) -> None:
    """Fit the topics to every `step`th paper. `teams` are those papers' rarely named people."""
    sample = stack(list(parts.gather(partial(_sample, step))))
    topics.fit(*_terms(sample), teams, statistics)


def _sample(step: int, part: Partition) -> Contents:
    papers = np.arange(-part.first_paper % step, len(part.team), step)
    return part.contents.take(papers, papers[:0])


def with_topics(statistics: CorpusStatistics, part: Partition) -> Partition:
    vectors = topics.project(*_terms(part.contents), statistics)
    return replace(part, contents=replace(part.contents, topics=vectors))


def _terms(contents: Contents) -> tuple[csr_array, Ints]:
    """Each paper's weighted words and those of its venue, and the hashes of the columns."""
    venue = contents.venue
    blocks = [contents.words.matrix(), venue.words.matrix()[venue.row] * np.float32(0.7)]
    return hstack(blocks, "csr"), np.concatenate([contents.words.keys, ~venue.words.keys])
