"""Papers made ready for any method: encoded, constrained, and with the must-links applied."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from graphres.evidence.encoding.corpus import Corpus, encode
from graphres.evidence.encoding.forms import Forms
from graphres.evidence.encoding.statistics import load_statistics
from graphres.records import Paper
from graphres.resolver.constraints.cannot_link import CannotLink, cannot_links
from graphres.resolver.constraints.must_link import MustLink
from graphres.resolver.history import united
from graphres.resolver.protocol import Constraints, Progress, Scope, silent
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


def prepare(
    papers: Sequence[Paper],
    constraints: Constraints,
    scope: Scope | None = None,
    executor: Executor | None = None,
    progress: Progress = silent,
    on_forms: Callable[[Forms], None] = lambda _: None,
) -> Instance:
    if scope is None:
        corpus = encode(papers, None, executor, progress, on_forms)
        return constrain(corpus, constraints, np.ones(len(corpus.paper), bool))
    corpus = encode(papers, load_statistics(scope.statistics))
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
    for number in np.flatnonzero(~focus).tolist() if authors else ():
        if (author := authors.get(corpus.ids[number])) is not None:
            labels[number] = first.setdefault(author, number)
    return labels
