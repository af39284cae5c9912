"""Bags of tokens, one a row: how they are pooled into profiles and how two are compared.

Coauthors, words, venues and affiliations are all bags, so all share these few operations.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from graphres.sparse import kernels
from graphres.sparse.arrays import (
    Floats,
    Ints,
    Mask,
    compact,
    distinct,
    offsets,
    pack,
    spans,
    unknown_where,
    unpack,
)
from graphres.sparse.lazy import lazy

_KEEP = np.zeros(0, np.int32)
_NO_KEYS = np.zeros(0, np.uint32)
_shared: dict[type, np.ndarray] = {}


def _constant(make: Callable[..., np.ndarray], kind: type, count: int) -> np.ndarray:
    """The start of one array of each type, which grows to the longest that was asked for."""
    array = _shared.get(kind)
    if array is None or len(array) < count:
        array = make(count, kind)
        _shared[kind] = array
    return array[:count]


def ones(width: int) -> Floats:
    """Equal weights, which all bags share and none may change."""
    return _constant(np.ones, np.float32, width)


def _empty_rows(height: int) -> Ints:
    """Likewise the `indptr` of a field that is empty throughout, as many are."""
    return _constant(np.zeros, np.int64, height + 1)


@dataclass(frozen=True)
class Bag:
    """A sparse matrix of token counts, with what is known of each token."""

    indptr: Ints  # int64
    tokens: Ints  # int32
    counts: Floats  # float32; empty until pooled, since a single row holds a token once
    weight: Floats  # by token: how telling it is
    frequency: Floats  # by token: its share of all tokens in the corpus
    # By token, in order: a hash of what it stands for, by which the bags of two parts agree.
    keys: Ints = field(default_factory=lambda: _NO_KEYS)

    @property
    def height(self) -> int:
        return len(self.indptr) - 1

    @lazy
    def sizes(self) -> Ints:
        return np.diff(self.indptr)

    def sizes_of(self, rows: Ints) -> Ints:
        """`sizes[rows]`, without keeping the sizes of a whole corpus."""
        return self.indptr.take(rows + 1) - self.indptr.take(rows)

    def entries(self, rows: Ints) -> tuple[Ints, Ints]:
        """Every entry of some rows, as (which of them, entry)."""
        return spans(self.indptr.take(rows), self.sizes_of(rows))

    def locate(self, rows: Ints, tokens: Ints) -> Ints:
        """The entry of each (row, token), or -1. The rows must be sorted, as `bag` makes them."""
        entries = np.empty(len(rows), np.int64)
        kernels.locate(self.indptr, self.tokens, rows.astype("i4"), tokens.astype("i4"), entries)
        return entries

    def take(self, rows: Ints) -> "Bag":
        """Some rows of a bag that is not pooled, with only the tokens that they use."""
        kept, tokens = compact(self.tokens[self.entries(rows)[1]], len(self.weight))
        return Bag(
            indptr=offsets(self.sizes_of(rows)),
            tokens=tokens,
            counts=self.counts[:0],
            weight=self.weight[kept],
            frequency=self.frequency[kept],
            keys=self.keys[kept] if len(self.keys) else self.keys,
        )

    def spread(self, rows: Ints, height: int) -> "Bag":
        """Its rows at these sorted places, among empty ones."""
        if not len(self.tokens):
            return replace(self, indptr=_empty_rows(height))
        indptr = np.zeros(height + 1, np.int64)
        indptr[rows + 1] = self.sizes
        return replace(self, indptr=np.cumsum(indptr, out=indptr))

    @lazy
    def totals(self) -> Floats:
        """Three sums for each row of a pooled bag: see `kernels.row_totals`."""
        totals = np.zeros((3, self.height), np.float32)
        kernels.row_totals(self.indptr, self.tokens, self.counts, self.weight, totals)
        return totals

    @property
    def total_counts(self) -> Floats:
        """How many tokens each row of a pooled bag holds, with their repeats."""
        return self.totals[kernels.TOTAL_COUNT]

    def row(self, index: int) -> Ints:
        return self.tokens[self.indptr[index] : self.indptr[index + 1]]

    def owners(self) -> Ints:
        """The row of each entry."""
        return np.repeat(np.arange(self.height), np.diff(self.indptr))

    def where(self, keep: Mask) -> "Bag":
        """Only the entries to keep."""
        counts = self.counts[keep] if len(self.counts) else self.counts
        indptr = self.indptr - np.searchsorted(np.flatnonzero(~keep), self.indptr)
        return replace(self, indptr=indptr, tokens=self.tokens[keep], counts=counts)

    def top(self, most: int, score: Floats) -> "Bag":
        """Only each row's entries of highest score; scores are positive."""
        if self.sizes.max(initial=0) <= most:
            return self
        owners = self.owners()
        long = np.flatnonzero(self.sizes[owners] > most)
        # The bits of a positive float sort as the float does.
        rank = 0x7FFFFFFF - score[long].astype(np.float32).view(np.int32)
        ranked = long[np.argsort(pack(owners[long], rank), kind="stable")]
        keep = np.ones(len(owners), bool)
        keep[ranked[long - self.indptr[owners[long]] >= most]] = False
        return self.where(keep)

    def matrix(self) -> csr_array:
        """The weights as a scipy matrix."""
        shape = self.height, len(self.weight)
        return csr_array((self.weight[self.tokens], self.tokens, self.indptr), shape=shape)


def bag(rows: Ints, tokens: Ints, height: int, width: int) -> Bag:
    """The bag that holds these (row, token) entries, once each, with equal weights."""
    rows, tokens = unpack(distinct(pack(rows, tokens)))
    indptr = offsets(np.bincount(rows, minlength=height)) if len(rows) else _empty_rows(height)
    return Bag(indptr, tokens.astype(np.int32), ones(0), ones(width), ones(width))


