"""Correct a model by trials: runs in which some known answers are hidden, and then grade it.

A ridge regression on the graded decisions gives the correction. Its term for each block is, in
effect, that block's own threshold.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from graphres.ensemble.design import EXPERTS
from graphres.ensemble.fitting import sigmoid
from graphres.ensemble.model import Scores
from graphres.evidence import Evidence
from graphres.evidence.arrays import Floats, Ints, Mask, best_of, distinct, find
from graphres.evidence.background import hashed
from graphres.evidence.bags import Bag, Pairs, overlap, pool
from graphres.evidence.corpus import Corpus
from graphres.evidence.profiles import Profiles
from graphres.resolver.rounds import Scorer

DEPTH = 1.5  # log-odds by which a trial goes past the threshold, to see what lies there
_LEAST = 20  # graded decisions
_RIDGE = 8.0
_BLOCK_RIDGE = 2.0


def agreement(people: Bag, pairs: Pairs) -> Floats:
    """From profiles' known people: 1 for one person, 0 for none in common, NaN if unknown."""
    return overlap(people, people, pairs).cosine ** 2


@dataclass(frozen=True)
class Lens:
    """Which pairs a correction is for, and what it may know of them."""

    shown: Bag  # by mention: the answers that the run can see
    forms: Mask  # it is for the pairs in which a profile is led by one of these
    silent: bool = True  # and also for those with neither coauthors nor text to compare

    def terms(self, profiles: Profiles, pairs: Pairs, scores: Scores) -> Floats:
        """The regression's inputs, first the scores; all zero for a pair that it is not for."""
        known = pool(self.shown, profiles.starts, profiles.members).sizes > 0
        similar = [scores.fused, *(np.nan_to_num(scores.experts[expert]) for expert in EXPERTS)]
        other = [
            known[pairs.large] | known[pairs.small],
            profiles.lead[pairs.large] == profiles.lead[pairs.small],
            np.log(np.minimum(profiles.size[pairs.small], 25)) / 2,
            np.log(np.minimum(profiles.size[pairs.large], 100)) / 3,
            np.ones(len(scores.fused)),
        ]
        rows = np.r_[np.clip(similar, -6, 6) / 2, 2 * np.array(other)].astype(np.float32)
        wanted = self.forms[profiles.lead]
        heard = ~np.isnan(np.fmax(scores.experts["graph"], scores.experts["text"])) | self.silent
        return rows * ((wanted[pairs.large] | wanted[pairs.small]) & heard)


class Graded(NamedTuple):
    terms: Floats
    logit: Floats
    same: Floats
    asker: Ints  # a mention of the profile that chose
    block: Ints


@dataclass
class Trial:
    """Scores as another scorer does, and grades each profile's best match."""

    scorer: Scorer
    lens: Lens
    answers: Bag
    graded: list[Graded] = field(default_factory=list)

    def __call__(self, profiles: Profiles, pairs: Pairs, evidence: Evidence) -> Scores:
        scores = self.scorer(profiles, pairs, evidence)
        same = agreement(pool(self.answers, profiles.starts, profiles.members), pairs)
        terms = self.lens.terms(profiles, pairs, scores)
        best = best_of(pairs.small, scores.fused, len(profiles.size))
        best = best[best >= 0]
        best = best[~np.isnan(same[best]) & (terms[-1, best] > 0)]
        asker = pairs.small[best]
        where = profiles.first[asker], profiles.block[asker]
        self.graded.append(Graded(terms[:, best], scores.fused[best], same[best], *where))
        return scores


@dataclass(frozen=True)
class Tuned:
    scorer: Scorer
    lens: Lens
    weights: Floats
    shifts: Floats  # by block

    def __call__(self, profiles: Profiles, pairs: Pairs, evidence: Evidence) -> Scores:
        scores = self.scorer(profiles, pairs, evidence)
        terms = self.lens.terms(profiles, pairs, scores)
        shift = self.shifts[profiles.block[pairs.small]] * (terms[-1] > 0)
        return scores._replace(fused=scores.fused + self.weights @ terms + shift)


def learn(corpus: Corpus, name: str, graded: Sequence[Graded]) -> None:
    """Keep the correction in the corpus's background, if there are enough grades for one."""
    if sum(len(part.same) for part in graded) < _LEAST:
        return
    whole = Graded(*(np.concatenate(column, axis=-1) for column in zip(*graded, strict=True)))
    blocks = distinct(whole.block)
    weights, shifts = _regress(whole._replace(block=np.searchsorted(blocks, whole.block)))
    hashes = hashed(corpus.forms.blocks[block] for block in blocks.tolist())
    order = np.argsort(hashes, kind="stable")
    found = {"weights": weights, "hashes": hashes[order], "shifts": shifts[order]}
    corpus.background.arrays.update({f"{name}.{part}": array for part, array in found.items()})


def corrected(corpus: Corpus, name: str, scorer: Scorer, lens: Lens) -> Scorer:
    """The scorer with the background's correction of that name, if it has one."""
    arrays = corpus.background.arrays
    if f"{name}.weights" not in arrays:
        return scorer
    at, known = find(arrays[f"{name}.hashes"], hashed(corpus.forms.blocks))
    return Tuned(scorer, lens, arrays[f"{name}.weights"], arrays[f"{name}.shifts"][at] * known)


def _regress(graded: Graded) -> tuple[Floats, Floats]:
    """The weights and the blocks' shifts, by Newton steps on one at a time."""
    rows, logits, same, asker, block = graded
    # A profile that waits through many rounds is one witness, not many.
    weight = 1 / np.bincount(asker)[asker]
    weights, shifts = np.zeros(len(rows)), np.zeros(block.max() + 1)
    # Bounds under which more similarity still never lowers the score.
    floor = np.r_[-1.2, np.zeros(len(EXPERTS)), np.full(len(rows) - 1 - len(EXPERTS), -np.inf)]
    for step in range(30 * (len(rows) + 1)):
        chance = sigmoid(logits + weights @ rows + shifts[block])
        slope, bend = weight * (chance - same), weight * np.maximum(chance * (1 - chance), 0.05)
        if (k := step % (len(rows) + 1)) < len(rows):
            move = (rows[k] @ slope + _RIDGE * weights[k]) / (rows[k] ** 2 @ bend + _RIDGE)
            weights[k] = max(weights[k] - move, floor[k])
        else:
            move = np.bincount(block, slope) + _BLOCK_RIDGE * shifts
            shifts -= move / (np.bincount(block, bend) + _BLOCK_RIDGE)
    return weights.astype(np.float32), shifts.astype(np.float32)
