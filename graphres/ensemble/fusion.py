"""Ways to fuse the experts' opinions other than stacking, after Dahlin (2011, section 6.3)."""

from collections.abc import Callable, Mapping

import numpy as np

from graphres.ensemble.feature_spec import Features
from graphres.ensemble.logistic import logit, sigmoid
from graphres.sparse.arrays import Floats


def majority(scores: Features, skill: Mapping[str, float]) -> Floats:
    """The share of the experts who vote for a match; their mean opinion breaks ties."""
    logits = np.array(list(scores.values()))
    voters = (~np.isnan(logits)).sum(axis=0)
    return logit(((logits > 0).sum(axis=0) + np.nanmean(sigmoid(logits), axis=0)) / (voters + 1))


def weighted(scores: Features, skill: Mapping[str, float]) -> Floats:
    """The experts' probabilities, each weighted by its skill."""
    p = sigmoid(np.array(list(scores.values())))
    weights = np.array([[skill[expert]] for expert in scores]) * ~np.isnan(p)
    return logit(np.nansum(weights * p, axis=0) / weights.sum(axis=0))


def dempster_shafer(scores: Features, skill: Mapping[str, float]) -> Floats:
    """Dempster's rule. An expert commits as much belief as it has skill; none if it abstains."""
    p = sigmoid(np.array(list(scores.values())))
    trust = np.array([[skill[expert]] for expert in scores]) * ~np.isnan(p)
    p = np.nan_to_num(p)
    unsure = np.prod(1 - trust, axis=0)
    same = np.prod(1 - trust * (1 - p), axis=0) - unsure
    different = np.prod(1 - trust * p, axis=0) - unsure
    return logit((same + unsure / 2) / (same + different + unsure))


FUSIONS: dict[str, Callable[[Features, Mapping[str, float]], Floats]] = {
    "majority": majority,
    "weighted": weighted,
    "dempster-shafer": dempster_shafer,
}
