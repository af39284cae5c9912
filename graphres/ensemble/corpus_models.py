"""Logistic regressions fitted to one corpus, whose log-odds are features for the experts."""

from collections.abc import Mapping

import numpy as np

from graphres.ensemble.feature_spec import FEATURES, Evidence, Features
from graphres.ensemble.logistic import regress
from graphres.sparse.arrays import Floats, Mask

LEAST = 40  # pairs of each kind that a regression needs
_RIDGE = 3.0
_FAMILY = {
    "local_text": "text",
    "local_subject": "text",
    "local_venue": "context",
    "local_place": "context",
}
_INPUTS = {model: [n for n in FEATURES if FEATURES[n].corpus_model == model] for model in _FAMILY}


def fit(features: Features, same: Floats) -> dict[str, Floats]:
    """The weights, and then the bias, of each regression for which there are enough pairs."""
    models = {}
    for model, inputs in _INPUTS.items():
        rows = np.array([features[name] for name in inputs], np.float64).T
        known = ~np.isnan(rows).any(axis=1)
        if min(same[known].sum(), (1 - same[known]).sum()) >= LEAST:
            monotone = np.array([FEATURES[name].monotone for name in inputs])
            models[model] = _regress(rows[known], same[known], monotone)
    return models


def add_features(evidence: Evidence, models: Mapping[str, Floats]) -> Evidence:
    """The evidence with each regression's log-likelihood ratio, or NaN if it was not fitted."""
    for model, family in _FAMILY.items():
        rows = np.array([evidence[family][name] for name in _INPUTS[model]])
        weights = models.get(model, np.full(len(rows) + 1, np.nan, np.float32))
        evidence[family][model] = np.clip(weights[:-1] @ rows + weights[-1], -6, 8)
    return evidence


def _regress(rows: Floats, same: Floats, monotone: Mask) -> Floats:
    """Both kinds of pair weigh the same, so the log-odds are a likelihood ratio."""
    mean = rows.mean(axis=0)
    spread = rows.std(axis=0) + 1e-3
    rows = np.column_stack([(rows - mean) / spread, np.ones(len(rows))])
    balance = 0.5 / np.where(same > 0, same.mean(), 1 - same.mean())
    floor = np.where(np.append(monotone, False), 0, -np.inf)
    ridge = np.full(len(floor), _RIDGE)
    weights = regress(rows, same, balance, ridge, floor, offset=np.zeros_like(same))
    slopes = weights[:-1] / spread
    return np.append(slopes, weights[-1] - slopes @ mean).astype(np.float32)