def stack(parts: Sequence[Bag]) -> Bag:
    """Bags with keys, one under the other."""
    keys = distinct(np.concatenate([part.keys for part in parts]))
    weight, frequency = np.empty((2, len(keys)), np.float32)
    height = sum(part.height for part in parts)
    tokens = np.empty(sum(len(part.tokens) for part in parts), np.int32)
    if not len(keys):
        return Bag(_empty_rows(height), tokens, ones(0), weight, frequency, keys)
    indptr = np.zeros(height + 1, np.int64)
    row = 0
    for part in parts:
        rename = np.searchsorted(keys, part.keys)
        weight[rename] = part.weight
        frequency[rename] = part.frequency
        start = indptr[row]
        tokens[start : start + len(part.tokens)] = rename[part.tokens]
        indptr[row : row + part.height + 1] = part.indptr + start
        row += part.height
    return Bag(indptr, tokens, ones(0), weight, frequency, keys)


def counted(starts: Ints, tokens: Ints, width: int) -> Bag:
    """The pooled bag whose row k counts `tokens[starts[k]:starts[k + 1]]`."""
    each = np.arange(len(tokens) + 1)
    singly = Bag(each, tokens.astype(np.int32, copy=False), ones(0), ones(width), ones(width))
    return pool(singly, starts, each[:-1])


def pool(source: Bag, starts: Ints, rows: Ints, rename: Ints = _KEEP) -> Bag:
    """Add up the rows `rows[starts[k]:starts[k + 1]]` into row k.

    `rename` maps the tokens to those that `source.weight` and `source.frequency` speak of.
    """
    room = int(source.sizes_of(rows).sum()) if len(source.tokens) else 0
    indptr = np.zeros(len(starts), np.int64)
    tokens = np.empty(room, np.int32)
    counts = np.zeros(room, np.float32)
    if room:
        slot = kernels.scratch(len(source.weight), np.int32)
        rows = rows.astype(np.int32, copy=False)
        kernels.sum_rows(
            starts, rows, source.indptr, source.tokens, rename, slot, indptr, tokens, counts
        )
    size = indptr[-1]
    return Bag(indptr, tokens[:size], counts[:size], source.weight, source.frequency)


class Pairs(NamedTuple):
    """Pairs of rows, as int32. Comparing is fastest when they are sorted by `large`."""

    large: Ints
    small: Ints

    def where(self, keep: Mask | Ints) -> "Pairs":
        return Pairs(self.large[keep], self.small[keep])


class Overlap(NamedTuple):
    """What two bags share. All is NaN for a pair in which either is empty."""

    shared: Floats  # distinct tokens
    weight: Floats  # their summed weight
    rarest: Floats  # their highest weight
    cosine: Floats
    cover: Floats  # the share of the small bag, by weight, that the large one holds
    odds: Floats  # log-likelihood ratio: the small bag drawn from the large, against the corpus
    mean_odds: Floats  # the same for one token


def _sums(large: Bag, small: Bag, pairs: Pairs, dirichlet_prior: float = 0) -> Floats:
    """What `kernels.intersect` finds, in the rows that `kernels.SUM_HITS` and the like name."""
    sums = np.zeros((6, len(pairs.large)), np.float32)
    if not len(small.tokens):
        return sums
    kernels.intersect(
        pairs.large,
        large.indptr,
        large.tokens,
        large.counts,
        pairs.small,
        small.indptr,
        small.tokens,
        small.counts,
        small.weight,
        small.frequency,
        float(dirichlet_prior),
        kernels.scratch(len(small.weight), np.float32),
        np.empty(small.sizes.max() + 1, np.uint32),
        sums,
    )
    return sums


def shared(large: Bag, small: Bag, pairs: Pairs) -> Floats:
    """The summed weight of the tokens that each pair shares."""
    return _sums(large, small, pairs)[kernels.SUM_MASS]


def common(source: Bag, pairs: Pairs) -> Floats:
    """How many tokens each pair shares."""
    return _sums(source, source, pairs)[kernels.SUM_HITS]


def overlap(large: Bag, small: Bag, pairs: Pairs, dirichlet_prior: float = 0) -> Overlap:
    """Compare rows of two pooled bags over the same tokens; the two are often one.

    `dirichlet_prior` is how many tokens' worth of the corpus is mixed into a bag
    before it predicts another, or how readily a person brings new ones. Without it, the odds,
    which cost the most, are NaN.
    """
    if not len(small.tokens):
        return Overlap(*np.full((len(Overlap._fields), len(pairs.large)), np.nan, np.float32))
    count, mass, square = small.totals.take(pairs.small, axis=1)
    large_count, _, large_square = large.totals.take(pairs.large, axis=1)
    either_empty = (count == 0) | (large_count == 0)
    sums = unknown_where(either_empty, _sums(large, small, pairs, dirichlet_prior))
    prior = np.float32(dirichlet_prior or np.nan)
    mean_odds = sums[kernels.SUM_ODDS] / count - np.log1p(large_count / prior)
    return Overlap(
        shared=sums[kernels.SUM_HITS],
        weight=sums[kernels.SUM_MASS],
        rarest=sums[kernels.SUM_RAREST],
        cosine=sums[kernels.SUM_DOT] / np.sqrt(square * large_square),
        cover=sums[kernels.SUM_COVER] / mass,
        # A profile's papers repeat each other, so a thousand of them are not a thousand witnesses.
        odds=mean_odds * np.minimum(count, np.float32(2 * dirichlet_prior)),
        mean_odds=mean_odds,
    )


def squash(values: Floats) -> Floats:
    """A signed logarithm, so that heaps of evidence stay in the range that a model has seen."""
    return np.copysign(np.log1p(np.abs(values)), values)
