"""Papers made ready for any method: encoded, constrained, and with the must-links applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from graphres.evidence.encoding.corpus import Corpus, encode
from graphres.evidence.encoding.statistics import load_statistics
from graphres.progress import Progress, silent
from graphres.records import Paper
from graphres.resolver.constraints.cannot_link import CannotLink, cannot_links
from graphres.resolver.constraints.must_link import MustLink
from graphres.resolver.history import united
from graphres.resolver.protocol import Constraints, Scope
from graphres.sparse.arrays import Ints, Mask
from graphres.workers import Workers


@dataclass
class Instance:
    """A problem instance: what any method resolves."""

    corpus: Corpus
    constraints: Constraints
    cannot_link: CannotLink
    must_link: MustLink
    mentions: Ints  # those to resolve
    labels: Ints  # to start from
    reasons: bool = True  # as in `Settings`


def prepare(
    papers: Sequence[Paper] | Corpus,
    constraints: Constraints,
    scope: Scope | None = None,
    workers: Workers = Workers(),  # noqa: B008
    progress: Progress = silent,
) -> Instance:
    """Encode the papers, unless they are a corpus already, and apply the constraints.

    A corpus that is given stays as it is: a run keeps what it learns in statistics of its own.
    """
    frozen = None if scope is None else load_statistics(scope.statistics)
    if isinstance(papers, Corpus):
        corpus = replace(papers, statistics=(frozen or papers.statistics).for_run())
    else:
        corpus = encode(papers, frozen, workers, progress)
    if scope is None:
        return constrain(corpus, constraints, np.ones(len(corpus.paper), bool))
    focus = np.array([mention in scope.focus for mention in corpus.ids], bool)
    return constrain(corpus, constraints, focus, scope.authors)


def constrain(
    corpus: Corpus, constraints: Constraints, focus: Mask, authors: Mapping[str, str] | None = None
) -> Instance:
    cannot_link = cannot_links(corpus, constraints)
    must_link = MustLink(corpus, cannot_link, constraints, focus)
    labels = united(known(corpus, authors or {}, focus), *must_link.edges())
    mentions = np.flatnonzero(focus).astype(np.int32)
    return Instance(corpus, constraints, cannot_link, must_link, mentions, labels)


def known(corpus: Corpus, authors: Mapping[str, str], focus: Mask) -> Ints:
    """Labels in which the mentions outside the focus stand with their known authors."""
    labels = np.arange(len(focus), dtype=np.int32)
    if not authors:
        return labels
    first: dict[str, int] = {}
    others = np.flatnonzero(~focus)
    for number, mention in zip(others.tolist(), corpus.columns.ids(others), strict=True):
        if mention in authors:
            labels[number] = first.setdefault(authors[mention], number)
    return labels
