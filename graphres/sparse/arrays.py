"""Index arithmetic on ragged arrays, which numpy lacks."""

from itertools import pairwise, starmap

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer]
Floats = NDArray[np.floating]
Mask = NDArray[np.bool_]


def offsets(sizes: Ints) -> Ints:
    """Where each of consecutive runs starts, and where the last ends.

    >>> offsets(np.array([2, 0, 3])).tolist()
    [0, 2, 2, 5]
    """
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def spans(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Every index of every span, as (which span, index).

    >>> [part.tolist() for part in spans(np.array([5, 0]), np.array([2, 1]))]
    [[0, 0, 1], [5, 6, 0]]
    """
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (starts - offsets(sizes)[:-1])[owner]


def product(starts: Ints, sizes: Ints, a: Ints, b: Ints) -> tuple[Ints, Ints, Ints]:
    """For pairs of spans, every index of one with every index of the other, and their pair."""
    pair, mine = spans(starts[a], sizes[a])
    entry, theirs = spans(starts[b[pair]], sizes[b[pair]])
    return pair[entry], mine[entry], theirs


def runs(keys: Ints) -> Ints:
    """The offsets of the runs of equal keys.

    >>> runs(np.array([4, 4, 7])).tolist()
    [0, 2, 3]
    """
    if not len(keys):
        return np.zeros(1, np.int64)
    return np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1], [True])))


def distinct(keys: Ints) -> Ints:
    """The sorted distinct keys; several times faster than `np.unique`, which hashes."""
    keys = np.sort(keys)
    return keys[runs(keys)[:-1]]


def compact(values: Ints, width: int) -> tuple[Ints, Ints]:
    """The sorted distinct values, all under `width`, and each value's place among them.

    >>> [part.tolist() for part in compact(np.array([7, 2, 7]), 9)]
    [[2, 7], [1, 0, 1]]
    """
    if width > 20 * len(values):
        kept = distinct(values)
        return kept, np.searchsorted(kept, values).astype(np.int32)
    used = marked(values, width)
    return np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - np.int32(1))[values]


def marked(values: Ints, width: int) -> Mask:
    """Whether each number under `width` is among the values."""
    is_marked = np.zeros(width, bool)
    is_marked[values] = True
    return is_marked


def repeated(keys: Ints) -> Mask:
    """Whether each key occurs more than once.

    >>> repeated(np.array([7, 2, 7])).tolist()
    [True, False, True]
    """
    ordered = np.sort(keys)
    _, is_repeated = find(ordered[1:][ordered[1:] == ordered[:-1]], keys)
    return is_repeated


def unknown_where(missing: Mask, values: Floats) -> Floats:
    """The values, with NaN for those that rest on something missing.

    >>> unknown_where(np.array([False, True]), np.array([2.0, 0.0])).tolist()
    [2.0, nan]
    """
    return np.where(missing, np.float32(np.nan), values)


def cut(sizes: Ints, most: int) -> list[slice]:
    """Runs of items whose sizes add up to about `most`.

    >>> [(part.start, part.stop) for part in cut(np.array([2, 2, 5, 1]), 4)]
    [(0, 2), (2, 3), (3, 4)]
    """
    return list(starmap(slice, pairwise(runs(offsets(sizes)[:-1] // most).tolist())))


def pack(high: Ints, low: Ints) -> Ints:
    """Two 32-bit numbers as one that sorts by the first, then the second."""
    return high.astype(np.int64) << 32 | low


def unpack(keys: Ints) -> tuple[Ints, Ints]:
    return keys >> 32, keys & 0xFFFFFFFF


def find(table: Ints, keys: Ints) -> tuple[Ints, Mask]:
    """Where each key stands in a sorted table, and whether it is there at all."""
    if not len(table):
        return np.zeros(len(keys), np.int64), np.zeros(len(keys), bool)
    at = np.minimum(np.searchsorted(table, keys), len(table) - 1)
    return at, table[at] == keys


def best_of(owner: Ints, score: Floats, count: int) -> Ints:
    """For each of `count` owners, the first index of its highest score, or -1."""
    top = np.full(count, -np.inf, score.dtype)
    np.maximum.at(top, owner, score)
    winners = np.flatnonzero(score == top[owner])[::-1]
    best = np.full(count, -1)
    best[owner[winners]] = winners
    return best
