import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphres.sparse.arrays import offsets
from graphres.sparse.bags import Pairs, bag, overlap, pool, stack

rows = st.lists(st.sets(st.integers(0, 7), max_size=5), min_size=1, max_size=4)


def build(lists):
    entries = np.array([(k, token) for k, row in enumerate(lists) for token in row], int)
    return bag(*entries.reshape(-1, 2).T, len(lists), 8)


@given(rows, rows)
def test_overlap_agrees_with_counters(mine, theirs):
    starts = offsets(np.array([len(mine), len(theirs)]))
    pooled = pool(build(mine + theirs), starts, np.arange(starts[-1]))
    found = overlap(pooled, pooled, Pairs(np.int32([0]), np.int32([1])), dirichlet_prior=1)
    a, b = (Counter(token for row in side for token in row) for side in (mine, theirs))
    if not (a and b):
        assert np.isnan(found).all()
        return
    common = a.keys() & b.keys()
    dot = sum(math.sqrt(a[token] * b[token]) for token in common)
    odds = sum(n * math.log((a[token] + 1) / (a.total() + 1)) for token, n in b.items())
    assert found.shared[0] == len(common)
    assert found.cosine[0] == pytest.approx(dot / math.sqrt(a.total() * b.total()), abs=1e-5)
    assert found.cover[0] == pytest.approx(sum(b[token] for token in common) / b.total())
    assert found.mean_odds[0] == pytest.approx(odds / b.total(), abs=1e-4)


@given(rows, st.integers(1, 4))
def test_top_keeps_each_rows_best(lists, most):
    source = build(lists)
    kept = source.top(most, source.tokens + 0.5)
    assert [kept.row(k).tolist() for k in range(len(lists))] == [sorted(r)[-most:] for r in lists]


@given(rows, rows, st.data())
def test_parts_stack_and_part_again_with_their_own_tokens(upper, lower, data):
    def keyed(lists):
        return replace(build(lists), keys=np.arange(8, dtype="u4")).take(np.arange(len(lists)))

    every, whole = upper + lower, stack([keyed(upper), keyed(lower)])
    wanted = sorted(data.draw(st.sets(st.integers(0, len(every) - 1))))
    found = whole.take(np.array(wanted, int)).spread(np.array(wanted, int), len(every))
    held = [set(found.keys[found.row(k)].tolist()) for k in range(len(every))]
    assert held == [row if k in wanted else set() for k, row in enumerate(every)]


@given(rows)
def test_locate_finds_just_the_entries_that_are_there(lists):
    source = build(lists)
    row, token = np.divmod(np.arange(8 * len(lists)), 8)
    found = source.locate(row, token)
    assert (found >= 0).tolist() == [t in lists[r] for r, t in zip(row, token, strict=True)]
    assert found[found >= 0].tolist() == list(range(len(source.tokens)))
