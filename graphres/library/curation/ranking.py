"""Order the open questions by what the answers so far say of the model's mistakes.

A model can be timid in one library and bold in another, above all about large authors. A
ridge regression on the answers corrects each question's log-odds, and so its expected gain.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from graphres.ensemble.logistic import sigmoid
from graphres.records import Doubt

_RIDGE = 2.0
_SOFTENING = 0.35  # of the log-odds against a merge, where a dozen mentions or more are at stake


class Ranking:
    def __init__(self, doubts: Sequence[Doubt]) -> None:
        self._gain = np.array([doubt.gain for doubt in doubts], float)
        self._split = split = np.array([doubt.kind == "split" for doubt in doubts], bool)
        self._fixed = np.array([d.kind == "conflict" or bool(d.misfit) for d in doubts], bool)
        same = np.clip([doubt.probability for doubt in doubts], 1e-3, 1 - 1e-3)
        errors = np.array([doubt.expected_error for doubt in doubts], float)
        self._stake = errors / np.where(split, 1 - same, same)
        size = np.log(np.maximum(self._stake, 1))
        # Few large authors are there to learn from, so the model is too sure of parting them.
        softer = np.where(split, 1, 1 - _SOFTENING * np.minimum(size / 2.5, 1))
        self._logit = logit = np.log(same / (1 - same)) * softer
        terms = np.array([np.ones(len(doubts)), logit / 2, size])
        self._terms = np.r_[terms * split, terms * ~split, terms[:1]]

    def order(self, answers: Mapping[int, bool]) -> list[int]:
        """The doubts' numbers, the highest gain first."""
        return np.argsort(-self.gains(answers).round(6), kind="stable").tolist()

    def gains(self, answers: Mapping[int, bool]) -> np.ndarray:
        """Each doubt's gain, given for some whether they turned out to be one person."""
        at = np.array([k for k in sorted(answers) if not self._fixed[k]], int)
        same = np.array([answers[k] for k in at.tolist()], float)
        terms = self._terms[:, at]
        weights = np.zeros(len(self._terms))
        for _ in range(8):  # Newton's method
            p = sigmoid(self._logit[at] + weights @ terms)
            curvature = (terms * np.maximum(p * (1 - p), 0.05)) @ terms.T
            curvature += _RIDGE * np.eye(len(terms))
            weights -= np.linalg.solve(curvature, terms @ (p - same) + _RIDGE * weights)
        p = sigmoid(self._logit + weights @ self._terms)
        return np.where(self._fixed, self._gain, np.where(self._split, 1 - p, p) * self._stake)
