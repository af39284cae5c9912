"""What labels on some mentions say of B-cubed on all of them.

A mention's loss of precision is the share of its author that is other mentions, times the share of
those that are someone else's. The first factor is known for every labelled mention. The second
shows only in authors with two labelled mentions or more, and is estimated from those. Recall is the
same with people for authors, except that a person's size must be estimated too.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from graphres.evaluation.intervals import LEVEL, Interval, Observation, interval
from graphres.evaluation.labels import Truth
from graphres.evaluation.metrics import f1, pairs


class _Cluster(NamedTuple):
    """An author or a person."""

    size: float  # with its unlabelled mentions
    parts: Counter[Hashable]  # its labelled mentions, by person or by author


def assess(
    truth: Truth, author_of: Mapping[str, Hashable], score: Mapping[str, float]
) -> dict[str, Any]:
    """`author_of` has the unlabelled mentions too, and `score` is that of the labelled ones."""
    size = Counter(author_of.values())
    people_in: dict[Hashable, Counter[Hashable]] = defaultdict(Counter)
    authors_of: dict[Hashable, Counter[Hashable]] = defaultdict(Counter)
    for mention, (person, _) in truth.items():
        people_in[author_of[mention]][person] += 1
        authors_of[person][author_of[mention]] += 1
    # An author's unlabelled mentions are shared out among its labelled ones.
    stands_for = {author: size[author] / own.total() for author, own in people_in.items()}
    authors = [_Cluster(size[author], own) for author, own in people_in.items()]
    people = [
        _Cluster(sum(stands_for[author] * n for author, n in own.items()), own)
        for own in authors_of.values()
    ]
    coverage = len(truth) / len(author_of)
    precision = _purity(authors, coverage)
    recall = _purity(people, coverage)
    intervals = {
        "b3_p": precision,
        "b3_r": recall,
        "b3_f1": Interval(f1(precision.low, recall.low), f1(precision.high, recall.high)),
    }
    untested = sum(
        people_in[author_of[mention]].total() == authors_of[person].total() == 1
        for mention, (person, _) in truth.items()
    )
    return {
        "mentions": len(author_of),
        "untested": untested,
        "level": LEVEL,
        "intervals": {
            name: [min(low, score[name]), max(high, score[name])]
            for name, (low, high) in intervals.items()
        },
    }


def _purity(clusters: Iterable[_Cluster], coverage: float) -> Interval:
    """For the average mention, the share of its cluster that is in its own part."""
    mentions = 0
    at_stake = 0.0
    tested = []
    for size, parts in clusters:
        labelled = parts.total()
        stake = labelled * (size - 1) / size
        mentions += labelled
        at_stake += stake
        if labelled > 1:
            agreeing = pairs(parts.values()) / pairs([labelled])
            # Another choice of labels would hold a pair only if it held both mentions.
            tested.append(Observation(agreeing, stake, certainty=coverage**2))
    if not tested:
        return Interval(0.0, 1.0)
    low, high = interval(tested)
    reach = at_stake / mentions
    return Interval(1 - reach * (1 - low), 1 - reach * (1 - high))
