"""Papers made ready for any method: encoded, constrained, and with the must-links applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphres import memory
from graphres.evidence.encoding.corpus import Corpus, encode
from graphres.evidence.encoding.statistics import load_statistics
from graphres.records import Paper
from graphres.resolver.constraints.cannot_link import CannotLink, cannot_links
from graphres.resolver.constraints.must_link import MustLink
from graphres.resolver.history import united
from graphres.resolver.protocol import Constraints, Scope
from graphres.sparse.arrays import Ints, Mask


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

    def set_aside(self, *holders: Any) -> None:
        """Beside a cluster, keep the arrays of a run in temporary files until they are read."""
        if self.corpus.kept is not None:
            memory.spill(self, *holders)


def prepare(
    papers: Sequence[Paper], constraints: Constraints, scope: Scope | None = None, **how: Any
) -> Instance:
    """`how` is for `encode`."""
    if scope is None:
        corpus = encode(papers, **how)
        return constrain(corpus, constraints, np.ones(len(corpus.paper), bool))
    corpus = encode(papers, load_statistics(scope.statistics), **how)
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
    first: dict[str, int] = {}
    others = np.flatnonzero(~focus if authors else ())
    for number, mention in zip(others.tolist(), corpus.columns.ids(others), strict=True):
        if (author := authors.get(mention)) is not None:
            labels[number] = first.setdefault(author, number)
    return labels
