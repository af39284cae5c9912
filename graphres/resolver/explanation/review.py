"""The questions worth a curator's time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from graphres.ensemble.logistic import sigmoid
from graphres.evidence.encoding.corpus import Corpus
from graphres.records import URGENT, Doubt
from graphres.resolver.explanation import provenance
from graphres.resolver.explanation.cuts import Forest
from graphres.resolver.explanation.merge_table import MergeTable
from graphres.resolver.explanation.misfits import misfits
from graphres.resolver.history import ScoredPairs
from graphres.resolver.problem import Instance
from graphres.resolver.protocol import SURE
from graphres.sparse.arrays import Floats, Ints, Mask, best_of, marked, offsets

_QUESTIONS = 5000  # of each kind; more than anyone answers between two runs
_MISFIT = (0, 0, 0.06, 0.25, 0.45)  # the least doubt in a merge, by the aspects in which it is odd
_LARGE = 5  # papers, from which two authors are worth a question however unlike they seem
_LEAST_GAIN = 0.09  # of a question that the model is sure of


def _expected_error(a: Any, b: Any) -> Any:
    """The B-cubed error, in mentions, of wrongly joining or parting groups of these sizes."""
    return 2 * a * b / (a + b)


def disputes(corpus: Corpus, labels: Ints, pairs: ScoredPairs) -> list[Doubt]:
    """Authors that the evidence would unite, and that only their identifiers keep apart."""
    if len(pairs.logit):
        pairs = pairs.where((pairs.details["disputed"] > 0) & (pairs.logit > 0))
    if not len(pairs.logit):
        return []
    asked = _ask(corpus, labels, pairs, "conflict", _gain(labels, pairs) + URGENT)
    return [replace(d, reasons=(*d.reasons, "but their identifiers differ")) for d in asked]


def questions(
    problem: Instance, labels: Ints, pairs: ScoredPairs, merges: MergeTable
) -> list[Doubt]:
    """The likely merges and splits, with the error that an answer is expected to remove."""
    return [*_merges(problem.corpus, labels, pairs), *_splits(problem, merges, labels)]


def _gain(labels: Ints, pairs: ScoredPairs) -> Floats:
    """The error that leaving each pair's authors apart is expected to make."""
    size = np.bincount(labels)[labels]
    stake = _expected_error(size[pairs.large], size[pairs.small])
    return sigmoid(pairs.logit.astype(float)) * stake


def _merges(corpus: Corpus, labels: Ints, pairs: ScoredPairs) -> list[Doubt]:
    if not len(pairs.logit):
        return []
    pairs = pairs.where(pairs.details["disputed"] == 0)
    gain = _gain(labels, pairs)
    # An author's other candidates are mostly settled by the answer about its best one.
    best = best_of(labels[pairs.small], pairs.logit, len(labels))
    gain[~marked(best[best >= 0], len(gain))] *= 0.5
    top = np.argsort(-gain, kind="stable")[:_QUESTIONS]
    is_large = np.bincount(labels)[labels[pairs.small[top]]] >= _LARGE
    top = top[(gain[top] >= _LEAST_GAIN) | (sigmoid(pairs.logit[top]) >= 1 - SURE) | is_large]
    pairs = pairs.where(top)
    order = np.argsort(labels, kind="stable")
    starts = offsets(np.bincount(labels))
    typical = {}
    for label in np.unique(labels[np.r_[pairs.large, pairs.small]]).tolist():
        members = order[starts[label] : starts[label + 1]]
        typical[label] = corpus.ids[_typical(corpus, members, members)]
    ends = zip(labels[pairs.large].tolist(), labels[pairs.small].tolist(), strict=True)
    asked = _ask(corpus, labels, pairs, "merge", gain[top])
    return [replace(d, a=typical[a], b=typical[b]) for d, (a, b) in zip(asked, ends, strict=True)]


def _typical(corpus: Corpus, among: Ints, side: Ints) -> int:
    """The mention to show for a side, since an answer about it is taken for all of the side."""
    centre = corpus.topics[corpus.paper[side]].sum(axis=0)
    return among.item(np.argmax((corpus.topics[corpus.paper[among]] @ centre).round(4)))


def _ask(corpus: Corpus, labels: Ints, pairs: ScoredPairs, kind: str, gain: Floats) -> list[Doubt]:
    accounts = provenance.describe(corpus, labels, pairs)
    figures = sigmoid(pairs.logit.astype(float)).round(4).tolist(), gain.round(4).tolist()
    return [
        Doubt(kind, corpus.ids[a], corpus.ids[b], probability, worth, reasons)
        for (a, b, reasons), probability, worth in zip(accounts, *figures, strict=True)
    ]


class _MisfitCuts(NamedTuple):
    """By cut, whether it frees a misfit: an odd mention that no other merge holds."""

    aspects: Ints  # in how many that mention is odd; 0 if the cut frees none
    is_first: Mask  # whether it is the first of `Forest.ends`, not the second


def _misfit_cuts(forest: Forest, odd: Mapping[int, tuple[str, ...]]) -> _MisfitCuts:
    aspects = np.zeros(len(forest.degree), np.int64)  # by mention
    aspects[list(odd)] = [len(each) for each in odd.values()]
    aspects[forest.degree != 1] = 0
    first, second = aspects[forest.ends].T
    return _MisfitCuts(np.where(second > 0, second, first), is_first=(first > 0) & (second == 0))


def _split_gains(forest: Forest, labels: Ints, misfit: _MisfitCuts) -> Floats:
    """By cut: the chance that its merge is wrong, times the error that it then makes."""
    doubt = np.maximum(1 - forest.probability, np.take(_MISFIT, misfit.aspects))
    author_size = np.bincount(labels)[labels[forest.ends[:, 0]]]
    large, small = forest.sizes.T
    # A misfit is weighed against its whole author, not against the profile that it once joined.
    stake = np.where(
        misfit.aspects > 0, _expected_error(1, author_size - 1), _expected_error(large, small)
    )
    return doubt * stake


def _splits(problem: Instance, merges: MergeTable, labels: Ints) -> Iterator[Doubt]:
    """Questions on the model's merges that are most worth checking."""
    corpus = problem.corpus
    forest = Forest(merges, len(labels))
    odd = misfits(corpus, labels)
    misfit = _misfit_cuts(forest, odd)
    gains = _split_gains(forest, labels, misfit)
    is_doubtful = (gains >= _LEAST_GAIN) | (forest.probability <= SURE) | (misfit.aspects > 0)
    is_by_model = forest.rows >= len(problem.must_link.merges)  # the must-links come first
    cuts = np.flatnonzero(is_doubtful & is_by_model)
    for cut in cuts[np.argsort(-gains[cuts], kind="stable")[:_QUESTIONS]].tolist():
        staying, leaving = forest.ends[cut].tolist()
        if misfit.is_first[cut]:
            staying, leaving = leaving, staying
        yield Doubt(
            kind="split",
            a=corpus.ids[_shown(corpus, forest, cut, staying)],
            b=corpus.ids[_shown(corpus, forest, cut, leaving)],
            probability=forest.probability.item(cut),
            gain=round(gains.item(cut), 3),
            reasons=merges.words[forest.rows[cut]][1:],  # the first word is the method
            misfit=odd[leaving] if misfit.aspects[cut] else (),
        )


def _shown(corpus: Corpus, forest: Forest, cut: int, end: int) -> int:
    """A typical mention of a side, such that the cut is the weakest merge on the way to it."""
    if forest.sizes[cut, 1] == 1:
        return end
    return _typical(corpus, forest.side(cut, end, firm=True), forest.side(cut, end))
