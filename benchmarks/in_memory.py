"""A labelled set and its index, for the benchmarks that need no Neo4j."""

from pathlib import Path

import numpy as np

from graphres import readers
from graphres.evaluation import read_truth
from graphres.library.index.segment import Encoded, Segment
from graphres.library.index.snapshot import Index, Labels
from graphres.library.inputs import read_papers
from graphres.library.timing import Stages
from graphres.packed import PackedPapers
from graphres.records import mention_id
from graphres.resolver.protocol import Resolution

Truth = dict[str, tuple[str, str]]


def labelled_papers(folder: Path) -> tuple[PackedPapers, Truth]:
    """The truth is by the papers' mention ids, which differ where two records are one paper."""
    papers, _ = read_papers(next(folder.glob("papers.*")), Stages())
    by_record = read_truth(folder / "truth.csv")
    truth = {
        mention_id(paper.id, target): by_record[mention_id(record, position)]
        for paper in papers
        for record, position, _, target in readers.rows(paper)
        if mention_id(record, position) in by_record
    }
    return papers, truth


def index_of(resolution: Resolution) -> Index:
    """As a library keeps it after a whole run. An author's id is its number."""
    corpus = resolution.corpus
    assert corpus is not None
    labels, author = np.unique(resolution.labels, return_inverse=True)
    return Index(
        revision="",
        background=None,
        statistics=corpus.statistics.dump(),
        base=Segment(corpus.columns.papers, Encoded.of(corpus)),
        is_measured=True,
        is_live=np.ones(len(corpus.team), bool),
        recent=Segment(PackedPapers.of([])),
        authors=Labels(author.astype(np.int32), list(map(str, range(len(labels))))),
        claims=Labels.none(len(author)),
        digests=np.zeros(len(labels), np.int64),
    )
