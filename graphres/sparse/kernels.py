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
index = np.uint64  # numba tests every signed index for being negative

# The rows of what `row_totals` fills.
TOTAL_COUNT, TOTAL_MASS, TOTAL_SQUARE = range(3)
# The rows of what `intersect` fills.
SUM_HITS, SUM_MASS, SUM_RAREST, SUM_DOT, SUM_COVER, SUM_ODDS = range(6)
# The passes of `witness` over a pair.
_MARK, _SEARCH, _UNDO_SEARCH, _UNMARK = range(4)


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
    start and end of each distinct word. `table` is zeroed and a power of two long. If half of it
    fills, the result is -1.
    """
    count = seen = line = start = key = 0
    for at in range(len(text)):
        if text[at] > 32:
            key = (key * 1_000_003 + text[at]) & 0xFFFFFFFFF
            continue
        if at > start:
            slot = (key ^ key >> 17) & (len(table) - 1)
            while table[slot]:
                first = firsts[table[slot] - 1, 0]
                last = firsts[table[slot] - 1, 1]
                same = 0
                if last - first == at - start:
                    while same < at - start and text[first + same] == text[start + same]:
                        same += 1
                if same == at - start:
                    break
                slot = (slot + 1) & (len(table) - 1)
            if not table[slot]:
                if 2 * seen > len(table):
                    return -1
                firsts[seen, 0] = start
                firsts[seen, 1] = at
                seen += 1
                table[slot] = seen
            words[count] = table[slot] - 1
            count += 1
        if text[at] == 10:
            line += 1
            ends[line] = count
        start = at + 1
        key = 0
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
    pooled: Ints,
    counts: Floats,
) -> None:
    """Count the tokens of each group of rows, into the sparse matrix (ends, pooled, counts).

    `rename`, unless empty, maps tokens first. `slot` is scratch space, one cell a token.
    `counts` begin as zeros.
    """
    size = 0
    for group in range(len(starts) - 1):
        first = size
        for member in range(starts[group], starts[group + 1]):
            row = rows[member]
            # Whether a token is new cannot be predicted, so nothing branches on it.
            for entry in range(index(indptr[row]), index(indptr[row + 1])):
                token = index(rename[index(tokens[entry])] if len(rename) else tokens[entry])
                is_new = slot[token] <= first
                size += is_new
                at = size if is_new else slot[token]
                slot[token] = at
                pooled[index(at - 1)] = token
                counts[index(at - 1)] += np.float32(1)
        ends[group + 1] = size
    for entry in range(index(size)):
        slot[index(pooled[entry])] = 0


@compiled
def locate(indptr: Ints, tokens: Ints, rows: Ints, wanted: Ints, entries: Ints) -> None:
    """The entry at which each row, whose tokens are sorted, has the wanted one, or -1."""
    for k in range(len(rows)):
        low = indptr[rows[k]]
        high = indptr[rows[k] + 1]
        entries[k] = -1
        while low < high:
            middle = (low + high) // 2
            if tokens[middle] < wanted[k]:
                low = middle + 1
            else:
                high = middle
                if tokens[middle] == wanted[k]:
                    entries[k] = middle


@compiled
def unite(root: Ints, a: Ints, b: Ints) -> None:
    """Join pairs of items. `root` leads from each item to a lesser one, and ends at the least."""
    for k in range(len(a)):
        x = a[k]
        y = b[k]
        while root[x] != root[y]:
            if root[x] < root[y]:
                x, y = y, x
            above = root[x]
            root[x] = root[y]
            if above == x:
                break
            x = above
    for item in range(len(root)):
        root[item] = root[root[item]]


@compiled
def row_totals(indptr: Ints, tokens: Ints, counts: Floats, weight: Floats, totals: Floats) -> None:
    """Each row's sums of count, of weight * count, and of weight² * count."""
    for row in range(len(indptr) - 1):
        count = mass = square = np.float32(0)
        for entry in range(index(indptr[row]), index(indptr[row + 1])):
            w = weight[index(tokens[entry])]
            count += counts[entry]
            mass += counts[entry] * w
            square += counts[entry] * w * w
        totals[TOTAL_COUNT, row] = count
        totals[TOTAL_MASS, row] = mass
        totals[TOTAL_SQUARE, row] = square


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
    shared: Ints,
    sums: Floats,
) -> None:
    """Six sums over the tokens that each pair of rows shares, from which `bags.Overlap` is made.

    The large row is spread over the scratch array `held` once for each run of its pairs,
    so a pair costs only the length of its small row. `shared` is longer than any of those.
    """
    begin = end = index(0)
    for pair in range(len(large)):
        if not pair or large[pair] != large[pair - 1]:
            begin = index(large_indptr[large[pair]])
            end = index(large_indptr[large[pair] + 1])
            for entry in range(begin, end):
                held[index(large_tokens[entry])] = large_counts[entry]
        hits = 0
        for entry in range(index(indptr[small[pair]]), index(indptr[small[pair] + 1])):
            shared[index(hits)] = entry
            hits += held[index(tokens[entry])] > 0
        mass = rarest = dot = cover = odds = np.float32(0)
        for hit in range(hits):
            token = index(tokens[shared[hit]])
            count = counts[shared[hit]]
            w = weight[token]
            mass += w
            rarest = w if w > rarest else rarest
            dot += w * w * math.sqrt(held[token] * count)
            cover += w * count
            if dirichlet_prior:
                expected = frequency[token] * np.float32(dirichlet_prior)
                odds += count * math.log(np.float32(1) + held[token] / expected)
        sums[SUM_HITS, pair] = hits
        sums[SUM_MASS, pair] = mass
        sums[SUM_RAREST, pair] = rarest
        sums[SUM_DOT, pair] = dot
        sums[SUM_COVER, pair] = cover
        sums[SUM_ODDS, pair] = odds
        if pair + 1 == len(large) or large[pair + 1] != large[pair]:
            for entry in range(begin, end):
                held[index(large_tokens[entry])] = 0


