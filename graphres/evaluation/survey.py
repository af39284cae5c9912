"""Estimate a result's accuracy from a sample of its authors, each checked by a person.

As in ER-Evaluation (Binette and others), one mention is drawn, the true person behind it is
established, and the figures are ratios of weighted sums. The draw is by priority sampling: every
author gets a random rank, and the lowest ranks are taken. So the first few of a sample are a
sample too, and an audit that stops early is still sound.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from graphres.evaluation import intervals
from graphres.evaluation.intervals import Observation

if TYPE_CHECKING:
    from graphres.sparse.arrays import Ints


class Draw(NamedTuple):
    author: int  # its place among the sizes
    anchor: int  # the place, among its mentions, of the one whose person is to be established
    share: float  # its chance of being taken is in proportion to this
    next_rank: float | None  # that of the author who follows it; None if no author is left


class Check(NamedTuple):
    """What was found of the person behind an author's anchor, in mentions."""

    size: int  # of the author
    share: float  # as in `Draw`
    wrong: int = 0  # of the author's: those of other people
    missing: int = 0  # the person's, under other authors
    maybe_wrong: int = 0  # those of which the checker could not tell
    maybe_missing: int = 0


@dataclass(slots=True)
class Estimate:
    """A figure from 0 to 1, and the interval that holds the true one in 90% of samples."""

    value: float
    low: float
    high: float


class Estimates(NamedTuple):
    precision: Estimate  # B-cubed, as `measure` gives it
    recall: Estimate
    wholly_right: Estimate  # the share of authors with no wrong and no missing mention


def draw(sizes: "Ints", count: int, seed: int) -> list[Draw]:
    """`count` authors, or all, given the mentions of each. The order is that of checking.

    Precision and recall are means over mentions, and the share that is wholly right is one over
    authors. Half of an author's chance goes by each, so no weight is over twice the ideal one.
    """
    import numpy as np

    random = np.random.default_rng(seed)
    shares = (sizes / sizes.sum() + 1 / len(sizes)) / 2
    ranks = (1 - random.random(len(sizes))) / shares
    order = np.argsort(ranks, kind="stable")[: count + 1].tolist()
    next_ranks = [*ranks[order[1:]].tolist(), None]
    return [
        Draw(author, int(random.integers(sizes[author])), shares.item(author), next_rank)
        for author, next_rank in zip(order[:count], next_ranks, strict=False)
    ]


def estimate(checks: Sequence[Check], next_rank: float | None) -> Estimates:
    """From the first authors of a draw, with none left out. `next_rank` is the last one's."""
    chances = [min(1.0, check.share * (next_rank or math.inf)) for check in checks]

    def of(observe: Callable[[Check, float], Observation]) -> Estimate:
        worst = list(map(observe, map(_at_worst, checks), chances))
        best = list(map(observe, checks, chances))
        value = (intervals.mean(worst) + intervals.mean(best)) / 2
        return Estimate(value, intervals.interval(worst).low, intervals.interval(best).high)

    return Estimates(of(_precision), of(_recall), of(_wholly_right))


def _at_worst(check: Check) -> Check:
    """Doubtful cases are likelier to be errors than others, so leaving them out would flatter."""
    wrong = check.wrong + check.maybe_wrong
    return Check(check.size, check.share, wrong, check.missing + check.maybe_missing)


def _precision(check: Check, chance: float) -> Observation:
    return _of_mentions(1 - check.wrong / check.size, check, chance)


def _recall(check: Check, chance: float) -> Observation:
    right = check.size - check.wrong
    return _of_mentions(right / (right + check.missing), check, chance)


def _of_mentions(value: float, check: Check, chance: float) -> Observation:
    # In an author of several people, another anchor could have given another value.
    return Observation(value, check.size / chance, certainty=0.0 if check.wrong else chance)


def _wholly_right(check: Check, chance: float) -> Observation:
    return Observation(float(not check.wrong and not check.missing), 1 / chance, chance)
