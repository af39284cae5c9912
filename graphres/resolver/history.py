"""What a run has decided so far, as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from graphres.resolver.clustering import least_connected
from graphres.sparse.arrays import Floats, Ints, Mask, pack, runs


@dataclass
class ScoredPairs:
    """Scored pairs of profiles, each profile named by one of its mentions."""

    large: Ints
    small: Ints
    logit: Floats
    details: dict[str, Floats]  # the experts' scores, and the features that reasons quote

    def where(self, keep: Mask | Ints) -> "ScoredPairs":
        details = {name: values[keep] for name, values in self.details.items()}
        return ScoredPairs(self.large[keep], self.small[keep], self.logit[keep], details)


_EMPTY = ScoredPairs(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.float32), {})


def join(parts: Sequence[ScoredPairs]) -> ScoredPairs:
    """The pairs of all parts, in order."""
    parts = [part for part in parts if len(part.logit)] or [_EMPTY]
    if len(parts) == 1:
        return parts[0]
    return ScoredPairs(
        np.concatenate([part.large for part in parts]),
        np.concatenate([part.small for part in parts]),
        np.concatenate([part.logit for part in parts]),
        {name: np.concatenate([p.details[name] for p in parts]) for name in parts[0].details},
    )


def sizes(labels: Ints, count: int = 0) -> Ints:
    """By label, how often it occurs. `count` is the number of labels, if not `len(labels)`."""
    size = np.zeros(count or len(labels), np.int32)
    np.add.at(size, labels, np.int32(1))  # `bincount` would take four times the memory
    return size


def united(labels: Ints, a: Ints, b: Ints) -> Ints:
    """The labels after uniting pairs of mentions. A profile's label is its first mention."""
    if not len(a):
        return labels
    return least_connected(len(labels), labels[a], labels[b])[labels]


@dataclass
class History:
    """The merges of a run, round by round, and the profiles that they have made."""

    start: Ints  # the labels before the first round
    labels: Ints
    rounds: list[ScoredPairs] = field(default_factory=list)  # the merges of each
    open: list[ScoredPairs] = field(default_factory=list)  # the likelier pairs that stayed apart

    def record(self, merges: ScoredPairs) -> None:
        if len(merges.logit):
            self.rounds.append(merges)
            self.labels = united(self.labels, merges.large, merges.small)

    def replay(self) -> Iterator[tuple[Ints, ScoredPairs]]:
        """Each round's merges, with the labels that it began with."""
        labels = self.start
        for merges in self.rounds:
            yield labels, merges
            labels = united(labels, merges.large, merges.small)

    def still_open(self) -> ScoredPairs:
        """For each two authors that were compared, their best open pair, the larger one first."""
        pairs = join(self.open)
        size = sizes(self.labels)
        a = self.labels[pairs.large]
        b = self.labels[pairs.small]
        swap = (size[b] > size[a]) | ((size[b] == size[a]) & (b < a))
        apart = a != b
        authors = np.where(swap, pack(b, a), pack(a, b))
        del size, a, b
        order = np.lexsort((-pairs.logit, authors))
        best = order[runs(authors[order])[:-1]]
        best = best[apart[best]]
        pairs = pairs.where(best)
        large = np.where(swap[best], pairs.small, pairs.large)
        small = np.where(swap[best], pairs.large, pairs.small)
        return replace(pairs, large=large, small=small)
