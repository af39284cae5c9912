"""Papers as arrays: all that the evidence needs of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from operator import attrgetter
from typing import TypeVar

import numpy as np

from graphres.evidence.encoding import (
    columns,
    contents,
    partitions,
    population,
    spellings,
    strangers,
    subjects,
    typos,
    weights,
)
from graphres.evidence.encoding.array_files import in_temporary_file
from graphres.evidence.encoding.coauthors import Coauthors, connect, namesake_ranks
from graphres.evidence.encoding.columns import Columns, MentionIds, Mentions
from graphres.evidence.encoding.contents import Contents
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.partitions import Partitions
from graphres.evidence.encoding.statistics import CorpusStatistics
from graphres.evidence.encoding.topics import SAMPLE
from graphres.packed import Chunk, PackedPapers
from graphres.progress import Progress, silent
from graphres.records import Paper
from graphres.sparse.arrays import Ints
from graphres.sparse.bags import Bag
from graphres.workers import Workers

T = TypeVar("T")

CHUNK = 40_000  # mentions that a worker splits into tokens at a time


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
        """Each mention's number, by its id."""
        return dict(zip(self.ids, range(len(self.paper)), strict=True))

    def coauthors_of(self, mentions: Ints) -> Bag:
        """A row for each, of the mentions that speak as its coauthors."""
        return self.coauthors.lists(self.paper[mentions], self.forms.block[self.form[mentions]])


def encode(
    papers: Iterable[Paper],
    statistics: CorpusStatistics | None = None,
    workers: Workers = Workers(),  # noqa: B008
    progress: Progress = silent,
) -> Corpus:
    """The same arrays for the same papers, whatever their order and the workers.

    Frozen `statistics` weigh the papers as a part of the corpus that those were measured on.
    """
    ordered = PackedPapers.of(papers).by_id()
    statistics = statistics.copy() if statistics else CorpusStatistics()

    read = partial(partitions.read, ordered.has_references)
    parts = Partitions(workers.map(read, _chunks(ordered, progress)), workers.are_remote)
    table = columns.join(ordered, parts.gather(attrgetter("columns")))
    table = replace(
        table,
        paper=_held(table.paper, workers),
        position=_held(table.position, workers),
        spelling=_held(table.spelling, workers),
    )
    progress("weighing words", 0, 0)
    weights.weigh(parts, statistics)

    form, forms = _find_forms(table, statistics, workers, progress)
    coauthors = _held(connect(table.paper, table.team, form, forms, statistics), workers)

    progress("finding topics", 0, 0)
    if not statistics.frozen:
        step = 1 + len(ordered) // SAMPLE
        teams = coauthors.telling(np.arange(0, len(ordered), step), table.team)
        partitions.fit_topics(parts, step, teams, statistics)
    parts.apply(partial(partitions.with_topics, statistics))

    corpus = Corpus(
        **{name: _held(parts.stack(name), workers) for name in contents.COLUMNS},
        columns=table,
        statistics=statistics,
        forms=forms,
        coauthors=coauthors,
        team=table.team,
        paper=table.paper,
        form=form,
        namesake_ranks=namesake_ranks(table.paper, table.team, form),
    )
    subjects.measure(corpus.subjects, statistics)
    strangers.estimate(corpus)
    return corpus


def _held(part: T, workers: Workers) -> T:
    """Beside a cluster this process only cuts parts out of the corpus, and keeps it in files."""
    return in_temporary_file(part) if workers.are_remote else part


def _chunks(papers: PackedPapers, progress: Progress) -> Iterator[Chunk]:
    for chunk in papers.chunks(CHUNK):
        progress("encoding", chunk.first_paper, len(papers))
        yield chunk


def _find_forms(
    table: Columns, statistics: CorpusStatistics, workers: Workers, progress: Progress
) -> tuple[Ints, Forms]:
    """Each mention's form, and the forms."""
    of_spelling, forms, tally = spellings.read(table.spellings, workers, progress)
    forms = _held(forms, workers)
    form = of_spelling[table.spelling]
    form[table.identified] = of_spelling[table.spelled_out]
    progress("connecting coauthors", 0, 0)
    forms.local_commonness = population.estimate(forms, tally, form, statistics)
    return _held(typos.correct(forms, form, table.paper, table.team), workers), forms
