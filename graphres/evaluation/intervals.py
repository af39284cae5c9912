"""The mean of a figure from 0 to 1, estimated from a weighted sample, with its interval.

The estimate is a ratio of weighted sums. Errors are rare, so a sample often holds few or none, and
its own variance would then promise too much. Each bound therefore adds one made-up observation at
its end of the scale, and is a quantile of the beta distribution with the resulting mean and
variance. For equal weights and values of 0 or 1 that is the Clopper-Pearson interval.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

LEVEL = 0.9


class Observation(NamedTuple):
    value: float
    weight: float  # how much of the population it stands for
    certainty: float = 0.0  # the chance that another sample would hold this very observation


class Interval(NamedTuple):
    low: float
    high: float


def mean(sample: Sequence[Observation]) -> float:
    return math.fsum(each.value * each.weight for each in sample) / _total(sample)


def interval(sample: Sequence[Observation]) -> Interval:
    """It holds the population's mean in at least about `LEVEL` of samples.

    >>> round(interval([Observation(1.0, weight=1.0)] * 100).low, 4), round(0.05 ** (1 / 100), 4)
    (0.9705, 0.9705)
    """
    if not sample:
        return Interval(0.0, 1.0)
    mirrored = [each._replace(value=1 - each.value) for each in sample]
    return Interval(_lower_bound(sample), 1 - _lower_bound(mirrored))


def _total(sample: Sequence[Observation]) -> float:
    return math.fsum(each.weight for each in sample)


def _lower_bound(sample: Sequence[Observation]) -> float:
    from scipy.special import betaincinv

    # The added observation weighs as much as a typical one that the sample might have missed.
    by_chance = math.fsum((1 - each.certainty) * each.weight**2 for each in sample)
    padded = [*sample, Observation(0.0, by_chance / _total(sample))]
    centre = mean(padded)
    squares = ((1 - o.certainty) * (o.weight * (o.value - centre)) ** 2 for o in padded)
    variance = math.fsum(squares) / _total(padded) ** 2
    if not variance or not 0 < centre < 1:
        return centre
    effective_size = centre * (1 - centre) / variance
    bound = betaincinv(effective_size * centre, effective_size * (1 - centre), (1 - LEVEL) / 2)
    return min(float(bound), centre)
