"""What a run has decided so far, as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from graphres.resolver.clustering import least_connected
from graphres.sparse.arrays import Floats, Ints, Mask, marked, pack, runs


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

    def both_ways(self) -> "ScoredPairs":
        """The pairs, then the same with their sides swapped."""
        ends = np.r_[self.large, self.small], np.r_[self.small, self.large]
        return ScoredPairs(*ends, np.tile(self.logit, 2), {})


_EMPTY = ScoredPairs(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.float32), {})


def join(parts: Sequence[ScoredPairs]) -> ScoredPairs:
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
    """By label, the number of mentions. `count` is that of all, if these are only some."""
    found = np.zeros(count or len(labels), np.int32)
    np.add.at(found, labels, np.int32(1))  # `bincount` would take four times the memory
    return found


def united(labels: Ints, a: Ints, b: Ints) -> Ints:
    """The labels after uniting pairs of mentions. A profile's label is its first mention."""
    if not len(a):
        return labels
    return least_connected(len(labels), labels[a], labels[b])[labels]


@dataclass
class History:
    start: Ints  # the labels before the first round
    labels: Ints
    rounds: list[ScoredPairs] = field(default_factory=list)  # the merges of each
    open: list[ScoredPairs] = field(default_factory=list)  # the likelier pairs that stayed apart

    def record(self, merges: ScoredPairs) -> None:
        if len(merges.logit):
            self.rounds.append(merges)
            self.labels = united(self.labels, merges.large, merges.small)

    def undo(self, undone: list[Mask]) -> Ints:
        """Take back some of each round's `both_ways` merges. Returns a mention of each freed part.

        Whatever later joined such a part stays with the author that the part leaves.
        """
        stand_in, freed = np.arange(len(self.labels), dtype=np.int32), [_EMPTY.small]
        if not any(undo.any() for undo in undone):
            return freed[0]
        rounds, self.labels, self.rounds = replace(self).replay(), self.start, []
        for (labels, merges), undo in zip(rounds, undone, strict=True):
            sides, count, gone = merges.both_ways(), len(merges.logit), np.flatnonzero(undo)
            gone = gone[np.unique(gone % count, return_index=True)[1]]
            leaving, once = np.unique(labels[sides.small[gone]], return_index=True)
            inside = np.flatnonzero(marked(leaving, len(labels))[labels])
            at = np.searchsorted(leaving, labels[inside])
            stand_in[inside] = stand_in[sides.large[gone[once][at]]]
            moved = np.flatnonzero(stand_in != np.arange(len(labels), dtype=np.int32))
            while (stand_in[moved] != (further := stand_in[stand_in[moved]])).any():
                stand_in[moved] = further
            kept = merges.where(~marked(gone[once] % count, count))
            self.record(replace(kept, large=stand_in[kept.large], small=stand_in[kept.small]))
            freed.append(leaving)
        return np.concatenate(freed)

    def replay(self) -> Iterator[tuple[Ints, ScoredPairs]]:
        """Each round's merges, with the labels that it began with."""
        labels = self.start
        for merges in self.rounds:
            yield labels, merges
            labels = united(labels, merges.large, merges.small)

    def still_open(self) -> ScoredPairs:
        """For each two authors that were compared, their last score, with the larger one first."""
        pairs, labels = join(self.open), self.labels
        size = sizes(labels)
        a, b = labels[pairs.large], labels[pairs.small]
        swap = (size[b] > size[a]) | ((size[b] == size[a]) & (b < a))
        keys = np.where(a == b, -1, np.where(swap, pack(b, a), pack(a, b)))
        del size, a, b
        order = np.lexsort((-pairs.logit, keys))
        order = order[runs(keys[order])[:-1]]
        pairs, swap = pairs.where(order := order[keys[order] >= 0]), swap[order]
        a, b = pairs.large, pairs.small
        return replace(pairs, large=np.where(swap, b, a), small=np.where(swap, a, b))
