"""The loops that run once a pair, compiled by numba. They release the GIL.

They are few and plain, because a fresh installation compiles them on its first run.
"""

import math

import numpy as np
from numba import njit

from graphres.evidence.arrays import Floats, Ints

compiled = njit(cache=True, nogil=True, fastmath=True, error_model="numpy")


@compiled
def sum_rows(
    starts: Ints,
    rows: Ints,
    indptr: Ints,
    tokens: Ints,
    rename: Ints,
    slot: Ints,
    ends: Ints,
    found: Ints,
    counts: Floats,
) -> None:
    """Count the tokens of each group of rows, into the sparse matrix (ends, found, counts).

    `rename`, unless empty, maps tokens first. `slot` is zeroed scratch space, one cell a token.
    """
    size = 0
    for group in range(len(starts) - 1):
        first = size
        for member in range(starts[group], starts[group + 1]):
            row = rows[member]
            for entry in range(indptr[row], indptr[row + 1]):
                token = rename[tokens[entry]] if len(rename) else tokens[entry]
                if slot[token] > first:
                    counts[slot[token] - 1] += 1
                else:
                    found[size] = token
                    counts[size] = 1
                    size += 1
                    slot[token] = size
        ends[group + 1] = size


@compiled
def row_totals(indptr: Ints, tokens: Ints, counts: Floats, weight: Floats, totals: Floats) -> None:
    """Each row's sums of count, of weight * count, and of weight² * count."""
    for row in range(len(indptr) - 1):
        for entry in range(indptr[row], indptr[row + 1]):
            w = weight[tokens[entry]]
            totals[0, row] += counts[entry]
            totals[1, row] += counts[entry] * w
            totals[2, row] += counts[entry] * w * w


@compiled
def intersect(
    large: Ints,
    large_indptr: Ints,
    large_tokens: Ints,
    large_counts: Floats,
    small: Ints,
    indptr: Ints,
    tokens: Ints,
    counts: Floats,
    weight: Floats,
    expected: Floats,
    held: Floats,
    sums: Floats,
) -> None:
    """Six sums over the tokens that each pair of rows shares; `bags.Overlap` names them.

    The large row is spread over the scratch array `held` once for each run of its pairs,
    so a pair costs only the length of its small row.
    """
    current = -1
    for pair in range(len(large)):
        if large[pair] != current:
            if current >= 0:
                for entry in range(large_indptr[current], large_indptr[current + 1]):
                    held[large_tokens[entry]] = 0
            current = large[pair]
            for entry in range(large_indptr[current], large_indptr[current + 1]):
                held[large_tokens[entry]] = large_counts[entry]
        for entry in range(indptr[small[pair]], indptr[small[pair] + 1]):
            token = tokens[entry]
            if held[token] > 0:
                w = weight[token]
                sums[0, pair] += 1
                sums[1, pair] += w
                if w > sums[2, pair]:
                    sums[2, pair] = w
                sums[3, pair] += w * w * math.sqrt(held[token] * counts[entry])
                sums[4, pair] += w * counts[entry]
                sums[5, pair] += counts[entry] * math.log(1 + held[token] / expected[token])


@compiled
def nearest(
    large: Ints, small: Ints, starts: Ints, vectors: Floats, centres: Floats, cosines: Floats
) -> None:
    """For each pair: its centres' product, its closest two vectors' cosine, and the mean cosine
    of the small side's vectors to their closest. Long profiles are sampled evenly.
    """
    for pair in range(len(large)):
        a, b = large[pair], small[pair]
        dot = np.float32(0)
        for k in range(centres.shape[1]):
            dot += centres[a, k] * centres[b, k]
        best, total, seen = -1.0, 0.0, 0
        for j in range(starts[b], starts[b + 1], 1 + (starts[b + 1] - starts[b]) // 6):
            closest = -1.0
            for i in range(starts[a], starts[a + 1], 1 + (starts[a + 1] - starts[a]) // 48):
                cosine = np.float32(0)
                for k in range(vectors.shape[1]):
                    cosine += vectors[i, k] * vectors[j, k]
                if cosine > closest:
                    closest = float(cosine)
            if closest > best:
                best = closest
            total += closest
            seen += 1
        cosines[0, pair] = dot
        cosines[1, pair] = best
        cosines[2, pair] = total / seen if seen else 0.0
