"""Fit the experts, then the networks that fuse them."""

from functools import partial

import numpy as np

from graphres.ensemble import feature_spec
from graphres.ensemble.feature_spec import EXPERTS, Inputs, optional
from graphres.ensemble.fitting import average, fit
from graphres.ensemble.logistic import sigmoid
from graphres.ensemble.model import Model
from graphres.sparse.arrays import Floats
from graphres.training.examples import Examples

_NOISE = 0.002  # the share of labels taken to be wrong, which keeps certainty finite
_ABSTAINING = ["graph", "text", "context"]


def stack(examples: Examples, effort: float = 1.0, seed: int = 0) -> Model:
    """Each network is small beside the examples, so its own training scores serve the next."""
    evidence = examples.evidence
    same = examples.same
    weight = examples.weight
    known = ~np.isnan(same)
    target = _NOISE + (1 - 2 * _NOISE) * same
    steps = int(np.clip(known.sum() / 100, 300, 12_000) * effort)
    model = Model({}, {})

    def fit_part(part: str, inputs: Inputs, optional: list[str], weight: Floats) -> None:
        features, monotone = inputs
        weight = np.where(known, weight, 0)
        # The stacker is an average, since single fits differ most where data is thinnest.
        seeds = range(4 * seed, 4 * seed + (max(round(4 * effort), 1) if part == "stacker" else 1))
        fit_one = partial(fit, features, monotone, optional, target, weight, steps=steps)
        model.networks[part] = average([fit_one(seed=s) for s in seeds])

    for expert in EXPERTS:
        inputs = feature_spec.expert_inputs(expert, evidence)
        fit_part(expert, inputs, optional(evidence[expert]), weight)
    scores = model.experts(evidence)
    model.skill = {expert: _skill(scores[expert], same, weight) for expert in EXPERTS}
    fit_part("first_stage", feature_spec.first_stage_inputs(scores, evidence), _ABSTAINING, weight)
    features, monotone = model.stacked(evidence, scores, examples.large, examples.small)
    # A profile only ever joins its best match, so that is where the stacker must be right.
    leading = np.where(features["first_stage_margin"] > -0.5, 1, np.float32(0.25))
    fit_part("stacker", (features, monotone), optional(features), weight * leading)
    return model


def _skill(logits: Floats, same: Floats, weight: Floats) -> float:
    """The square root of the Brier skill score: about the correlation with the truth."""
    known = ~np.isnan(same) & ~np.isnan(logits)
    if not known.any():
        return 0.05
    same = same[known]
    weight = weight[known]
    error = np.average((sigmoid(logits[known]) - same) ** 2, weights=weight)
    spread = np.average((same - np.average(same, weights=weight)) ** 2, weights=weight)
    return round(float(np.clip(1 - error / max(spread, 1e-6), 0.0025, 0.9) ** 0.5), 3)
