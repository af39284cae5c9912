"""A number for all that a run would write of an author, to tell which authors it leaves alone."""

import zlib
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from graphres.sparse.arrays import Floats, Ints, pack, runs, spans

if TYPE_CHECKING:
    from graphres.resolver.explanation.merge_table import MergeTable

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # odd, with its bits well spread


def digests(author: Ints, confidence: Floats, merges: "MergeTable", fingerprint: str) -> Ints:
    """By author, for a whole run. None is 0, which the index keeps for an unknown digest.

    `author` and `confidence` are by mention. What else an author's rows hold follows from its
    papers and decisions, and the index forgets a digest once one of those is touched.
    """
    sums = np.full(author.max(initial=-1) + 1, int(fingerprint, 16), np.uint64)
    np.add.at(sums, author, _mixed(np.arange(len(author)), _bits(confidence)))

    owner = author[merges.a]
    order = np.argsort(pack(owner, merges.step), kind="stable")
    sizes = np.diff(runs(owner[order]))
    rank = np.empty(len(order), np.int64)  # only the order of an author's merges is stored
    rank[order] = spans(np.zeros(len(sizes), np.int64), sizes)[1]
    data = merges.words.data.data
    bounds = pairwise(merges.words.ends.data)
    words = np.fromiter((zlib.crc32(data[start:end]) for start, end in bounds), np.int64)
    np.add.at(sums, owner, _mixed(merges.a, merges.b, rank, words, _bits(merges.probability)))
    return (sums | np.uint64(1)).view(np.int64)


def _bits(values: Floats) -> Ints:
    return values.astype(np.float64).view(np.int64)


def _mixed(*columns: Ints) -> Ints:
    """A hash of each row."""
    hashes = np.ones(len(columns[0]), np.uint64)
    for column in (*columns, columns[0]):
        hashes = (hashes ^ column.astype(np.uint64)) * _MULTIPLIER
        hashes ^= hashes >> np.uint64(32)
    return hashes
