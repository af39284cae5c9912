"""The loops that run once a pair or once a letter, compiled by numba. They release the GIL.

They are few and plain, because a fresh installation compiles them on its first run.
"""

import math
import threading

import numpy as np
from numba import njit

from graphres.sparse.arrays import Floats, Ints
from graphres.sparse.cache import can_cache

compiled = njit(cache=can_cache(), nogil=True, fastmath=True, error_model="numpy")
_own = threading.local()


def scratch(cells: int, kind: type) -> np.ndarray:
    """This thread's zeros, which a kernel must leave as zeros.

    Fresh ones would make each task cost as much as the corpus is wide, and the whole quadratic.
    """
    if len(getattr(_own, "zeros", ())) < max(cells, 1):
        _own.zeros = np.zeros(cells + 1, np.int32)
    return _own.zeros.view(kind)


@compiled
def split(text: Ints, table: Ints, words: Ints, firsts: Ints, ends: Ints) -> int:
    """Number the words of lines of bytes, and return how many distinct ones there are.

    `words` gets each word's number, `ends` the count of words after each line, and `firsts` the
    start and end of each distinct word. `table` is zeroed, a power of two long, and never fills.
    """
    count = seen = line = start = key = 0
    for at in range(len(text)):
        if text[at] > 32:
            key = (key * 1_000_003 + text[at]) & 0xFFFFFFFFF
            continue
        if at > start:
            slot = (key ^ key >> 17) & (len(table) - 1)
            while table[slot]:
                first, last = firsts[table[slot] - 1, 0], firsts[table[slot] - 1, 1]
                same = 0
                if last - first == at - start:
                    while same < at - start and text[first + same] == text[start + same]:
                        same += 1
                if same == at - start:
                    break
                slot = (slot + 1) & (len(table) - 1)
            if not table[slot]:
                firsts[seen, 0], firsts[seen, 1] = start, at
                seen += 1
                table[slot] = seen
            words[count] = table[slot] - 1
            count += 1
        if text[at] == 10:
            line += 1
            ends[line] = count
        start, key = at + 1, 0
    return seen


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

    `rename`, unless empty, maps tokens first. `slot` is scratch space, one cell a token.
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
    for entry in range(size):
        slot[found[entry]] = 0


@compiled
def row_totals(indptr: Ints, tokens: Ints, counts: Floats, weight: Floats, totals: Floats) -> None:
    """Each row's sums of count, of weight * count, and of weight² * count."""
    for row in range(len(indptr) - 1):
        count = mass = square = np.float32(0)
        for entry in range(indptr[row], indptr[row + 1]):
            w = weight[tokens[entry]]
            count += counts[entry]
            mass += counts[entry] * w
            square += counts[entry] * w * w
        totals[0, row], totals[1, row], totals[2, row] = count, mass, square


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
    frequency: Floats,
    dirichlet_prior: float,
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
                if dirichlet_prior:
                    expected = frequency[token] * np.float32(dirichlet_prior)
                    sums[5, pair] += counts[entry] * math.log(1 + held[token] / expected)
        if pair + 1 == len(large) or large[pair + 1] != current:
            for entry in range(large_indptr[current], large_indptr[current + 1]):
                held[large_tokens[entry]] = 0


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
