"""Papers as arrays: all that the evidence needs of them, and nothing of their strings."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

import numpy as np

from graphres import memory, packed
from graphres.evidence.encoding import columns, contents, partitions, population, spellings, typos
from graphres.evidence.encoding.coauthors import Coauthors, connect, namesake_ranks
from graphres.evidence.encoding.columns import Columns, MentionIds, Mentions
from graphres.evidence.encoding.contents import Contents
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.partitions import Partition
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.evidence.encoding.topics import SAMPLE
from graphres.packed import PackedPapers
from graphres.progress import Progress, silent
from graphres.records import Paper
from graphres.sparse.arrays import Ints, distinct
from graphres.sparse.bags import Bag
from graphres.workers import Partitions, Workers

CHUNK, KEPT_CHUNK = 40_000, 200_000  # mentions; a cluster shuffles fewer, larger ones faster
_LATER: Any = None


@dataclass
class Corpus(Contents):
    """Papers are numbered in order of id, and mentions in order of paper and position."""

    columns: Columns
    statistics: CorpusStatistics
    forms: Forms
    coauthors: Coauthors
    team: Ints  # by paper
    # By mention:
    paper: Ints
    form: Ints
    namesake_ranks: Bag
    # Where a cluster keeps the contents, none are here: see `holding`.
    kept: Partitions[Partition] | None = None

    @property
    def papers(self) -> PackedPapers:
        return self.columns.papers

    @cached_property
    def mentions(self) -> Mentions:
        return Mentions(self.columns)

    @cached_property
    def ids(self) -> MentionIds:
        return MentionIds(self.columns)

    @cached_property
    def index(self) -> dict[str, int]:
        return dict(zip(self.ids, range(len(self.paper)), strict=True))

    def coauthors_of(self, mentions: Ints) -> Bag:
        """A row for each, of the mentions that speak as its coauthors."""
        return self.coauthors.lists(self.paper[mentions], self.forms.block[self.form[mentions]])

    def holding(self, mentions: Ints) -> "Corpus":
        """The corpus, with the contents of at least these mentions in this process."""
        if self.kept is None:
            return self
        paper = self.paper[mentions := distinct(mentions)]
        found = contents.stack(list(self.kept.gather(partial(partitions.take, mentions))))
        whole = found.spread(distinct(paper), mentions, (len(self.team), len(self.paper)))
        memory.spill(whole)
        return replace(self, **contents.columns(whole), kept=None)


def encode(
    papers: Iterable[Paper],
    statistics: CorpusStatistics | None = None,
    workers: Workers = Workers(),  # noqa: B008
    progress: Progress = silent,
    keep: bool = False,
    named: Callable[[Corpus], None] = lambda _: None,
) -> Corpus:
    """The same arrays for the same papers, whatever their order and the workers.

    With `keep` the contents stay with the workers, and other large arrays go to temporary files.
    `named` is shown the corpus once its names and coauthors are there, but not yet its contents.
    """
    ordered = PackedPapers.of(papers).by_id()
    statistics = (
        replace(statistics, arrays=dict(statistics.arrays)) if statistics else CorpusStatistics()
    )

    def chunks() -> Iterator[packed.Chunk]:
        for chunk in ordered.chunks(KEPT_CHUNK if keep else CHUNK):
            progress("encoding", chunk.first_paper, len(ordered))
            yield chunk

    read = partial(partitions.read, ordered.has_references)
    parts = workers.keep(read, chunks()) if keep else Partitions(workers.map(read, chunks()))
    table = columns.join(ordered, parts.gather(attrgetter("columns")))
    set_aside = memory.spill if keep else lambda _: None
    set_aside(table)
    progress("weighing words", 0, 0)
    partitions.weigh(parts, statistics)

    of_spelling, forms, tally = spellings.read(table.spellings, workers, progress)
    form = of_spelling[table.spelling]
    form[table.identified] = of_spelling[table.spelled_out]
    set_aside(forms)
    set_aside(tally)
    progress("connecting coauthors", 0, 0)
    forms.local_commonness = population.estimate(forms, tally, form, statistics)
    del tally
    form = typos.correct(forms, form, table.paper, table.team)
    coauthors = connect(table.paper, table.team, form, forms, statistics)
    nothing = partial(partitions.take, np.zeros(0, np.int32))
    corpus = Corpus(
        **dict.fromkeys(contents.COLUMNS, _LATER),
        columns=table,
        statistics=statistics,
        forms=forms,
        coauthors=coauthors,
        team=table.team,
        paper=table.paper,
        form=form,
        namesake_ranks=namesake_ranks(table.paper, table.team, form),
        kept=parts if keep else None,
    )
    del form, of_spelling
    set_aside(corpus)
    named(corpus)

    progress("finding topics", 0, 0)
    if not statistics.frozen:
        step = 1 + len(ordered) // SAMPLE
        teams = coauthors.telling(np.arange(0, len(ordered), step), table.team)
        partitions.fit_topics(parts, step, teams, statistics)
    parts.apply(partial(partitions.with_topics, statistics.only(["topics"])))
    found = contents.stack(list(parts.gather(nothing if keep else attrgetter("contents"))))
    return replace(corpus, **contents.columns(found))