@compiled
def witness(
    order: Ints,
    large: Ints,
    small: Ints,
    starts: Ints,
    rows: Ints,
    indptr: Ints,
    tokens: Ints,
    rename: Ints,
    weight: Floats,
    holder: Ints,
    number: Ints,
    best: Ints,
) -> None:
    """Count the tokens that pairs of groups of rows share, and note the weightiest few.

    `best` gets for each the first member of either group that has it, and the token as it stands.
    The pairs are taken in an `order` that keeps equal large groups together, so that one is marked
    only once. `holder` is scratch: by token, 1 more than the first member of the large group that
    has it, and negative once the search of the small group has counted it.
    """
    weights = np.zeros(best.shape[2], np.float32)
    for k in range(len(order)):
        pair = order[k]
        for step in range(_MARK, _UNMARK + 1):
            of_large = not _SEARCH <= step <= _UNDO_SEARCH
            beside = k - 1 if step == _MARK else k + 1
            if of_large and 0 <= beside < len(order) and large[order[beside]] == large[pair]:
                continue
            group = large[pair] if of_large else small[pair]
            for member in range(starts[group], starts[group + 1]):
                for entry in range(indptr[rows[member]], indptr[rows[member] + 1]):
                    token = rename[tokens[entry]] if len(rename) else tokens[entry]
                    if step == _MARK and not holder[token]:
                        holder[token] = member + 1
                    elif step == _UNDO_SEARCH:
                        holder[token] = abs(holder[token])
                    elif step == _UNMARK:
                        holder[token] = 0
                    elif step == _SEARCH and holder[token] > 0:
                        at = number[pair] if number[pair] < len(weights) else len(weights)
                        while at and weights[at - 1] < weight[token]:
                            at -= 1
                        for last in range(len(weights) - 1, at, -1):
                            weights[last] = weights[last - 1]
                            for part in range(3):
                                best[part, pair, last] = best[part, pair, last - 1]
                        if at < len(weights):
                            weights[at] = weight[token]
                            best[0, pair, at] = holder[token] - 1
                            best[1, pair, at] = member
                            best[2, pair, at] = tokens[entry]
                        number[pair] += 1
                        holder[token] = -holder[token]


@compiled
def standardise(matrix: Floats, mean: Floats, scale: Floats, reach: float) -> None:
    """Centre, scale and clip each row in place. NaN becomes 0."""
    bits = matrix.view(np.int32)  # the compiler is told that there is no NaN
    for row in range(len(matrix)):
        centre = mean[row]
        factor = scale[row]
        most = np.float32(reach)
        for k in range(index(matrix.shape[1])):
            is_nan = bits[row, k] & 0x7FFFFFFF > 0x7F800000
            value = centre if is_nan else matrix[row, k]
            value = (value - centre) * factor
            matrix[row, k] = most if value > most else -most if value < -most else value


@compiled
def nearest(
    large: Ints, small: Ints, starts: Ints, vectors: Floats, centres: Floats, cosines: Floats
) -> None:
    """Compare the vectors of pairs of groups. Long groups are sampled evenly.

    The three rows of `cosines` get the product of the centres, the cosine of the closest two
    vectors, and the mean cosine of the small side's vectors to their closest.
    """
    for pair in range(len(large)):
        a = large[pair]
        b = small[pair]
        dot = np.float32(0)
        for k in range(centres.shape[1]):
            dot += centres[a, k] * centres[b, k]
        best = -1.0
        total = 0.0
        seen = 0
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
