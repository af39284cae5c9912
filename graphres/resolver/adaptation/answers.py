"""Let a curator's answers move the calibration, so that they mend more than their own pairs.

The answered names are resolved once without the answers. That shows the log-odds at which the
model faced each question, and a ridge regression on the answers corrects them.
"""

from dataclasses import dataclass

import numpy as np

from graphres.ensemble.feature_spec import Evidence
from graphres.ensemble.logistic import sigmoid
from graphres.ensemble.model import Scores
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import Profiles
from graphres.resolver import rounds
from graphres.resolver.blocking.candidates import neighbourhood
from graphres.resolver.history import History
from graphres.resolver.problem import Instance, constrain
from graphres.resolver.protocol import LEAST_ANSWERS, Constraints
from graphres.resolver.scoring import Scorer
from graphres.sparse.arrays import Floats, Ints, find, pack
from graphres.sparse.bags import Pairs

NAME = "answers"  # of the correction, in the statistics
_KEY = f"{NAME}.weights"
_RIDGE = np.array([8, 16, 4])
_SLIPS = 0.05  # the share of answers that are taken to be wrong


def _terms(logit: Floats, small: Ints) -> Floats:
    """A shift, a slope, and a further shift unless the smaller profile is one paper.

    Most answers are about several papers, and what they teach does not hold for a lone one.
    """
    return np.array([np.ones(len(logit)), np.clip(logit, -4, 4) * (small > 1), small > 1])


@dataclass(frozen=True)
class TaughtScorer:
    scorer: Scorer
    weights: Floats

    def __call__(self, profiles: Profiles, pairs: Pairs, evidence: Evidence) -> Scores:
        scores = self.scorer(profiles, pairs, evidence)
        change = self.weights @ _terms(scores.fused, profiles.size[pairs.small])
        return scores._replace(fused=scores.fused + change.astype(np.float32))


def taught(corpus: Corpus, scorer: Scorer) -> Scorer:
    """The scorer with the correction that the last full run learnt from answers, if any."""
    weights = corpus.statistics.arrays.get(_KEY)
    return scorer if weights is None else TaughtScorer(scorer, weights)


def learn(problem: Instance, scorer: Scorer, threshold: float) -> None:
    """Keep the correction in the corpus's statistics, if there are enough answers for one."""
    corpus = problem.corpus
    if len(problem.constraints.answers) < LEAST_ANSWERS:
        return
    index = corpus.index
    given = [
        (index[a], index[b], s)
        for a, b, s in problem.constraints.answers
        if a in index and b in index
    ]
    a, b, same = np.array(given, np.int32).reshape(-1, 3).T
    focus = np.zeros(len(corpus.paper), bool)
    focus[neighbourhood(corpus, np.r_[a, b])] = True
    unanswered = constrain(corpus, Constraints(claims=problem.constraints.claims), focus)
    history = rounds.merge_within_blocks(unanswered, scorer, threshold, prune=True)
    logit, small = _faced(history, a, b)
    seen = ~np.isnan(logit)
    if seen.sum() >= LEAST_ANSWERS:
        terms = _terms(logit[seen], small[seen])
        corpus.statistics.arrays[_KEY] = _regress(terms, logit[seen], same[seen])


def _faced(history: History, a: Ints, b: Ints) -> tuple[Floats, Ints]:
    """For pairs of mentions, the log-odds that joined them or left them apart, and the size."""
    logit = np.full(len(a), np.nan)
    small = np.ones(len(a), np.int64)
    for labels, scored in (*history.replay(), (history.labels, history.still_open())):
        if not len(scored.logit):
            continue
        keys = _unordered(labels[scored.large], labels[scored.small])
        order = np.argsort(keys)
        at, found = find(keys[order], _unordered(labels[a], labels[b]))
        size = np.bincount(labels)
        logit[found] = scored.logit[order[at[found]]]
        small[found] = np.minimum(size[labels[a]], size[labels[b]])[found]
    return logit, small


def _unordered(a: Ints, b: Ints) -> Ints:
    return pack(np.minimum(a, b), np.maximum(a, b))


def _regress(terms: Floats, logit: Floats, same: Ints) -> Floats:
    from scipy.optimize import minimize

    def loss(weights: Floats) -> float:
        p = _SLIPS + (1 - 2 * _SLIPS) * sigmoid(logit + weights @ terms)
        return float(_RIDGE @ weights**2 / 2 - np.log(np.where(same, p, 1 - p)).sum())

    bounds = [(None, None), (-0.5, 0.5), (None, None)]  # more evidence never lowers a score
    return minimize(loss, np.zeros(len(terms)), bounds=bounds).x.astype(np.float32)
