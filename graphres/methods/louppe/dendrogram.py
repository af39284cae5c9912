"""Hierarchical clustering of blocks, and the height at which known labels would cut it."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet, linkage
from scipy.spatial.distance import squareform

from graphres.sparse.arrays import Floats, Ints, runs
from graphres.sparse.bags import Pairs

_NEVER = 1e9  # a distance that no averaging brings below 1


class Tree(NamedTuple):
    """The joins of clusters, each shown by its closest two items. A block's are in order."""

    a: Ints
    b: Ints
    height: Floats


def grow(block: Ints, pairs: Pairs, proba: Floats, method: str) -> Tree:
    """Cluster each run of `block`. The pairs are sorted; two items that are no pair stay apart."""
    starts = runs(block)
    joins = []
    ends = np.searchsorted(pairs.large, starts).tolist()
    for (start, end), (first, last) in zip(pairwise(starts.tolist()), pairwise(ends), strict=True):
        if first == last:
            continue
        distance = np.full((end - start, end - start), _NEVER, np.float32)
        a = pairs.large[first:last] - start
        b = pairs.small[first:last] - start
        distance[a, b] = distance[b, a] = 1 - proba[first:last]
        members = dict(enumerate(np.arange(end - start)[:, None]))
        steps = linkage(squareform(distance, checks=False), method).tolist()
        for number, (x, y, height, _) in enumerate(steps, end - start):
            if height > 1:
                break
            left = members.pop(int(x))
            right = members.pop(int(y))
            i, j = divmod(int(distance[left[:, None], right].argmin()), len(right))
            joins.append((start + left[i], start + right[j], height))
            members[number] = np.concatenate((left, right))
    a, b, heights = np.array(joins).reshape(-1, 3).T
    return Tree(a.astype(np.int32), b.astype(np.int32), heights)


def gains(tree: Tree, person: Ints) -> Floats:
    """Rows of (height, what the join adds to B-cubed precision, to recall), in mentions.

    Only items with a person count. The last row, at height -1, is the score before any join.
    """
    items = np.union1d(tree.a, tree.b)
    known = {
        item: who
        for item, who in zip(items.tolist(), person[items].tolist(), strict=True)
        if who >= 0
    }
    total = Counter(known.values())
    sets = DisjointSet(items.tolist())
    held = {item: Counter([who]) for item, who in known.items()}  # each cluster's persons
    rows = []
    for a, b, height in zip(*(side.tolist() for side in tree), strict=True):
        x = held.pop(sets[a], Counter())
        y = held.pop(sets[b], Counter())
        sets.merge(a, b)
        both = x + y if x and y else x or y
        held[sets[a]] = both
        if x and y:
            precision = _purity(both) - _purity(x) - _purity(y)
            recall = sum(2 * n * y[who] / total[who] for who, n in x.items())
            rows.append((height, precision, recall))
    return np.array([*rows, (-1, len(known), len(total))], float)


def _purity(cluster: Counter[int]) -> float:
    return sum(n * n for n in cluster.values()) / cluster.total()


def best_cuts(parts: Sequence[Floats]) -> tuple[float, float]:
    """The range of heights in which a cut has the highest B-cubed F1, given `gains`."""
    rows = np.concatenate([np.array([[-1, 1e-9, 1e-9]]), *parts])
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    last = runs(rows[:, 0])[1:] - 1
    heights = rows[last, 0]
    precision, recall = rows[:, 1:].cumsum(axis=0)[last].T
    best = int(np.argmax(precision * recall / (precision + recall)))
    return max(float(heights[best]), 0), float(np.r_[heights, 1 + 1e-6][best + 1]) - 1e-9
