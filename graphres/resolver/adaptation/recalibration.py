"""Correct a model by holdout runs, in which known answers are masked and then label its choices.

A ridge regression on the labelled decisions gives the correction. Its term for each block is, in
effect, that block's own threshold.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from graphres.ensemble.feature_spec import EXPERTS, FEATURES, Evidence, flat
from graphres.ensemble.logistic import regress
from graphres.ensemble.model import Scores
from graphres.evidence.encoding.corpus import Corpus
from graphres.evidence.profiles import Profiles
from graphres.resolver.scoring import Scorer
from graphres.sparse.arrays import Floats, Ints, Mask, best_of, distinct, find
from graphres.sparse.bags import Bag, Pairs, overlap, pool

_LEAST = 20  # labelled decisions
_SCALED = {name: feature for name, feature in FEATURES.items() if feature.scale}
_LEAST_SLOPE = -1.2  # of the term for half the score: it keeps 40% of its weight at least
_PLAIN = 10  # terms that come before those of `_SCALED`


def agreement(people: Bag, pairs: Pairs) -> Floats:
    """From profiles' known people: 1 for one person, 0 for none in common, NaN if unknown."""
    return overlap(people, people, pairs).cosine ** 2


@dataclass(frozen=True)
class CorrectionScope:
    """Which pairs a correction is for, and what it may know of them."""

    shown: Bag  # by mention: the answers that the run can see
    forms: Mask  # it is for the pairs in which a canonical form is one of these
    has_true_labels: bool = True  # and masking them leaves the evidence as it is

    def covers(self, profiles: Profiles, pairs: Pairs, scores: Scores) -> Mask:
        wanted = self.forms[profiles.canonical]
        has_text = ~np.isnan(scores.experts["text"]) | self.has_true_labels
        return (wanted[pairs.large] | wanted[pairs.small]) & has_text

    def terms(self, profiles: Profiles, pairs: Pairs, evidence: Evidence, scores: Scores) -> Floats:
        """The regression's inputs: the scores, the circumstances, and then single features."""
        known = pool(self.shown, profiles.starts, profiles.members).sizes > 0
        similar = [scores.fused, *(np.nan_to_num(scores.experts[expert]) for expert in EXPERTS)]
        other = [
            known[pairs.large] | known[pairs.small],
            profiles.canonical[pairs.large] == profiles.canonical[pairs.small],
            np.log(np.minimum(profiles.size[pairs.small], 25)) / 2,
            np.log(np.minimum(profiles.size[pairs.large], 100)) / 3,
            np.ones(len(scores.fused)),
        ]
        rows = [*np.clip(similar, -6, 6) / 2, *2 * np.array(other)]
        if self.has_true_labels:
            features = flat(evidence)
            rows += [
                np.clip(np.nan_to_num(features[name]) * feature.scale, -6, 6) / 2
                for name, feature in _SCALED.items()
            ]
        return np.array(rows, np.float32)


class Ridge(NamedTuple):
    """How strongly a correction is pulled towards none."""

    weights: float
    shifts: float


class LabelledPairs(NamedTuple):
    terms: Floats
    logit: Floats
    same: Floats
    query: Ints  # a mention of the profile that chose
    block: Ints


@dataclass
class HoldoutScorer:
    """Scores as another scorer does, and labels each profile's best match."""

    scorer: Scorer
    scope: CorrectionScope
    answers: Bag
    labelled: list[LabelledPairs] = field(default_factory=list)

    def __call__(self, profiles: Profiles, pairs: Pairs, evidence: Evidence) -> Scores:
        scores = self.scorer(profiles, pairs, evidence)
        same = agreement(pool(self.answers, profiles.starts, profiles.members), pairs)
        terms = self.scope.terms(profiles, pairs, evidence, scores)
        best = best_of(pairs.small, scores.fused, len(profiles.size))
        best = best[best >= 0]
        best = best[~np.isnan(same[best]) & self.scope.covers(profiles, pairs, scores)[best]]
        query = pairs.small[best]
        where = profiles.first[query], profiles.block[query]
        self.labelled.append(LabelledPairs(terms[:, best], scores.fused[best], same[best], *where))
        return scores


@dataclass(frozen=True)
class RecalibratedScorer:
    scorer: Scorer
    scope: CorrectionScope
    weights: Floats
    shifts: Floats  # by block

    def __call__(self, profiles: Profiles, pairs: Pairs, evidence: Evidence) -> Scores:
        scores = self.scorer(profiles, pairs, evidence)
        # A library's stored correction may have only the first terms.
        terms = self.scope.terms(profiles, pairs, evidence, scores)[: len(self.weights)]
        change = self.weights @ terms + self.shifts[profiles.block[pairs.small]]
        covered = self.scope.covers(profiles, pairs, scores)
        return scores._replace(fused=scores.fused + change * covered)


def fit(corpus: Corpus, name: str, labelled: Sequence[LabelledPairs], ridge: Ridge) -> None:
    """Keep the correction in the corpus's statistics, if there are enough labels for one."""
    if sum(len(part.same) for part in labelled) < _LEAST:
        return
    whole = LabelledPairs(*(np.concatenate(c, axis=-1) for c in zip(*labelled, strict=True)))
    blocks = distinct(whole.block)
    weights, shifts = _regress(whole._replace(block=np.searchsorted(blocks, whole.block)), ridge)
    hashes = corpus.forms.blocks[blocks]
    order = np.argsort(hashes, kind="stable")
    parts = {"weights": weights, "hashes": hashes[order], "shifts": shifts[order]}
    corpus.statistics.arrays.update({f"{name}.{part}": array for part, array in parts.items()})


def corrected(
    corpus: Corpus, name: str, scorer: Scorer, scope: Callable[[], CorrectionScope]
) -> Scorer:
    """The scorer with the corpus's correction of that name, if it has one."""
    arrays = corpus.statistics.arrays
    if f"{name}.weights" not in arrays:
        return scorer
    at, known = find(arrays[f"{name}.hashes"], corpus.forms.blocks)
    shifts = arrays[f"{name}.shifts"][at] * known
    return RecalibratedScorer(scorer, scope(), arrays[f"{name}.weights"], shifts)


def _regress(labelled: LabelledPairs, ridge: Ridge) -> list[Floats]:
    """The terms' weights and the blocks' shifts."""
    terms, logits, same, query, block = labelled
    blocks = csr_array((np.ones(len(block)), (np.arange(len(block)), block)))
    pull = np.repeat(ridge, [len(terms), blocks.shape[1]])
    # Bounds under which more similarity still never lowers the score.
    floor = np.full(len(pull), -np.inf)
    floor[0] = _LEAST_SLOPE
    floor[1 : 1 + len(EXPERTS)] = 0
    if len(terms) > _PLAIN:  # the similarities come first among the single features
        similarities = sum(feature.monotone for feature in _SCALED.values())
        floor[_PLAIN : _PLAIN + similarities] = 0
    # A profile that waits through many rounds is one witness, not many.
    weight = 1 / np.bincount(query)[query]
    fitted = regress(hstack([terms.T, blocks], "csr"), same, weight, pull, floor, logits)
    return np.split(fitted.astype(np.float32), [len(terms)])
