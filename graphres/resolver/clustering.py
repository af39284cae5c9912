"""Choose a round's merges: each profile joins its best match among those at least as large.

A small profile makes one choice, so it never bridges two large ones. The pooled profiles are
scored again in the next round, which does the work that averaging does in average linkage.
"""

import numpy as np

from graphres.evidence.profiles import Profiles
from graphres.resolver.constraints.cannot_link import (
    CannotLink,
    broken,
)
from graphres.resolver.constraints.sets import ConstrainedSets
from graphres.sparse import kernels
from graphres.sparse.arrays import Floats, Ints, best_of, distinct
from graphres.sparse.bags import Pairs


def least_connected(count: int, a: Ints, b: Ints) -> Ints:
    """For each of so many items, the least that some pairs connect it to."""
    root = np.arange(count, dtype=np.int32)
    kernels.unite(root, np.array(a, np.int32), np.array(b, np.int32))
    return root


def components(count: int, a: Ints, b: Ints) -> Ints:
    """For each of so many items, the number of its connected group, from 0."""
    root = least_connected(count, a, b)
    return (np.cumsum(root == np.arange(count), dtype=np.int32) - np.int32(1))[root]


def link(
    profiles: Profiles, cannot_link: CannotLink, pairs: Pairs, logits: Floats, threshold: Floats
) -> Ints:
    """The pairs to merge, best first: a forest that breaks no constraint."""
    count = len(profiles.size)
    passed = np.flatnonzero(logits > threshold)
    # With ties broken one way for all, the choices cannot form a cycle.
    passed = passed[np.argsort(-logits[passed], kind="stable")]
    large, small = pairs.where(passed)
    # The smaller profile of a pair chooses. Of two that are equally large, both do.
    equal = np.flatnonzero(profiles.size[large] == profiles.size[small])
    options = np.r_[np.arange(len(passed)), equal]
    best = best_of(np.r_[small, large[equal]], -options.astype(np.float64), count)
    chosen = passed[distinct(options[best[best >= 0]])]

    # Each choice is allowed alone, but several together may break a constraint.
    group = least_connected(count, *pairs.where(chosen))
    risky = broken(profiles, cannot_link, group)[group[pairs.large[chosen]]]
    if risky.any():
        risky[risky] = _refused(profiles, cannot_link, pairs.where(chosen[risky]))
    return chosen[~risky]


def _refused(profiles: Profiles, cannot_link: CannotLink, pairs: Pairs) -> list[bool]:
    """Merge one pair at a time, and tell which must be refused."""
    sets = ConstrainedSets(profiles.corpus, cannot_link, profiles.mentions)
    refused = []
    for a, b in zip(*(side.tolist() for side in pairs), strict=True):
        refused.append(bool(sets.conflicts(a, b)) or sets.names_clash(a, b))
        if not refused[-1]:
            sets.merge(a, b)
    return refused
